package verify

import (
	"slices"
	"strings"

	"github.com/perigee-hdl/perigee/internal/app/verify/report"
	"github.com/perigee-hdl/perigee/internal/requirement"
	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/status"
	"github.com/perigee-hdl/perigee/vectors"
)

// A trace counts the vectors that exercise each of a block's requirements, and their failures.
type trace struct {
	counts []report.Requirement
	byID   map[string]*report.Requirement
	// strays are the vectors of the suite being run that expect another answer than the model's.
	strays int
}

func (o Options) newTrace(b *block.Block) *trace {
	t := &trace{byID: map[string]*report.Requirement{}}
	for _, r := range requirement.Of(b) {
		t.counts = append(t.counts, report.Requirement{
			ID: r.ID, Clause: r.Clause, Text: r.Text, Kind: string(r.Kind), Unchecked: o.whyUnchecked(r),
		})
	}
	for i := range t.counts {
		t.byID[t.counts[i].ID] = &t.counts[i]
	}
	return t
}

// addBreach counts a broken stream rule or a hang, which shows nothing of what the core computes.
func (t *trace) addBreach() {
	stream := t.byID[requirement.Stream]
	stream.Vectors++
	stream.Failures++
}

// addAnswer counts the vector that was last added to coverage.
func (t *trace) addAnswer(coverage *vectors.Coverage, v verdict) {
	t.byID[requirement.Stream].Vectors++
	ids, expectsModel := coverage.Exercised()
	if !expectsModel {
		t.strays++ // matching it or not, the core has not been held to a requirement
		return
	}
	for _, id := range ids {
		count := t.byID[id]
		switch {
		case id == requirement.Stream:
		case v.finding != nil:
			count.Vectors++
			count.Failures++
		case v.exact:
			count.Vectors++
		default:
			// The bins are of the model's answer, so the core's may lack what they are for.
			count.Avoided++
		}
	}
}

// whyUnchecked says why a core could break r and still pass the vectors that exercise it.
// It is empty if the core could not.
func (o Options) whyUnchecked(r requirement.Requirement) string {
	m := o.coreMap()
	switch {
	case r.ID == requirement.Stream && o.Device != "":
		return "a card's blocks are behind its driver"
	case r.ID == requirement.Stream && o.NoStalls:
		return "the run had no stalls"
	case m == nil:
		return ""
	case r.ID == "BLOCK-RESET" && m.NoReset:
		return "the core has no reset"
	case r.ID == "CSUM-ZERO" && m.Result != nil && m.Result.Sum:
		return "for a sum, 0000 and ffff are the same answer"
	case r.Clause == requirement.Contract:
		return ""
	case r.Kind == requirement.Choice && m.Meaning:
		return "any answer that the standard allows passes"
	case m.Block != block.IPChecksum:
		return ""
	}
	return whyNotComputed(r.ID, checksumsOf(o.limits()))
}

// checksumsOf says which of a packet's checksums a core gives or checks. One that only
// verifies does not check a checksum that it has no status for.
func checksumsOf(l vectors.Limits) vectors.Checksums {
	onlyVerifies := slices.Equal(l.Ops, []uint8{block.OpVerify})
	switch {
	case l.Computes != vectors.BothChecksums || !onlyVerifies || l.Statuses == nil:
		return l.Computes
	case !slices.Contains(l.Statuses, status.BadChecksum):
		return vectors.IPHeaderChecksum
	case !slices.Contains(l.Statuses, status.BadIPChecksum):
		return vectors.TransportChecksum
	}
	return vectors.BothChecksums
}

// whyNotComputed is for a core of ip-checksum that gives or checks only one of a packet's checksums.
func whyNotComputed(id string, computes vectors.Checksums) string {
	ofHeader := strings.HasPrefix(id, "IP-") || id == "CSUM-CARRY"
	ofHeaderChecksum := slices.Contains([]string{"IP-CHECKSUM", "IP-CHECKSUM-WRONG"}, id)
	switch {
	case computes == vectors.IPHeaderChecksum && !ofHeader:
		return "the core has only the IPv4 header's checksum"
	case computes == vectors.TransportChecksum && ofHeaderChecksum:
		return "the core has only the transport checksum"
	}
	return ""
}

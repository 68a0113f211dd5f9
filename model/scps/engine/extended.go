package engine

import (
	"slices"

	"github.com/perigee-hdl/perigee/model/compress"
	"github.com/perigee-hdl/perigee/model/ipep"
	"github.com/perigee-hdl/perigee/model/scps"
)

// An extended capability starts with a binding space, and then its length in the top four bits of
// an octet (I-PEP 5.2.2). I-PEP's figure 20, which the scps-options block follows, counts those two
// octets in the length. MITRE's implementation does not.
const (
	extendedHeaderLen = 2
	extendedWordLen   = 2
	extendedWordShift = 4
	oneExtendedWord   = 1 << extendedWordShift
	maxExtendedWords  = 15
)

// readSYNOptions returns the SCPS-TP and I-PEP options of a SYN, unless they are malformed. A run
// of extended capabilities that cannot be parsed is ignored, since the connection can do without it.
func readSYNOptions(b *blocks, wire []byte, d compress.Dialect) (_ ipep.Record, ok bool) {
	if d == compress.MITRE {
		wire = slices.Clone(wire)
		for _, r := range runsOfSYN(wire) {
			r.fromMITRE()
		}
	}
	record, ok := b.options(wire)
	if ok {
		return record, true
	}
	wire = slices.Clone(wire)
	blanked := blankBadRuns(wire)
	if !blanked {
		return record, false
	}
	return b.options(wire)
}

// blankBadRuns reports whether it has found any. The block does not say where a fault lies.
func blankBadRuns(wire []byte) (blanked bool) {
	runs := runsOfSYN(wire)
	for {
		var o ipep.Options
		_ = o.Parse(wire) // Fault tells enough
		i := slices.IndexFunc(runs, func(r capabilityRun) bool { return r.holds(o.Fault.At) })
		if i < 0 {
			return blanked
		}
		runs[i].blank()
		runs = runs[i+1:]
		blanked = true
	}
}

// capabilityRun is an option that holds extended capabilities, in place.
type capabilityRun struct {
	option []byte
	at     int // in the segment
}

// runsOfSYN looks in the header, and in the payload, which may begin with Option Data.
func runsOfSYN(wire []byte) []capabilityRun {
	var h scps.TCP
	if h.Parse(wire) != nil {
		return nil
	}
	return slices.Concat(runsOf(h.Options, scps.TCPHeaderLen), runsOf(wire[h.Len():], h.Len()))
}

// runsOf takes a list of options that starts at that offset in its segment.
func runsOf(list []byte, start int) (runs []capabilityRun) {
	awaitsCapabilities := start == scps.TCPHeaderLen
	for option, rest, _ := scps.NextOption(list); option != nil; option, rest, _ = scps.NextOption(rest) {
		switch {
		case option[0] != scps.KindCapabilities:
		case awaitsCapabilities && len(option) <= scps.CapabilitiesLen:
			awaitsCapabilities = false
		default:
			runs = append(runs, capabilityRun{option: option, at: start + len(list) - len(rest) - len(option)})
		}
	}
	return runs
}

func (r capabilityRun) holds(offset int) bool { return offset >= r.at && offset < r.at+len(r.option) }

func (r capabilityRun) blank() {
	for i := range r.option {
		r.option[i] = scps.KindNOP
	}
}

// fromMITRE rewrites MITRE's lengths as those of figure 20, or blanks a run that they do not fit.
func (r capabilityRun) fromMITRE() {
	for rest := r.option[optionHeaderLen:]; len(rest) > 0; {
		if len(rest) < extendedHeaderLen {
			r.blank()
			return
		}
		words := int(rest[1]>>extendedWordShift) + 1
		if words > maxExtendedWords || words*extendedWordLen > len(rest) {
			r.blank()
			return
		}
		rest[1] += oneExtendedWord
		rest = rest[words*extendedWordLen:]
	}
}

// toMITRE rewrites the lengths of a good run as MITRE's.
func (r capabilityRun) toMITRE() {
	for rest := r.option[optionHeaderLen:]; len(rest) > 0; {
		words := int(rest[1] >> extendedWordShift)
		rest[1] -= oneExtendedWord
		rest = rest[words*extendedWordLen:]
	}
}

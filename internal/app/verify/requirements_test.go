package verify

import (
	"bytes"
	"encoding/binary"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/internal/app/verify/report"
	"github.com/perigee-hdl/perigee/internal/hw/harness"
	"github.com/perigee-hdl/perigee/internal/requirement"
	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/status"
	"github.com/perigee-hdl/perigee/vectors"
)

// traced returns the first block's requirements by ID, as a saved report has them.
func traced(t *testing.T, r *report.Report) map[string]report.Requirement {
	t.Helper()
	var saved bytes.Buffer
	require.NoError(t, r.WriteJSON(&saved))
	read, err := report.Read("the report", &saved)
	require.NoError(t, err)
	byID := map[string]report.Requirement{}
	for _, q := range read.Blocks[0].Requirements {
		byID[q.ID] = q
	}
	return byID
}

func assertResults(t *testing.T, r *Report, idsByResult map[string]string) {
	t.Helper()
	got := traced(t, &r.Report)
	for result, ids := range idsByResult {
		for id := range strings.FieldsSeq(ids) {
			assert.Equal(t, result, got[id].Result, id)
		}
	}
}

func shortRun(b *block.Block) Options {
	return Options{Blocks: []string{b.Name}, Seed: 1, Count: 2000, Width: DefaultWidth}
}

func TestTheDefaultRunMeetsEveryRequirement(t *testing.T) {
	for _, b := range block.All() {
		o := shortRun(b)
		o.Count = vectors.DefaultCount
		got := traced(t, &run(t, o, honest.open).Report)
		assert.Len(t, got, len(requirement.Of(b)), b.Name)
		for id, q := range got {
			assert.Equal(t, "pass", q.Result, "%s: %s", b.Name, id)
			assert.Equal(t, q.Bins, q.BinsHit, "%s: %s", b.Name, id)
		}
	}
}

func TestAWrongAnswerFailsOnlyWhatItsVectorExercises(t *testing.T) {
	const ackAndFirstHole = 4 + 6
	invertsBitVector := tampering(func(v *vectors.Vector, r *harness.Response) error {
		if v.Request.Flags == block.FlagLong && len(r.Data) > ackAndFirstHole {
			r.Data[ackAndFirstHole] ^= 0xff
		}
		return nil
	})
	r := run(t, shortRun(block.SNACK), invertsBitVector.open)
	assertResults(t, r, map[string]string{
		"fail": "SNACK-VECTOR SNACK-LONG",
		"pass": "SNACK-SHORT SNACK-WINDOW BLOCK-SLOT BLOCK-STREAM",
	})
	got := traced(t, &r.Report)
	assert.Equal(t, r.Failures(), got["SNACK-LONG"].Failures)
	assert.Equal(t, got["SNACK-VECTOR"].Vectors, got["SNACK-VECTOR"].Failures)
	assert.Equal(t, r.Blocks[0].Vectors, got["BLOCK-STREAM"].Vectors)
}

func TestACoreWithoutTheMITREDialectFailsNoStandard(t *testing.T) {
	refusesMITRE := tampering(func(v *vectors.Vector, r *harness.Response) error {
		if v.Request.Op == block.OpPacket && v.Request.Flags&block.FlagMITRE != 0 && v.Status == status.OK {
			r.Status = status.BadOperation
		}
		return nil
	})
	for _, b := range []*block.Block{block.Compress, block.Decompress} {
		got := traced(t, &run(t, shortRun(b), refusesMITRE.open).Report)
		assert.Equal(t, "fail", got["MITRE-CHECKSUM"].Result, b.Name)
		for id, q := range got {
			assert.False(t, q.Kind == "standard" && q.Result == "fail", "%s: %s", b.Name, id)
		}
	}
}

func TestWhatACoreAvoidsInAnAllowedWayIsNotChecked(t *testing.T) {
	const ackLen, shortSNACKLen = 4, 6
	onlyFirstHole := tampering(func(v *vectors.Vector, r *harness.Response) error {
		if v.Request.Op == block.OpReport && len(r.Data) > ackLen {
			r.Data = r.Data[:ackLen+shortSNACKLen]
			r.Data[ackLen+1] = shortSNACKLen
		}
		return nil
	})
	o := shortRun(block.SNACK)
	o.Core = coreWithin(block.SNACK, vectors.Limits{})
	o.Core.Map.Meaning = true
	r := run(t, o, onlyFirstHole.open)
	require.NoError(t, r.Failed())
	assertResults(t, r, map[string]string{"not-checked": "SNACK-OFFSET SNACK-VECTOR SNACK-VECTOR-PADDING", "pass": "SNACK-SIZE TCP-ACK"})
}

// The last answer before the scorer runs out of room is wrong, and happens to repeat the one before.
func TestWrongAnswersInALongStretchAreNoBreachOfTheStream(t *testing.T) {
	all := make([]vectors.Vector, 2*historyVectors)
	for i := range all {
		all[i].Request.Arg = uint16(i)
	}
	suite := vectors.Answer(vectors.Suite{Header: vectors.Header{Block: block.Checksum, Params: block.DefaultParams()}, Vectors: stream(all)})
	offByOne := tampering(func(v *vectors.Vector, r *harness.Response) error {
		if v.Request.Arg == 0 || v.Request.Arg == historyVectors-1 {
			binary.BigEndian.PutUint16(r.Data, ^(v.Request.Arg - 1))
		}
		return nil
	})
	plan, err := NewPlan(shortRun(block.Checksum))
	require.NoError(t, err)
	plan.jobs[0].sources = []source{{Suite: suite}}
	r, err := plan.Run(t.Context(), offByOne.open, t.Output())
	require.NoError(t, err)
	assert.Equal(t, 2, r.Failures())
	assertResults(t, r, map[string]string{"pass": "BLOCK-STREAM", "fail": "CSUM-INITIAL"})
}

func TestAHangFailsTheStreamAndLeavesTheRestUnjudged(t *testing.T) {
	hangs := tampering(func(v *vectors.Vector, _ *harness.Response) error {
		if strings.HasSuffix(v.Name, "-1500") {
			return &harness.Violation{Rule: harness.Hang, Vector: v.Name}
		}
		return nil
	})
	assertResults(t, run(t, shortRun(block.Checksum), hangs.open), map[string]string{
		"fail": "BLOCK-STREAM", "incomplete": "CSUM-SUM CSUM-CARRY",
	})
}

func TestOnlyARequestWithTheModelsAnswerIsEvidence(t *testing.T) {
	o := shortRun(block.Checksum)
	o.Count, o.Vectors = 0, []string{filepath.Join(t.TempDir(), "mine.yaml")}
	require.NoError(t, os.WriteFile(o.Vectors[0], []byte(`{format: perigee-vectors, version: 1, block: checksum, vectors: [
  {covers: CSUM-CARRY, request: "0001", response: "fffe"},
  {covers: CSUM-ODD, request: "ab", response: "ff54"}]}`), 0o666))
	r := run(t, o, honest.open) // which gives whatever is expected
	assertResults(t, r, map[string]string{"pass": "CSUM-SUM", "not-covered": "CSUM-CARRY CSUM-ODD"})
	assert.Equal(t, []string{strayNote("mine.yaml", 1)}, r.Notes)
}

func TestWhatACoreIsNotHeldToIsNotChecked(t *testing.T) {
	only := func(op uint8, statuses ...status.Status) vectors.Limits {
		return vectors.Limits{Ops: []uint8{op}, Statuses: statuses}
	}
	udpSender := only(block.OpFill, status.OK)
	udpSender.Computes = vectors.TransportChecksum
	for name, c := range map[string]struct {
		block   *block.Block
		limits  vectors.Limits
		meaning bool
		want    map[string]string
	}{
		"only the transport checksum": {block.IPChecksum, udpSender, false, map[string]string{
			"not-checked": "IP-CHECKSUM", "pass": "UDP-CHECKSUM CSUM-PSEUDO", "not-covered": "CSUM-WRONG",
		}},
		"a status only for the header": {block.IPChecksum, only(block.OpVerify, status.OK, status.BadIPChecksum), false, map[string]string{
			"not-checked": "TCP-CHECKSUM CSUM-RIGHT COMP-CHECKSUM", "pass": "IP-CHECKSUM IP-CHECKSUM-WRONG",
		}},
		"compared by meaning": {block.SDNVEncode, vectors.Limits{}, true, map[string]string{
			"not-checked": "SDNV-MINIMAL", "pass": "SDNV-FORMAT BLOCK-REQUEST",
		}},
	} {
		t.Run(name, func(t *testing.T) {
			o := shortRun(c.block)
			o.Core = coreWithin(c.block, c.limits)
			o.Core.Map.Meaning = c.meaning
			assertResults(t, run(t, o, honest.open), c.want)
		})
	}

	o := shortRun(block.CRC16)
	o.NoStalls = true
	assertResults(t, run(t, o, honest.open), map[string]string{"not-checked": "BLOCK-STREAM", "pass": "CRC-POLYNOMIAL"})
}

func TestShardsRequirementsAddUp(t *testing.T) {
	o := shortRun(block.SDNVDecode)
	want := traced(t, &run(t, o, honest.open).Report)
	var m report.Merger
	for index := 1; index <= 2; index++ {
		o.Shard = report.Shard{Index: index, Count: 2}
		require.NoError(t, m.Add(o.Shard.String(), &run(t, o, honest.open).Report))
		merged, err := m.Report()
		require.NoError(t, err)
		if index == 1 {
			assert.Equal(t, "incomplete", traced(t, merged)["SDNV-FORMAT"].Result)
		} else {
			assert.Equal(t, want, traced(t, merged))
		}
	}
}

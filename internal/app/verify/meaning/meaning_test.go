package meaning

import (
	"bytes"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/status"
	"github.com/perigee-hdl/perigee/vectors"
)

var (
	judged = []*block.Block{block.Compress, block.SNACK, block.SDNVEncode}
	small  = block.Params{Contexts: 8, Ranges: 4}
	seeds  = []uint64{1, 2, 3}
)

const suiteLen = 4000

// core answers a suite's vectors in order. It takes the vector's status only for the
// checks of the block contract.
type core func(v *vectors.Vector) (status.Status, []byte)

func asModel(v *vectors.Vector) (status.Status, []byte) { return v.Status, v.Response }

func collect(t testing.TB, suite vectors.Suite) (all []vectors.Vector) {
	for v, err := range suite.Vectors {
		require.NoError(t, err)
		all = append(all, v)
	}
	return all
}

func generate(t testing.TB, b *block.Block, seed uint64) []vectors.Vector {
	return collect(t, vectors.Generate(b, small, seed, suiteLen))
}

// run returns the judge's refusals, and the number of answers that are not the model's.
func run(t testing.TB, b *block.Block, p block.Params, suite []vectors.Vector, answer core) (refusals []string, different int) {
	judge, err := NewJudge(b, p)
	require.NoError(t, err)
	for i := range suite {
		v := &suite[i]
		got, response := answer(v)
		if got != v.Status || !bytes.Equal(response, v.Response) {
			different++
		}
		if err := judge.Check(v, got, response); err != nil {
			refusals = append(refusals, err.Error())
		}
	}
	return refusals, different
}

// exchange is a request, a core's answer, and part of the refusal if there must be one.
type exchange struct {
	request  block.Request
	got      status.Status
	response []byte
	refusal  string
}

func play(t *testing.T, b *block.Block, exchanges ...exchange) {
	t.Helper()
	judge, err := NewJudge(b, small)
	require.NoError(t, err)
	for i, e := range exchanges {
		err := judge.Check(&vectors.Vector{Request: e.request}, e.got, e.response)
		if e.refusal == "" {
			assert.NoError(t, err, "exchange %d", i)
		} else {
			assert.ErrorContains(t, err, e.refusal, "exchange %d", i)
		}
	}
}

func TestOnlyBlocksWithChoicesHaveAJudge(t *testing.T) {
	var applies []*block.Block
	for _, b := range block.All() {
		_, err := NewJudge(b, small)
		if Applies(b) {
			assert.NoError(t, err)
			applies = append(applies, b)
		} else {
			assert.ErrorContains(t, err, b.Name+" has one right answer")
		}
	}
	assert.ElementsMatch(t, judged, applies)
	_, err := NewJudge(block.SNACK, block.Params{Contexts: 1})
	assert.ErrorContains(t, err, "ranges is 0")
}

func TestTheModelPasses(t *testing.T) {
	for _, b := range judged {
		cases, err := vectors.Cases(b)
		require.NoError(t, err)
		suites := []vectors.Suite{cases}
		for i, p := range []block.Params{small, block.DefaultParams(), {Contexts: 1, Ranges: 1}, {Contexts: 3, Ranges: 64}} {
			suites = append(suites, vectors.Generate(b, p, uint64(i), suiteLen))
		}
		for _, suite := range suites {
			refusals, _ := run(t, b, suite.Params, collect(t, suite), asModel)
			assert.Empty(t, refusals, b.Name)
		}
	}
}

func TestTheContractsErrorsAreComparedExactly(t *testing.T) {
	for _, b := range judged {
		suite := generate(t, b, 1)
		for _, wrong := range []status.Status{status.OK, status.Expired} {
			planted := 0
			refusals, _ := run(t, b, small, suite, func(v *vectors.Vector) (status.Status, []byte) {
				if !refusedByContract(v.Status) || v.Status == status.NoContext {
					return asModel(v)
				}
				planted++
				return wrong, nil
			})
			assert.NotZero(t, planted)
			assert.Len(t, refusals, planted, b.Name)
		}
	}
}

func TestAContextThatStaysOpenOrShutIsReportedOnce(t *testing.T) {
	open, report := block.SNACKOpen(1, 7, 100), block.SNACKReport(1, false, 40)
	ack := []byte{0, 0, 0, 7}
	play(t, block.SNACK,
		exchange{open, status.OK, nil, ""},
		exchange{report, status.NoContext, nil, "the status is no-context, expected ok"},
		exchange{report, status.NoContext, nil, ""},
		exchange{open, status.BadSlot, nil, "the status is bad-slot, expected ok"},
		exchange{report, status.NoContext, nil, ""},
		exchange{block.Request{Op: block.OpClose, Arg: 1}, status.OK, ack, "expected an empty one"},
		exchange{report, status.OK, ack, "the status is ok, expected no-context"},
		exchange{report, status.OK, ack, ""},
		exchange{block.SNACKReport(2, false, 40), status.OK, ack, "expected no-context"},
	)
}

// FuzzCheck puts any answer at any place in a suite, and then goes on with the model's.
func FuzzCheck(f *testing.F) {
	const length = 60
	var suites [][]vectors.Vector
	for which, b := range judged {
		suite := collect(f, vectors.Generate(b, small, 1, length))
		suites = append(suites, suite)
		for at, v := range suite {
			f.Add(uint8(which), uint8(at), uint8(v.Status), v.Response)
		}
	}
	f.Fuzz(func(t *testing.T, which, at, got uint8, response []byte) {
		b, suite := judged[int(which)%len(judged)], suites[int(which)%len(judged)]
		refusals, _ := run(t, b, small, suite, func(v *vectors.Vector) (status.Status, []byte) {
			if v == &suite[at%length] {
				return status.Status(got), response
			}
			return asModel(v)
		})
		for _, refusal := range refusals {
			require.NotContains(t, refusal, "\n", "the line protocol gives a refusal one line")
		}
	})
}

package engine

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/internal/app/linksim"
	"github.com/perigee-hdl/perigee/internal/app/verify/verifytest"
	"github.com/perigee-hdl/perigee/internal/hw/verilate"
	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/compress"
	"github.com/perigee-hdl/perigee/model/status"
)

func TestTheRTLAnswersTheEndpointAsTheModelDoes(t *testing.T) {
	t.Parallel()
	tools, err := verilate.FindTools(t.Context())
	require.NoError(t, err)
	for dialect := compress.CCSDS; dialect <= compress.MITRE; dialect++ {
		recorder := recordTraffic(t, dialect)
		for _, b := range Blocks(offerable) {
			answers := verifytest.Replay(t, tools, recorder.Suite(b))
			assert.Contains(t, answers, status.OK, "%v, %s", dialect, b.Name)
			if b == block.Decompress {
				assert.True(t, slices.ContainsFunc(answers, func(s status.Status) bool { return s != status.OK }), "damage must reach decompress")
			}
		}
	}
}

// recordTraffic returns one end's requests during three transfers over a bad link.
func recordTraffic(t *testing.T, d compress.Dialect) *linksim.Recorder {
	model, err := NewModel(block.DefaultParams())
	require.NoError(t, err)
	recorder, hosts := linksim.NewRecorder(model, block.DefaultParams()), hosts4
	route := Route{Offer: offerable &^ SACK, Dialect: d, MTU: 576, Congestion: RateControl, Rate: 2e6}
	if d == compress.IPEP {
		hosts = hosts6
	}
	bad := linksim.Channel{Delay: 50 * ms, Rate: 2e6, Loss: 0.05, Corrupt: 0.05, Unchecked: true}
	w := newWorld(t, 1, hosts, [2]Config{{}, {Device: recorder}}, [2]Route{route, route}, [2]linksim.Channel{bad, bad})
	for range 3 {
		w.connect(0, [2]Options{}, &stream{length: 40_000, records: []int64{700, 9000}}, &stream{length: 40_000})
	}
	w.finish()
	return recorder
}

package oversize

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/ip"
)

func TestEveryOperationPassesTheLimitAndGetsTheModelsAnswer(t *testing.T) {
	for _, b := range block.All() {
		model, err := b.New(block.DefaultParams())
		require.NoError(t, err)
		ops, afterReset := map[uint8]bool{}, false
		for v, err := range Suite(b, block.DefaultParams(), 1).Vectors {
			require.NoError(t, err)
			if v.Reset {
				model.Reset()
			}
			response, s := model.Process(nil, v.Request)
			require.Equal(t, s, v.Status, v.Name)
			require.Equal(t, string(response), string(v.Response), v.Name)
			if len(v.Request.Data) > ip.MaxPacket {
				ops[v.Request.Op], afterReset = true, afterReset || v.Reset
			}
		}
		assert.True(t, afterReset, b.Name)
		for _, op := range b.Ops {
			assert.True(t, ops[op.Code], "%s %s", b.Name, op.Name)
		}
	}
}

func TestLimitsOutOfRangeAreReported(t *testing.T) {
	var errs []error
	for _, err := range Suite(block.SNACK, block.Params{Contexts: 1, Ranges: 65}, 1).Vectors {
		errs = append(errs, err)
	}
	require.Len(t, errs, 1)
	assert.ErrorContains(t, errs[0], "ranges is 65")
}

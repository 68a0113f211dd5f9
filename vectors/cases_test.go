package vectors_test

import (
	"encoding/hex"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/status"
	"github.com/perigee-hdl/perigee/vectors"
)

func TestTheModelAgreesWithTheWrittenCases(t *testing.T) {
	seen := map[status.Status]bool{status.TooLong: true} // its requests are too long to read
	for _, b := range block.All() {
		suite, err := vectors.Cases(b)
		require.NoError(t, err)
		require.Equal(t, vectors.Header{Block: b, Params: block.DefaultParams()}, suite.Header)
		model, err := b.New(suite.Params)
		require.NoError(t, err)

		names := map[string]bool{}
		for v, err := range suite.Vectors {
			require.NoError(t, err)
			assert.False(t, names[v.Name], "%s has two cases named %q", b.Name, v.Name)
			names[v.Name], seen[v.Status] = true, true
			if v.Reset {
				model.Reset()
			}
			response, s := model.Process(nil, v.Request)
			assert.Equal(t, v.Status.String(), s.String(), "%s: %s", b.Name, v.Name)
			assert.Equal(t, hex.EncodeToString(v.Response), hex.EncodeToString(response), "%s: %s", b.Name, v.Name)
		}
		assert.NotEmpty(t, names, b.Name)
	}
	for _, s := range status.All() {
		assert.True(t, seen[s], "no case has the status %s", s.String())
	}
}

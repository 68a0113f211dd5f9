package vectors

import (
	"errors"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/status"
)

func TestAnswerRestoresASuitesAnswers(t *testing.T) {
	const seed, pastAReset = 3, 1100
	for _, b := range []*block.Block{block.SNACK, block.Compress, block.LTPReport} {
		suite := Generate(b, block.Params{Contexts: 3, Ranges: 2}, seed, pastAReset)
		want, err := listVectors(suite)
		require.NoError(t, err)
		var spoiled []Vector
		for _, v := range want {
			v.Status, v.Response = status.Damaged, []byte{1}
			spoiled = append(spoiled, v)
		}

		answered := Answer(listedSuite(suite.Header, spoiled...))
		assert.Equal(t, suite.Header, answered.Header)
		for _, err := range answered.Vectors {
			require.NoError(t, err)
			break // the next pass must start from reset
		}
		got, err := listVectors(answered)
		require.NoError(t, err)
		assert.Equal(t, want, got, b.Name)
	}
}

func TestAnswerYieldsOnlyAnErrorForABadSuite(t *testing.T) {
	broken := func(yield func(Vector, error) bool) { yield(Vector{}, errors.New("broken")) }
	for cause, s := range map[string]Suite{
		"names no block": {},
		"Vectors is nil": {Header: checksumHeader},
		"contexts is 0":  listedSuite(Header{Block: block.SNACK}, Vector{}),
		"broken":         {Header: checksumHeader, Vectors: broken},
	} {
		all, err := listVectors(Answer(s))
		assert.ErrorContains(t, err, cause)
		assert.Empty(t, all)
	}
}

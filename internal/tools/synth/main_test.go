package main

import (
	"context"
	"errors"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/model/block"
)

func TestChoosingBlocks(t *testing.T) {
	blocks, err := options{jobs: 1}.choose(nil)
	require.NoError(t, err)
	assert.Equal(t, block.All(), blocks)
	blocks, err = options{jobs: 1}.choose([]string{"snack", "snack"})
	require.NoError(t, err)
	assert.Equal(t, []*block.Block{block.SNACK}, blocks)
	blocks, err = options{jobs: 1, ultrascale: 8}.choose(nil)
	require.NoError(t, err)
	assert.Equal(t, []*block.Block{block.Checksum}, blocks)

	for want, c := range map[string]struct {
		options
		names []string
	}{
		"-jobs":              {options{}, nil},
		"-update":            {options{jobs: 1, update: true, ultrascale: 64}, nil},
		"no block has":       {options{jobs: 1, ultrascale: 65}, nil},
		"snack has no width": {options{jobs: 1, ultrascale: 512}, []string{"snack"}},
		"absent":             {options{jobs: 1}, []string{"absent"}},
	} {
		_, err := c.choose(c.names)
		assert.ErrorContains(t, err, want)
	}
}

func TestABlockThatFailsOrRunsOutOfTimeLeavesTheOthers(t *testing.T) {
	var out strings.Builder
	blocks := []*block.Block{block.SNACK, block.Compress, block.Checksum}
	err := options{jobs: 1}.table(t.Context(), &out, "heading", blocks, func(ctx context.Context, b *block.Block) (string, error) {
		switch b {
		case block.SNACK:
			<-ctx.Done()
			return "", context.Cause(ctx)
		case block.Compress:
			return "slow row", errors.New("too slow")
		}
		return "good row", nil
	})
	assert.EqualError(t, err, "snack: not done within the -limit of 0s\ncompress: too slow")
	assert.Equal(t, "heading\nslow row\ngood row\n", out.String())
}

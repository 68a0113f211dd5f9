package sim

import (
	"net/url"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/internal/hw/pciesim"
	"github.com/perigee-hdl/perigee/model/block"
)

func TestOptions(t *testing.T) {
	plain := pciesim.Config{Blocks: block.All(), Params: block.DefaultParams(), Seed: 1}
	for uri, want := range map[string]pciesim.Config{
		"sim": plain, "sim:": plain,
		"sim:?blocks=snack,checksum&contexts=4&ranges=2&latency=200&jitter=9&stalls=255&reads=8&seed=7": {
			Blocks: []*block.Block{block.SNACK, block.Checksum}, Params: block.Params{Contexts: 4, Ranges: 2},
			Seed: 7, Timing: pciesim.Timing{Latency: 200, Jitter: 9, Stalls: 255, MaxReads: 8},
		},
	} {
		u, err := url.Parse(uri)
		require.NoError(t, err)
		got, err := parse(u)
		require.NoError(t, err)
		assert.Equal(t, want, got, uri)
	}
}

func TestBadOptionsAreRefused(t *testing.T) {
	for uri, want := range map[string]string{
		"sim:?speed=1": `unknown option "speed"`, "sim:?blocks=snak": "snak", "sim:?blocks=": "blocks", "sim:?contexts=0": "contexts",
		"sim:?ranges=-1": "whole number", "sim:?stalls=256": "the limit is 255", "sim:?seed=1&seed=2": "more than once",
		"sim:?seed=%zz": "escape", "sim:snack": "only options", "sim://card": "only options", "sim:/card": "only options",
	} {
		u, err := url.Parse(uri)
		require.NoError(t, err)
		_, err = Open(t.Context(), u)
		assert.ErrorContains(t, err, want, uri)
	}
}

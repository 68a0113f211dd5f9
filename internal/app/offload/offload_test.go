package offload

import (
	"context"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/driver"
	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/status"
)

func TestProcess(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	d, err := Open(ctx, "model:?contexts=4", block.Checksum, block.LTPParse)
	cancel()
	require.NoError(t, err)
	assert.Equal(t, 4, d.Info().Params.Contexts)

	out, s, err := d.Process(block.Checksum, []byte{9}, block.Request{Data: []byte{1, 2}})
	require.NoError(t, err, "an interrupt leaves the device usable")
	assert.Equal(t, status.OK, s)
	assert.Equal(t, []byte{9, 0xfe, 0xfd}, out)

	_, s, err = d.Process(block.LTPParse, nil, block.Request{})
	require.NoError(t, err)
	assert.Equal(t, status.Truncated, s)

	require.NoError(t, d.Close())
	_, _, err = d.Process(block.Checksum, nil, block.Request{})
	assert.ErrorIs(t, err, driver.ErrClosed)
}

func TestAMissingBlockIsNamed(t *testing.T) {
	_, err := Open(t.Context(), "model:?blocks=checksum", block.LTPBuild)
	assert.EqualError(t, err, "the device lacks the block ltp-build")
}

func TestOnlyASimulatedCardIsNarrowed(t *testing.T) {
	for uri, want := range map[string]string{
		"sim":               "sim:?blocks=ltp-parse,ltp-build",
		"sim:?ranges=2":     "sim:?blocks=ltp-parse,ltp-build&ranges=2",
		"sim:?blocks=snack": "sim:?blocks=snack",
		"sim:typo":          "sim:typo",
		"pci:0000:03:00.0":  "pci:0000:03:00.0",
	} {
		assert.Equal(t, want, narrow(uri, []*block.Block{block.LTPParse, block.LTPBuild}))
	}
}

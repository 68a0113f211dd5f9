package driver

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/ipep"
	"github.com/perigee-hdl/perigee/model/scps"
	"github.com/perigee-hdl/perigee/model/status"
)

var synWithOptionData = append((&scps.TCP{Flags: scps.SYN, Options: []byte{20, 4, 0x40, 7, 20, 6, 100, 0x25, 1, 0, 1, 1}}).Append(nil), 22, 2)

func TestEachSegmentOfABatchGetsARecordOrAnError(t *testing.T) {
	n := len(synWithOptionData)
	var b Batch
	good, cut := b.ParseOptions(synWithOptionData), b.ParseOptions(synWithOptionData[:n-1])
	spoiled := append(slices.Clone(synWithOptionData[:n-1]), 0)
	bad, raw := b.ParseOptions(spoiled), b.Raw(block.SCPSOptions, block.Request{Data: spoiled})
	require.NoError(t, openModel(t).Run(t.Context(), &b))

	record, err := good.Get()
	require.NoError(t, err)
	assert.Equal(t, ipep.Record{
		Present:      ipep.PresentCapabilities | ipep.PresentRecordBoundary | ipep.PresentOptionData,
		Capabilities: scps.Capabilities{Bits: 0x40, ID: 7}, OptionData: 2,
	}, record)
	assert.ErrorIs(t, errOf(cut.Get()), status.Truncated)
	assert.ErrorIs(t, errOf(bad.Get()), status.BadOptions)
	assert.NoError(t, errOf(raw.Get()))
	assert.ErrorIs(t, errOf(b.ParseOptions(spoiled).Get()), errUsed)
}

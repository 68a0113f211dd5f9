package conformance

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/driver"
	"github.com/perigee-hdl/perigee/internal/hw/card"
	"github.com/perigee-hdl/perigee/internal/hw/serialsim"
	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/ipep"
	"github.com/perigee-hdl/perigee/model/scps"
)

// scps-options reads Option Data an octet a clock, which is slower than the harness of
// "perigee verify" sends. Between two fragments, the line makes it wait for more.
func TestOptionDataAcrossTwoFragments(t *testing.T) {
	const snacks = 85
	optionData := slices.Repeat([]byte{scps.KindSNACK, scps.ShortSNACKLen, 0, 1, 0, 2}, snacks)
	h := scps.TCP{Flags: scps.SYN, Options: []byte{
		scps.KindCapabilities, 4, 0, 0, scps.KindCapabilities, 6, ipep.Space, 2<<4 | ipep.TypeOptionData, byte(len(optionData) / 2), 0, 0, 0,
	}}
	segment := append(h.Append(nil), optionData...)
	require.Greater(t, len(segment), card.MaxFragment)

	line, err := serialsim.Start(t.Context(), serialsim.Config{Blocks: []*block.Block{block.SCPSOptions}})
	require.NoError(t, err)
	t.Cleanup(func() { assert.NoError(t, line.Close()) })
	d, err := driver.Open(t.Context(), "serial:"+line.Path()+"?baud=3000000")
	require.NoError(t, err)
	t.Cleanup(func() { assert.NoError(t, d.Close()) })

	var b driver.Batch
	result := b.Raw(block.SCPSOptions, block.Request{Data: segment})
	require.NoError(t, d.Run(t.Context(), &b))
	response, err := result.Get()
	require.NoError(t, err)
	want := ipep.Record{
		Present: ipep.PresentCapabilities | ipep.PresentOptionData, OptionData: uint16(len(optionData)),
		SNACKs: snacks, HoleOffset: 1, HoleSize: 2,
	}
	assert.Equal(t, want.Append(nil), response.Data)
}

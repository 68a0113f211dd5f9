package scps_test

import (
	"bytes"
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/model/internal/witness"
	"github.com/perigee-hdl/perigee/model/scps"
)

// split returns the options up to the end of a list, or up to a malformed one.
func split(b []byte) (options [][]byte, ok bool) {
	for {
		var option []byte
		option, b, ok = scps.NextOption(b)
		if option == nil {
			return options, ok
		}
		options = append(options, option)
	}
}

func TestNextOption(t *testing.T) {
	for list, want := range map[string]string{
		"":                    "[] true",
		"01 01":               "[] true",
		"01 1602 01 030307":   "[1602 030307] true",
		"1602 00 ffff":        "[1602] true",
		"fe04 0001 1602":      "[fe040001 1602] true",
		"1602 08":             "[1602] false",
		"0800":                "[] false",
		"0801":                "[] false",
		"1602 1506 0000 00":   "[1602] false",
		"01 01 1506 00000001": "[150600000001] true",
	} {
		options, ok := split(witness.Hex(list))
		assert.Equal(t, want, fmt.Sprintf("%x %t", options, ok), list)
	}
}

func TestCapabilities(t *testing.T) {
	const all = scps.CapBETS | scps.CapShortSNACK | scps.CapLongSNACK | scps.CapCompress | scps.CapNetworkTimestamps
	assert.Equal(t, witness.Hex("ee 14 04 f8 2a"), scps.Capabilities{Bits: all, ID: 42}.Append([]byte{0xee}))

	for list, want := range map[string]scps.Capabilities{
		"020405b4 01 14045007":  {Bits: scps.CapShortSNACK | scps.CapCompress, ID: 7},
		"14048001 14042002":     {Bits: scps.CapBETS, ID: 1},
		"140600000000 14042002": {Bits: scps.CapLongSNACK, ID: 2},
		"020405b4":              {},
		"00 14041001":           {},
		"fe06 14041001":         {},
		"0800 14041001":         {},
		"140410":                {},
	} {
		got, found := scps.FindCapabilities(witness.Hex(list))
		assert.Equal(t, want, got, list)
		assert.Equal(t, want.ID != 0, found, list)
	}
}

func FuzzOptions(f *testing.F) {
	f.Add(witness.Hex("0101 080a" + strings.Repeat("00", 8) + "14041001 00 ff"))
	f.Fuzz(func(t *testing.T, b []byte) {
		options, ok := split(b)
		rest := b
		for _, option := range options {
			var found bool
			rest, found = bytes.CutPrefix(bytes.TrimLeft(rest, "\x01"), option)
			require.True(t, found)
			require.Len(t, option, int(option[1]))
		}
		rest = bytes.TrimLeft(rest, "\x01")
		require.Equal(t, len(rest) == 0 || rest[0] == scps.KindEOL, ok)
		if c, found := scps.FindCapabilities(b); found {
			require.Contains(t, options, c.Append(nil))
		}
	})
}

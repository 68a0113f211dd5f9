package scps_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/model/internal/witness"
	"github.com/perigee-hdl/perigee/model/scps"
	"github.com/perigee-hdl/perigee/model/status"
)

func TestEachSpaceIsWrittenInItsShortestForm(t *testing.T) {
	for space, want := range map[uint16]string{0: "0010", 254: "fe10", 256: "ff200001", 510: "ff20fe01", 511: "ff20ff01", 765: "ff20ffff"} {
		got, err := scps.Extended{Space: space}.Append([]byte{0xee})
		require.NoError(t, err)
		assert.Equal(t, witness.Hex("ee"+want), got, space)
	}
}

func TestEverySpaceComesBack(t *testing.T) {
	for space := range uint16(scps.MaxSpace + 2) {
		b, err := scps.Extended{Space: space, Data: []byte("data")}.Append(nil)
		if space == 255 || space > scps.MaxSpace {
			assert.ErrorIs(t, err, status.BadRequest)
			continue
		}
		var x scps.Extended
		rest, err := x.Parse(append(b, 0xee))
		require.NoError(t, err)
		assert.Equal(t, []any{space, "data", []byte{0xee}}, []any{x.Space, string(x.Data[:4]), rest})
	}
}

func TestACapabilityHasAtMostThirtyOctets(t *testing.T) {
	for space, most := range map[uint16]int{1: 28, 256: 27, 511: 26} {
		b, err := scps.Extended{Space: space, Data: make([]byte, most)}.Append(nil)
		require.NoError(t, err)
		assert.Len(t, b, scps.MaxExtended)
		b, err = scps.Extended{Space: space, Data: make([]byte, most+1)}.Append([]byte{0xee})
		assert.ErrorIs(t, err, status.TooLong)
		assert.Equal(t, []byte{0xee}, b)
	}
}

func TestBadCapabilitiesAreRefused(t *testing.T) {
	for _, b := range []string{"", "01", "0100", "0120 00", "ff10 0000"} {
		_, err := new(scps.Extended).Parse(witness.Hex(b))
		assert.ErrorIs(t, err, status.BadOptions, b)
	}
}

package driver

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestACRCInTwoPiecesIsThatOfTheWhole(t *testing.T) {
	d := openModel(t)
	sofar, err := d.CRC16(t.Context(), []byte("1234"), 0xffff)
	require.NoError(t, err)
	whole, err := d.CRC16(t.Context(), []byte("56789"), sofar)
	require.NoError(t, err)
	assert.EqualValues(t, 0x29b1, whole, "the published check value")
}

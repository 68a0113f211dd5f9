package driver

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/model/status"
	"github.com/perigee-hdl/perigee/model/tcons"
)

func pduWithTTL(ttl byte) []byte {
	pdu, _ := tcons.Frame(nil, []byte{1, 2, ttl, 0, 3, 4, 0, 0, 'a'})
	return pdu
}

func TestAPDUIsFramedAndForwardedInPlaceUntilItExpires(t *testing.T) {
	d, pdu := openModel(t), append(make([]byte, 0, 16), 1, 2, 3, 0, 3, 4, 0, 0, 'a')
	pdu, err := d.FrameTCONS(t.Context(), pdu[:0], pdu)
	require.NoError(t, err)
	for _, ttl := range []byte{2, 1} {
		var s status.Status
		pdu, s, err = d.ForwardTCONS(t.Context(), pdu[:0], pdu)
		require.NoError(t, err)
		assert.Equal(t, status.OK, s)
		assert.Equal(t, pduWithTTL(ttl), pdu)
	}
	assert.ErrorIs(t, lastErr(d.ForwardTCONS(t.Context(), nil, pdu)), status.Expired)
}

func TestAPDUWithAnErrorIsNotIntact(t *testing.T) {
	intact, err := openModel(t).CheckTCONS(t.Context(), make([]byte, 10))
	assert.ErrorIs(t, err, status.BadHeader)
	assert.False(t, intact)
}

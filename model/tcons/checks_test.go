package tcons_test

import (
	"encoding/binary"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/perigee-hdl/perigee/model/internal/witness"
	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/status"
	"github.com/perigee-hdl/perigee/model/tcons"
)

const soundPDU = "0102 10 15 0304 ebe4 0007 0009 00000001 0003 98 7c 616263 e9d2"

// drawFramed returns a sound PDU of any service, with a TTL that survives a router.
func drawFramed(t *rapid.T) []byte {
	bare := witness.Octets(20, 100).Draw(t, "pdu")
	bare[2] = max(bare[2], 2)
	bare[3] = bare[3]&^3 | rapid.ByteRange(0, 2).Draw(t, "service")
	pdu, s := tcons.Frame(nil, bare)
	require.Equal(t, status.OK, s)
	return pdu
}

func crcError(pdu []byte) uint16 {
	return slowCRC16(pdu[:len(pdu)-2]) ^ binary.BigEndian.Uint16(pdu[len(pdu)-2:])
}

// checkFrame holds Frame to the witnesses, for any input.
func checkFrame(t require.TestingT, bare []byte) {
	out, s := tcons.Frame([]byte{0xee}, bare)
	if s != status.OK {
		require.True(t, s.IsError())
		require.Equal(t, []byte{0xee}, out)
		return
	}
	want := slices.Clone(bare)
	binary.BigEndian.PutUint16(want[6:], ^witness.Sum(want[:6]))
	if want[3]&3 == 1 {
		want[19] = slowCRC8(want[8:19])
	}
	want = binary.BigEndian.AppendUint16(want, slowCRC16(want))
	require.Equal(t, append([]byte{0xee}, want...), out)
	require.Equal(t, status.OK, tcons.Check(want))
}

// checkForward requires that a router changes the TTL, and nothing that Check can tell.
func checkForward(t require.TestingT, pdu []byte) {
	out, s := tcons.Forward([]byte{0xee}, pdu)
	if s.IsError() {
		require.Equal(t, []byte{0xee}, out)
		require.True(t, s == tcons.Check(pdu) || s == status.Expired && pdu[2] <= 1, s)
		return
	}
	out = out[1:]
	require.Len(t, out, len(pdu))
	want := slices.Clone(pdu[:len(pdu)-2])
	want[2]--
	binary.BigEndian.PutUint16(want[6:], ^witness.Sum(want[:6]))
	require.Equal(t, want, out[:len(want)])
	require.NotZero(t, out[2])
	require.Equal(t, crcError(pdu), crcError(out))
	require.Equal(t, crcError(pdu) != 0, s == status.Damaged)
	require.Equal(t, tcons.Check(pdu), tcons.Check(out))
}

func TestFrameWritesTheChecksAndNothingElse(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) { checkFrame(t, witness.Octets(0, 100).Draw(t, "pdu")) })
}

func TestTheLengthsThatFrameTakes(t *testing.T) {
	for _, c := range []struct {
		service byte
		length  int
		want    status.Status
	}{
		{0, 7, status.Truncated}, {0, 8, status.OK}, {2, 8, status.OK}, {1, 19, status.Truncated}, {1, 20, status.OK},
		{3, 7, status.Truncated}, {3, 8, status.BadType}, {1, ip.MaxPacket - 2, status.OK}, {3, ip.MaxPacket - 1, status.TooLong},
	} {
		bare := make([]byte, c.length)
		bare[3] = c.service
		_, s := tcons.Frame(nil, bare)
		assert.Equal(t, c.want, s, "type %d of %d octets", c.service, c.length)
	}
}

func TestOneWrongBitIsBlamedOnItsOwnPart(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		pdu := drawFramed(t)
		for bit := range 8 * len(pdu) {
			want := status.Damaged
			if bit < 8*8 {
				want = status.BadHeader
			} else if bit < 8*20 && pdu[3]&3 == 1 {
				want = status.BadGuaranteedHeader
			}
			require.Equal(t, want, tcons.Check(witness.Flip(pdu, bit)), "bit %d", bit)
		}
	})
}

func TestEveryBurstOfSixteenBitsIsSeenBeforeAndAfterARouter(t *testing.T) {
	pdu := witness.Hex(soundPDU)
	damaged, buffer := slices.Clone(pdu), make([]byte, 0, len(pdu))
	for at := range len(pdu) - 1 {
		for burst := 1; burst <= 0xffff; burst++ {
			binary.BigEndian.PutUint16(damaged[at:], binary.BigEndian.Uint16(pdu[at:])^uint16(burst))
			out, s := tcons.Forward(buffer, damaged)
			if tcons.Check(damaged) == status.OK || s == status.OK || tcons.Check(out) == status.OK {
				t.Fatalf("%x passes", damaged)
			}
		}
		copy(damaged, pdu)
	}
}

func TestARouterNeverTurnsADamagedPDUGood(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		pdu := drawFramed(t)
		// The CRC sees any three wrong bits at this length.
		for _, bit := range rapid.SliceOfNDistinct(rapid.IntRange(0, 8*len(pdu)-1), 1, 3, rapid.ID).Draw(t, "bits") {
			pdu = witness.Flip(pdu, bit)
		}
		checkForward(t, pdu)
		for s := status.Damaged; !s.IsError(); pdu, s = tcons.Forward(nil, pdu) {
			require.Equal(t, status.Damaged, s)
			require.NotEqual(t, status.OK, tcons.Check(pdu))
		}
	})
}

func TestASoundPDUCrossesOneRouterFewerThanItsTTL(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		pdu := drawFramed(t)
		checkForward(t, pdu)
		for range pdu[2] - 1 {
			var s status.Status
			pdu, s = tcons.Forward(nil, pdu)
			require.Equal(t, status.OK, s)
		}
		require.Equal(t, status.OK, tcons.Check(pdu))
		_, s := tcons.Forward(nil, pdu)
		require.Equal(t, status.Expired, s)
	})
}

func TestTheChecksAllocateNothing(t *testing.T) {
	pdu, buffer := witness.Hex(soundPDU), make([]byte, 0, 64)
	var got [3]status.Status
	assert.Zero(t, testing.AllocsPerRun(10, func() {
		_, got[0] = tcons.Frame(buffer, pdu[:len(pdu)-2])
		_, got[1] = tcons.Forward(buffer, pdu)
		got[2] = tcons.Check(pdu)
	}))
	assert.Equal(t, [3]status.Status{}, got)
}

func FuzzChecks(f *testing.F) {
	pdu := witness.Hex(soundPDU)
	for n := range len(pdu) + 1 {
		f.Add(pdu[:n])
	}
	f.Fuzz(func(t *testing.T, b []byte) {
		before := slices.Clone(b)
		checkFrame(t, b)
		checkForward(t, b)
		require.Equal(t, before, b)
	})
}

//go:build unix

package serial

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/internal/hw/card"
	"github.com/perigee-hdl/perigee/model/block"
)

// The card must keep its side of the protocol with hosts that this driver is not.
func TestRTLTakesOnlyTheFragmentThatItExpects(t *testing.T) {
	const id, whole = 5, card.FrameData | card.FrameLast
	p, err := openPort(startRTL(t, streamingCard).Path(), defaultBaud)
	require.NoError(t, err)
	defer p.Close()

	// after sends octets and then a probe, and returns the first frame that echoes it.
	var d deframer
	stamp := uint16(0)
	after := func(octets []byte) (report frame) {
		t.Helper()
		stamp++
		_, err := p.Write(appendFrame(octets, frame{stamp: stamp}))
		require.NoError(t, err)
		for b := make([]byte, readSize); report.stamp != stamp; {
			n, err := p.Read(b)
			require.NoError(t, err)
			require.NoError(t, d.feed(b[:n], func(f frame) error { report = f; return nil }))
		}
		return report
	}
	request := func(seq uint8) []byte {
		return appendFrame(nil, frame{flags: whole, seq: seq, session: id, label: block.Checksum.ID})
	}
	hello := appendFrame(nil, frame{flags: card.FrameHello, session: id})

	assert.Zero(t, after(appendFrame(nil, frame{flags: whole})).ack, "there is no session zero")
	assert.EqualValues(t, id, after(hello).session)
	assert.EqualValues(t, 1, after(request(0)).ack)

	header := func(version byte) []byte { return []byte{version, whole, 1, 0, 0, 0, 0, 0, id, 0, 0, 0, 0, 0, 0, 0} }
	for name, octets := range map[string][]byte{
		"repeated":        request(0),
		"early":           request(2),
		"Hello again":     hello,
		"another session": appendFrame(nil, frame{flags: whole, seq: 1, session: id + 1}),
		"another version": appendSealed(nil, header(2)),
		"too short":       appendSealed(nil, header(1)[:15]),
		"too long":        appendSealed(nil, append(header(1), make([]byte, card.MaxFragment+1)...)),
		"far too long":    appendSealed(nil, append(header(1), make([]byte, 2048)...)),
		"a wild Ack":      appendFrame(nil, frame{flags: card.FrameRewind, ack: 100, session: id}),
	} {
		report := after(slices.Clone(octets))
		assert.Equal(t, []uint8{1, 1}, []uint8{report.ack, report.seq + report.flags&card.FrameData}, name)
	}

	// With no response acknowledged the core stalls, and then the slots fill.
	var flood []byte
	for seq := uint8(1); seq != 0; seq++ {
		flood = append(flood, request(seq)...)
	}
	report := after(flood)
	assert.Equal(t, report.limit, report.ack)
	assert.Greater(t, report.ack, uint8(2*card.FrameWindow))
	assert.EqualValues(t, card.FrameWindow, report.seq)
}

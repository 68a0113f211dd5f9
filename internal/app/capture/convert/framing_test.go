package convert

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/internal/app/capture/capturetest"
)

func TestEveryFramingConvertsAsRawIPDoes(t *testing.T) {
	segments := stale()
	segments[3].Payload = []byte("odd")
	plain := framesOf(t, segments...)
	compressed, _ := convertFrames(t, plain, Options{})
	restored, _ := convertFrames(t, compressed, auto)

	var sections []byte // one file, since tshark is slow to start
	for _, f := range capturetest.Framings {
		there, _ := convertFrames(t, framed(f, plain), Options{})
		require.Equal(t, framed(f, compressed), there, f.Name)
		back, _ := convertFrames(t, there, auto)
		require.Equal(t, framed(f, restored), back, f.Name)
		sections = append(sections, capturetest.Pcapng(t, slices.Concat(there, back)...)...)
	}
	rows := capturetest.Tshark(t, sections, "ip.checksum.status", "tcp.checksum.status", "_ws.malformed", "pppoe.payload_length.bad")
	require.Len(t, rows, 2*len(plain)*len(capturetest.Framings))
	for i, row := range rows {
		want := map[string]string{
			"ip.checksum.status": capturetest.Good, "tcp.checksum.status": capturetest.Good, "_ws.malformed": "", "pppoe.payload_length.bad": "",
		}
		n := i % (2 * len(plain))
		if n >= 2 && n < len(plain) {
			want["tcp.checksum.status"] = "" // compressed
		}
		assert.Equal(t, want, row, "%s, frame %d", capturetest.Framings[i/(2*len(plain))].Name, n+1)
	}
}

func TestAPacketIsNotGrownPastItsFraming(t *testing.T) {
	snap := capturetest.Framings[slices.IndexFunc(capturetest.Framings, func(f capturetest.Framing) bool { return f.Name == "SNAP" })]
	const full = 1500 - 8 - 40
	for size, fits := range map[int]int{full: 1, full + 1: 0} {
		e := exchange(1)[:3]
		e[2].Payload = make([]byte, size)
		compressed, _ := convertFrames(t, framesOf(t, e...), Options{})
		_, summary := convertFrames(t, framed(snap, compressed), auto)
		assert.Equal(t, fits, summary.counts[converted])
		assert.Equal(t, 1-fits, summary.counts[outgrowsLink])

		e[0].Payload = make([]byte, size-4)
		_, summary = convertFrames(t, framed(snap, framesOf(t, e[0])), Options{})
		assert.Equal(t, 1-fits, summary.counts[noRoom])
	}
}

func TestCapturesInOtherFramingsComeBack(t *testing.T) {
	fields := []string{
		"frame.time_epoch", "vlan.id", "mpls.label", "pppoe.session_id", "pppoe.payload_length.bad", "_ws.malformed", "ip.checksum.status",
		"tcp.srcport", "tcp.seq_raw", "tcp.ack_raw", "tcp.flags", "tcp.window_size_value", "tcp.payload", "tcp.checksum.status",
	}
	capturetest.EachIn(t, "PERIGEE_FRAMINGS", func(t *testing.T, _ string, file []byte) {
		compressed, sent := convert(t, file, Options{})
		restored, received := convert(t, compressed, auto)
		assert.Positive(t, sent.counts[converted])
		assert.Equal(t, sent.counts[converted], received.counts[converted])
		assert.NotRegexp(t, "not IP|not read|unknown link", sent.String())
		assert.Equal(t, capturetest.Tshark(t, file, fields...), capturetest.Tshark(t, restored, fields...))
	})
}

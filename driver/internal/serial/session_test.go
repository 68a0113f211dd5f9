package serial

import (
	"bytes"
	"encoding/binary"
	"math"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/driver/internal/transport"
	"github.com/perigee-hdl/perigee/internal/hw/card"
	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/status"
)

func numbered(n int) []byte {
	return bytes.Repeat(binary.BigEndian.AppendUint32(nil, uint32(n)), []int{1, 0, 1, 128, 1, 300, 1}[n%7])
}

// Each step of the host, the two directions and the timer comes in a random order.
func TestSessionIsExactWhileItsCountersWrap(t *testing.T) {
	for _, c := range []struct{ requests, lossPercent int }{{60_000, 0}, {50_000, 1}, {7000, 30}} {
		r := seeded(uint64(c.lossPercent))
		s, p := newSession(7), new(peer)
		var toCard, toHost []frame
		asked, answered := 0, 0
		next := func() (transport.Request, bool) {
			if asked == c.requests {
				return transport.Request{}, false
			}
			asked++
			return transport.Request{Request: block.Request{Data: numbered(asked - 1)}}, true
		}
		deliver := func(got status.Status, data []byte) {
			if int(got) != answered%128 || !bytes.Equal(data, numbered(answered)) {
				t.Fatalf("%+v: answer %d has status %d and %d octets", c, answered, got, len(data))
			}
			answered++
		}
		for steps := 0; answered < c.requests; steps++ {
			if steps > 2000*c.requests {
				t.Fatalf("%+v: stuck at answer %d", c, answered)
			}
			var err error
			step := r.IntN(4)
			lost := r.IntN(100) < c.lossPercent
			switch {
			case step == 0:
				err = s.admit(next)
				s.probe = s.probe || len(toCard)+len(toHost) == 0 && !s.due() || r.IntN(1000) == 0
				if s.due() {
					f := s.emit()
					f.data = bytes.Clone(f.data)
					toCard = append(toCard, f)
				}
			case step == 1 && len(toCard) > 0:
				if !lost {
					toHost = append(toHost, p.hear(toCard[0])...)
				}
				toCard = toCard[1:]
			case step > 1 && len(toHost) > 0:
				if !lost {
					err = s.absorb(toHost[0], deliver)
				}
				toHost = toHost[1:]
			}
			if err != nil {
				t.Fatalf("%+v: %v", c, err)
			}
		}
		require.Equal(t, c.requests, p.requests)
		require.Greater(t, s.stamp, uint64(math.MaxUint16), "%+v", c)
		require.Equal(t, c.lossPercent > 0, s.sender.resent > 0, "only a loss causes a fragment to be sent again")
		require.Equal(t, c.lossPercent > 0, s.receiver.rewoundAt > 0, "only a loss causes a Rewind")
	}
}

// Whatever sound frames a card sends, the session keeps its bounds.
func FuzzSession(f *testing.F) {
	f.Add([]byte{0, 0, 0, 32, 0, 0, 3, 0, 2, 34, 0, 1, 1, 1, 4, 36, 1, 255})
	f.Fuzz(func(t *testing.T, script []byte) {
		s, asked, answered := newSession(7), 0, 0
		for ; len(script) >= 6; script = script[6:] {
			require.NoError(t, s.admit(func() (transport.Request, bool) {
				asked++
				return transport.Request{Request: block.Request{Data: numbered(asked)}}, true
			}))
			for s.due() {
				s.emit()
			}
			f := frame{
				flags: script[0], seq: script[1], ack: script[2], limit: script[3], stamp: uint16(s.stamp) - uint16(script[4]),
				session: s.id, data: make([]byte, 2*int(script[5])+2),
			}
			if s.absorb(f, func(status.Status, []byte) { answered++ }) != nil {
				return
			}
			x := &s.sender
			require.IsNonDecreasing(t, []uint64{x.acked, x.next, x.sent, min(x.cut, x.limit), max(x.cut, x.limit), x.acked + card.FrameWindow})
			require.LessOrEqual(t, uint64(answered), x.acked)
			require.LessOrEqual(t, len(s.receiver.response), ip.MaxPacket)
		}
	})
}

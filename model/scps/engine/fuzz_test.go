package engine

import (
	"math/rand/v2"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/scps"
)

// play treats a script as a peer's segments and an application's calls, with numbers near enough
// to the connection's to get past its checks. Whatever happens, nothing may be left at the end.
func play(t *testing.T, script []byte) {
	take := func(n int) []byte {
		b := make([]byte, n)
		script = script[copy(b, script):]
		return b
	}
	b := take(4)
	route := Route{Offer: Features(b[0])&offerable | SNACK, Congestion: Algorithm(b[1] % 4), Rate: 1e8, ReceiveBuffer: 1024 << (b[1] >> 5), AckEvery: int(b[2] % 8)}
	r := newRig(t, Config{Connections: 2, Memory: 2*ConnectionMemory + 4*pageSize}, route)
	o := Options{BestEffort: &BestEffort{Transmissions: int(b[2] >> 6)}, KeepAlive: time.Minute}
	syn := []byte{2, 4, 0, 200, 3, 3, b[3] & 3, 4, 2, 20, 4, b[3], 9}
	if b[0]&0x80 != 0 {
		r.dial(o)
		r.in(seg{flags: scps.SYN | b[0]>>2&scps.ACK, seq: -1, options: append(stamp(0, 0), syn...)})
	} else {
		r.accept(o, seg{flags: scps.SYN | scps.ECE | scps.CWR, seq: -1, options: syn})
	}
	all := []*Conn{r.c}
	for len(script) > 0 {
		b, c, peer := take(5), r.c, r.remote.Addr()
		near := func(base int64, by byte) int64 { return base + int64(int8(by))*[]int64{0, 1, 50, 200}[b[0]>>6] }
		s := seg{seq: near(c.rcv.nxt, b[1]), ack: min(near(c.snd.acked, b[2]), c.snd.nxt), window: int(b[4])*100 - 1, class: b[4]}
		switch b[0] % 16 {
		case 0, 1, 2:
			s.data, s.options = make([]byte, int(b[3])*4), withRecord[:b[4]&2]
			r.in(s)
		case 3:
			s.flags, s.options = b[3]&^(b[4]|b[1]), take(int(b[4]%16))
			r.in(s)
		case 4, 5:
			s.seq, s.options = c.rcv.nxt, append(r.sack(near(c.snd.una, b[1]), near(c.snd.nxt, b[3])), 21, 7, 0, b[1]%8, 0, b[3]%8, b[4])[:10+7*(b[0]&1)]
			r.in(s)
		case 6:
			require.NoError(t, r.e.Receive(r.now, wrap(peer, r.own.Addr(), 0, ip.Compressed, append([]byte{c.compression.inboundID}, take(int(b[1]%32))...))))
		case 7:
			require.NoError(t, r.e.Receive(r.now, wrap(peer, r.own.Addr(), 0, b[2]&7, take(int(b[1]%64)))))
		case 8, 9:
			_, _ = c.Write(make([]byte, int(b[1])*20))
		case 10:
			_, _ = c.WriteRecord(make([]byte, b[1]))
		case 11, 12:
			_, _, _ = c.ReadRecord(make([]byte, int(b[1])*20))
		case 13, 14:
			r.now += time.Duration(b[1]) * time.Duration(b[2]) * 100 * time.Microsecond
		case 15:
			_ = []func() error{
				c.CloseWrite, func() error { return r.e.Corrupted(peer) }, func() error { return r.e.Congested(peer) },
				func() error { return r.e.SetAvailability(peer, Availability(b[2]%4)) }, func() error { return r.e.SetAvailability(peer, Up) },
			}[b[1]%5]()
		}
		if b[0]&16 != 0 {
			r.out()
		}
		for c := r.e.Ready(); c != nil; c = r.e.Ready() {
			if c.State() == Requested && c.Accept(o) == nil {
				r.c, all = c, append(all, c)
			}
		}
		checkInvariants(t, r.e)
	}
	for _, c := range all {
		c.Abort()
	}
	for at, ok := r.now, true; ok; at, ok = r.e.Deadline() {
		r.now = at
		r.out()
	}
	requireEmpty(t, r.e)
}

func TestAnyPeerAndAnyCalls(t *testing.T) {
	t.Parallel()
	for seed := range byte(250) {
		for length := range byte(8) {
			script := make([]byte, 250*(1+int(length)))
			_, _ = rand.NewChaCha8([32]byte{seed, length}).Read(script)
			play(t, script)
		}
	}
}

func FuzzEngine(f *testing.F) {
	f.Add(content(0, 0, 300))
	f.Add(content(1, 0, 1000))
	f.Fuzz(play)
}

package node

import (
	"bytes"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/model/tcons"
)

// routed puts node 3 between nodes 1 and 2.
func routed(t *testing.T, far Medium, adjust func(*Config)) *rig {
	w := Network{Subnets: []Subnet{subnet(SpaceWire, 1, 3), subnet(far, 3, 2)}}
	return newRig(t, 3, w, func(c *Config) {
		if c.Address != 3 {
			c.Routes = []Route{{Last: 65535, Subnet: int(c.Address) - 1, Via: 3}}
		}
		if adjust != nil {
			adjust(c)
		}
	})
}

func TestARouterLowersTheTTL(t *testing.T) {
	r := routed(t, SpaceWire, func(c *Config) { c.TTL = 2 })
	must(r.b.PostFrom(0, 20, SAP{}, make([]byte, 8)))
	r.datagram(10, "x")
	r.expect(r.b, "received x")
	assert.EqualValues(t, 1, must(tcons.Parse(r.sent[1].data)).TTL)
	must(r.a.SendTo(r.now, 10, SAP{9, 9}, 0, nil))
	r.a.config.TTL = 1
	r.datagram(10, "x")
	assert.Equal(t, NetworkStats{Received: 3, Sent: 1, Forwarded: 1, Expired: 1, NoRoute: 1}, r.nodes[2].Stats().Network)
}

func TestDamageCrossesARouterAndDrawsANACK(t *testing.T) {
	r := routed(t, CAN, nil)
	a, b := r.connect()
	r.post(r.b, b, 1)
	r.tamper = func(f *flying) bool { f.data[21] ^= 1; r.tamper = nil; return false }
	must(r.a.Send(r.now, a, 0, []byte("hello")))
	r.run(10 * ms)
	r.expect(r.b, "received hello")
	assert.EqualValues(t, 1, r.a.Stats().Guaranteed.NACKsReceived)
}

func TestTheNarrowestRouteWins(t *testing.T) {
	r := newRig(t, 2, Network{Subnets: []Subnet{subnet(SpaceWire, 1, 2, 3, 4), subnet(CAN, 1, 2)}}, nil)
	require.NoError(t, r.a.SetRoutes([]Route{{0, 99, 0, 3}, {50, 59, 0, 4}, {2, 2, 1, 2}}))
	for _, bad := range []Route{{0, 1, 2, 2}, {0, 1, 1, 3}, {0, 1, 0, 1}, {1, 0, 0, 2}} {
		require.ErrorIs(t, r.a.SetRoutes([]Route{bad}), ErrInvalid)
	}
	for address, want := range map[uint16][2]int{49: {0, 103}, 50: {0, 104}, 59: {0, 104}, 99: {0, 103}, 4: {0, 104}, 2: {1, 102}} {
		must(r.a.SendTo(0, 10, SAP{address, 1}, 0, nil))
		_, to, err := r.a.Transmit(0, want[0], nil)
		require.NoError(t, err)
		assert.EqualValues(t, want[1], to, address)
	}
	assert.ErrorIs(t, errOf(r.a.SendTo(0, 10, SAP{100, 1}, 0, nil)), ErrNoRoute)
	assert.ErrorIs(t, errOf(r.a.SendTo(0, 10, sapA, 0, nil)), ErrNoRoute)
}

func TestOverflowRules(t *testing.T) {
	for rule, want := range map[Overflow][]string{DropNewest: {"9e", "5a", "2b"}, DropOldest: {"9e", "5a", "2f"}} {
		r := routed(t, SpaceWire, func(c *Config) { c.ReceiveQueue, c.Overflow = 3, rule })
		for _, text := range []string{"5a", "2b", "2c", "1d", "9e", "2f"} {
			p := r.a.newPDU(tcons.BestEffort, pair{10, sapB}, text[0]-'0')
			p.Data = []byte(text)
			require.NoError(t, r.nodes[2].Receive(0, 0, 101, framed(p)))
		}
		r.run(ms)
		var got []string
		for _, f := range r.sent {
			got = append(got, string(must(tcons.Parse(f.data)).Data))
		}
		assert.Equal(t, want, got)
		assert.EqualValues(t, 3, r.nodes[2].Stats().Network.Overflow)
	}
}

func TestEverySizeCrossesEveryMedium(t *testing.T) {
	for medium, largest := range map[Medium]int{SpaceWire: 256, CAN: 8, MIL1553: 64} {
		s := subnet(medium, 1, 2)
		s.Rate, s.Overhead = 1e6, 3
		r := newRig(t, 2, Network{Subnets: []Subnet{s}}, nil)
		seen := 0
		for size := range 241 {
			data, start := bytes.Repeat([]byte{byte(size)}, size), r.now
			must(r.b.PostFrom(r.now, 20, SAP{}, make([]byte, size)))
			must(r.a.SendTo(r.now, 10, sapB, 0, data))
			r.run(10 * ms)
			require.Equal(t, data, take(r.b)[0].Data)
			require.Equal(t, r.a.links[0].crossing(size+16), r.sent[len(r.sent)-1].at-start)
		}
		for _, f := range r.sent {
			seen = max(seen, len(f.data))
			require.True(t, medium != MIL1553 || len(f.data)%2 == 0)
		}
		assert.Equal(t, largest, seen)
	}
}

func TestALostFragmentLosesOnlyItsPDU(t *testing.T) {
	for lost := range 4 {
		r := newRig(t, 2, Network{Subnets: []Subnet{subnet(CAN, 1, 2)}}, nil)
		must(r.b.PostFrom(0, 20, SAP{}, make([]byte, 16)))
		r.tamper = func(*flying) bool { return len(r.sent) == lost+1 }
		r.datagram(10, "the first")
		r.datagram(10, "the second")
		r.expect(r.b, "received the second")
		assert.EqualValues(t, min(lost, 1), r.b.Stats().Convergence.Incomplete)
	}
}

func TestFragmentsMayInterleaveAndRepeat(t *testing.T) {
	r := newRig(t, 3, Network{Subnets: []Subnet{subnet(CAN, 1, 2, 3)}}, nil)
	for _, n := range []*Node{r.a, r.nodes[2]} {
		must(r.b.PostFrom(0, 20, SAP{}, make([]byte, 16)))
		must(n.SendTo(0, 10, sapB, 0, []byte{'0' + byte(n.config.Address)}))
	}
	r.tamper = func(f *flying) bool {
		f.at += time.Duration(f.data[0] & countMask)
		r.air = append(r.air, flying{f.at, 0, f.from, f.to, slices.Clone(f.data)})
		return false
	}
	r.run(5 * ms)
	r.expect(r.b, "received 1", "received 3")
	require.NoError(t, r.b.Receive(r.now, 0, 7, []byte{0xc0, 0}))
	assert.Equal(t, ConvergenceStats{Received: 13, BadFrames: 4, Strangers: 1}, r.b.Stats().Convergence)
}

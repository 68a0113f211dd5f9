package engine

import (
	"fmt"
	"net/netip"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/model/checksum"
	"github.com/perigee-hdl/perigee/model/ip"
)

// firewall drops compressed segments while it is shut, and counts them.
type firewall struct {
	open    bool
	dropped int
}

func (f *firewall) filter(p ip.Packet) ip.Packet {
	if f.open || p.Protocol() != ip.Compressed {
		return p
	}
	f.dropped++
	return nil
}

// translate is a NAT that changes one address, and knows TCP's checksum but not a compressed one.
func translate(from, to netip.Addr) func(ip.Packet) ip.Packet {
	const sourceAt, destinationAt, checksumAt = 12, 16, 10
	return func(p ip.Packet) ip.Packet {
		for _, at := range []int{sourceAt, destinationAt} {
			if netip.AddrFrom4([4]byte(p[at:])) == from {
				copy(p[at:], to.AsSlice())
			}
		}
		if p.Protocol() == ip.TCP {
			_ = checksum.Fill(p, false) // the packet was good
			return p
		}
		p[checksumAt], p[checksumAt+1] = 0, 0
		sum := ^checksum.Sum(p[:ipv4HeaderLen], 0)
		p[checksumAt], p[checksumAt+1] = byte(sum>>8), byte(sum)
		return p
	}
}

// exchange is a request and its answer.
func (p *pathWorld) exchange(at time.Duration, up, down int64) (request, answer *stream) {
	request, answer = &stream{length: up}, &stream{length: down}
	p.connect(at, [2]Options{{NoDelay: true}, {NoDelay: true}}, request, answer)
	return request, answer
}

func (p *pathWorld) blocked() [2]bool {
	return [2]bool{p.engines[0].Routes()[0].CompressionBlocked, p.sender().CompressionBlocked}
}

func (p *pathWorld) headersSent() uint64 {
	return p.engines[0].Stats().HeadersSent + p.engines[1].Stats().HeadersSent
}

func TestHeadersGoPlainWhereCompressedOnesCannotPass(t *testing.T) {
	t.Parallel()
	public := netip.MustParseAddr("198.51.100.1")
	for name, obstruct := range map[string]func(*pathWorld){
		"firewall":  func(p *pathWorld) { p.up.filter, p.down.filter = new(firewall).filter, new(firewall).filter },
		"up only":   func(p *pathWorld) { p.up.filter = new(firewall).filter },
		"down only": func(p *pathWorld) { p.down.filter = new(firewall).filter },
		"NAT": func(p *pathWorld) {
			p.up.filter, p.down.filter = translate(hosts4[0], public), translate(public, hosts4[0])
			route := p.sender().Route
			route.Prefix = netip.PrefixFrom(public, public.BitLen())
			require.NoError(t, p.engines[1].SetRoutes([]Route{route}, nil))
		},
	} {
		for _, route := range []Route{gatewayRoute, geoRoute} {
			for _, sizes := range [][2]int64{{100, 300_000}, {300_000, 0}, {0, 300_000}} {
				t.Run(fmt.Sprint(name, route.Congestion, sizes), func(t *testing.T) {
					p := newPathWorld(t, 1, hosts4, route, geoShape)
					obstruct(p)
					request, answer := p.exchange(0, sizes[0], sizes[1])
					p.runUntil(time.Minute)
					require.True(t, request.ended && answer.ended)
					assert.Less(t, max(request.endedAt, answer.endedAt), 20*time.Second)

					_, next := p.exchange(time.Minute, 100, 5000)
					p.runUntil(2 * time.Minute)
					assert.Less(t, next.endedAt, time.Minute+3*geoRTT, "it is remembered")
					assert.Contains(t, p.blocked(), true)

					before := p.headersSent()
					p.exchange(2*time.Minute, 100, 5000)
					p.finish()
					assert.Equal(t, before, p.headersSent())
				})
			}
		}
	}
}

func TestAFirewallThatShutsAndOpensIsFollowed(t *testing.T) {
	t.Parallel()
	slow := geoShape
	slow.rate = 1e6
	p := newPathWorld(t, 1, hosts4, gatewayRoute, slow)
	wall := &firewall{open: true}
	p.up.filter, p.down.filter = wall.filter, wall.filter
	s := p.download(0, 5_000_000)
	p.at(10*time.Second, func() { wall.open = false })
	assert.Greater(t, p.megabits(20*time.Second, 40*time.Second, &s.read)[0], 0.9)
	assert.Equal(t, [2]bool{true, true}, p.blocked())

	_, retried := p.exchange(time.Minute+blockedFor, 100, 5000)
	p.runUntil(2*time.Minute + blockedFor)
	assert.Less(t, retried.endedAt, time.Minute+blockedFor+3*geoRTT, "trying again delays nothing")
	assert.Equal(t, [2]bool{true, true}, p.blocked())

	wall.open = true
	before := p.headersSent()
	p.exchange(3*blockedFor, 100, 500_000)
	p.finish()
	assert.Equal(t, [2]bool{false, false}, p.blocked())
	assert.Greater(t, p.headersSent()-before, uint64(300))
}

func TestANarrowPathBehindAFirewall(t *testing.T) {
	p := newPathWorld(t, 1, hosts4, gatewayRoute, geoShape)
	p.up.filter = new(firewall).filter
	p.down.filter = func(packet ip.Packet) ip.Packet {
		if len(packet) > 1400 {
			return nil
		}
		return new(firewall).filter(packet)
	}
	_, answer := p.exchange(0, 100, 1_000_000)
	p.finish()
	assert.Less(t, answer.endedAt, 25*time.Second)
}

// A peer that is slow to answer causes timeouts, though everything arrives.
func TestNeedlessTimeoutsAreNotTakenForAFirewall(t *testing.T) {
	near := geoShape
	near.delay = 20 * ms
	p := newPathWorld(t, 1, hosts4, hintedRoute.with(func(r *Route) { r.RTT = 40 * ms }), near)
	p.exchange(0, 2_000_000, 2_000_000)
	for i := range time.Duration(4) {
		p.at(50*ms+i*900*ms, func() { bothWays(func(s *shape) { s.delay = 300 * ms << i })(p) })
	}
	for at := ms; at < 30*second; at += 100 * ms {
		p.runUntil(at)
		require.Equal(t, [2]bool{false, false}, p.blocked(), at)
	}
	assert.Positive(t, p.engines[1].Stats().Timeouts)
}

func TestNoiseIsNotTakenForAFirewallOrANarrowPath(t *testing.T) {
	t.Parallel()
	noisy := geoShape
	noisy.loss = 0.03
	for seed := range uint64(40) {
		p := newPathWorld(t, seed, hosts4, gatewayRoute, noisy)
		for i := range 10 {
			p.exchange(time.Duration(i)*5*time.Second, 100, 5000)
		}
		for at := time.Second; at < 70*time.Second; at += time.Second {
			p.runUntil(at)
			require.Equal(t, [2]bool{false, false}, p.blocked(), "seed %d at %v", seed, at)
			require.Equal(t, 1500, p.sender().PathMTU, "seed %d at %v", seed, at)
		}
	}
}

func TestANarrowPathIsNotTakenForAFirewall(t *testing.T) {
	p := newPathWorld(t, 1, hosts4, gatewayRoute, geoShape)
	mtu := 1400
	p.narrow(&mtu, quotesNothing)
	for i := range time.Duration(4) {
		p.exchange(i*2*second, 100, 100_000)
	}
	p.finish()
	assert.Equal(t, [2]bool{false, false}, p.blocked())
}

func TestAFirewallThatShutsWhileTheWindowIsShut(t *testing.T) {
	for _, bothWays := range []bool{false, true} {
		p := newPathWorld(t, 1, hosts4, gatewayRoute, shapeOf(2e6, geoRTT))
		wall := &firewall{open: true}
		p.up.filter = wall.filter
		if bothWays {
			p.down.filter = wall.filter
		}
		s := p.download(0, 3_000_000)
		s.pause, s.pauseAt = 30*second, 500_000
		p.at(20*second, func() { wall.open = false })
		p.finish()
		assert.Less(t, s.endedAt, 2*time.Minute)
	}
}

func TestKeepAlivesOutliveAFirewallThatShuts(t *testing.T) {
	p := newPathWorld(t, 1, hosts4, gatewayRoute, geoShape)
	wall := &firewall{open: true}
	p.up.filter, p.down.filter = wall.filter, wall.filter
	ends := p.connect(0, [2]Options{{KeepAlive: time.Minute}, {}}, &stream{closed: true, length: 100}, &stream{closed: true, length: 100})
	p.at(20*second, func() { wall.open = false })
	p.runUntil(time.Hour)
	assert.Equal(t, Established, ends[0].conn.State())
}

// The peer stands for one that has another dialect, and never falls back.
func TestUnreadableHeadersStopTheOffer(t *testing.T) {
	const idAt, checkedAt = ipv4HeaderLen, ipv4HeaderLen + 4
	for _, damagedAt := range []int{idAt, checkedAt} {
		p := newPathWorld(t, 1, hosts4, gatewayRoute, geoShape)
		p.down.filter = func(packet ip.Packet) ip.Packet {
			if packet.Protocol() == ip.Compressed {
				packet[damagedAt]++
			} else if p.link.Now() > geoRTT {
				return nil
			}
			return packet
		}
		p.connect(0, [2]Options{}, &stream{closed: true}, &stream{length: 10_000})
		p.runUntil(10 * second)
		assert.True(t, p.blocked()[0], damagedAt)
	}
}

// While the peer keeps asking for a segment, no timeout may come to make it go plain.
func TestASegmentThatIsLostTwiceGoesPlain(t *testing.T) {
	p := newPathWorld(t, 1, hosts4, geoRoute, geoShape)
	const victimLength = 777
	dropped := 0
	p.down.filter = func(packet ip.Packet) ip.Packet {
		isVictim := len(packet) > victimLength && len(packet) < safeMTU6
		if isVictim && packet.Protocol() == ip.Compressed {
			dropped++
			return nil
		}
		return packet
	}
	s := &stream{closed: true, length: victimLength}
	ends := p.connect(0, [2]Options{{}, {NoDelay: true}}, &stream{closed: true}, s)
	for at := second; at < 10*second; at += 50 * ms {
		p.at(at, func() {
			s.length += 10
			p.serve(ends[1])
		})
	}
	p.runUntil(15 * second)
	assert.Equal(t, s.length, s.read)
	assert.Equal(t, plainAfter, dropped)
}

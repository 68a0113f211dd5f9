package engine

import (
	"encoding/binary"
	"fmt"
	"net/netip"
	"slices"
	"testing"
	"time"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/model/ip"
)

// tooBig returns a router's message about a packet, of which it quotes that much payload at most.
func tooBig(t testing.TB, p ip.Packet, mtu, payload int) []byte {
	sender, _ := p.Endpoints()
	quoted := p[:min(len(p), p.HeaderLen()+payload)]
	var all []gopacket.SerializableLayer
	if p.IsV6() {
		network := &layers.IPv6{
			Version: 6, HopLimit: 64, NextHeader: layers.IPProtocolICMPv6,
			SrcIP: netip.MustParseAddr("2001:db8::ff").AsSlice(), DstIP: sender.AsSlice(),
		}
		message := &layers.ICMPv6{TypeCode: layers.CreateICMPv6TypeCode(layers.ICMPv6TypePacketTooBig, 0)}
		require.NoError(t, message.SetNetworkLayerForChecksum(network))
		body := append(binary.BigEndian.AppendUint32(nil, uint32(mtu)), quoted...)
		all = append(all, network, message, gopacket.Payload(body))
	} else {
		network := &layers.IPv4{Version: 4, TTL: 64, Protocol: layers.IPProtocolICMPv4, SrcIP: []byte{192, 0, 2, 254}, DstIP: sender.AsSlice()}
		code := layers.CreateICMPv4TypeCode(layers.ICMPv4TypeDestinationUnreachable, layers.ICMPv4CodeFragmentationNeeded)
		all = append(all, network, &layers.ICMPv4{TypeCode: code, Seq: uint16(mtu)}, gopacket.Payload(quoted))
	}
	packet := gopacket.NewSerializeBuffer()
	require.NoError(t, gopacket.SerializeLayers(packet, gopacket.SerializeOptions{FixLengths: true, ComputeChecksums: true}, all...))
	return packet.Bytes()
}

// How much of a packet's payload a router quotes.
const (
	quotesNothing = 0 // it sends no message
	quotesLeast   = 8
	quotesPlenty  = 500
)

// narrow makes the way down drop what is longer than the MTU, which a test may change.
func (p *pathWorld) narrow(mtu *int, quotes int) {
	p.down.filter = func(packet ip.Packet) ip.Packet {
		if len(packet) <= *mtu {
			return packet
		}
		if quotes != quotesNothing {
			message := tooBig(p.t, packet, *mtu, quotes)
			p.at(p.link.Now()+ms, func() { require.NoError(p.t, p.engines[1].Receive(p.link.Now(), message)) })
		}
		return nil
	}
}

func TestThePathMTUIsFound(t *testing.T) {
	t.Parallel()
	routes := map[string]Route{
		"adaptive":     gatewayRoute,
		"rate":         geoRoute,
		"van-jacobson": {Offer: SACK | Timestamps},
	}
	for name, route := range routes {
		for _, hosts := range [][2]netip.Addr{hosts4, hosts6} {
			for _, quotes := range []int{quotesPlenty, quotesLeast, quotesNothing} {
				t.Run(fmt.Sprint(name, hosts[0], quotes), func(t *testing.T) {
					const length = 10_000_000
					mtu := 1400
					p := newPathWorld(t, 1, hosts, route, geoShape)
					p.narrow(&mtu, quotes)
					first, bulk := p.download(0, 20_000), p.download(10*time.Second, length)
					p.download(time.Minute, 4*length)
					p.finish()

					assert.Less(t, first.endedAt, 10*time.Second)
					assert.Less(t, bulk.endedAt, 40*time.Second)
					assert.Less(t, p.resent(), 0.1)
					if quotes == quotesPlenty {
						assert.Less(t, first.endedAt, 3*time.Second)
						assert.Equal(t, mtu, p.sender().PathMTU)
					}
					assert.LessOrEqual(t, p.sender().PathMTU, mtu)
					assert.Greater(t, p.sender().PathMTU, mtu-searchPrecision)
					assert.False(t, p.sender().CompressionBlocked)
				})
			}
		}
	}
}

func TestAPathThatNarrowsAndWidensIsFollowed(t *testing.T) {
	t.Parallel()
	for _, quotes := range []int{quotesPlenty, quotesNothing} {
		for _, narrowest := range []int{1420, 900} {
			mtu, slow := 1500, geoShape
			slow.rate, slow.queue, slow.loss = 300e3, 30_000, 0.01
			p := newPathWorld(t, 1, hosts4, gatewayRoute, slow)
			p.narrow(&mtu, quotes)
			s := p.download(0, withoutEnd)
			p.runUntil(20 * time.Second)
			mtu = narrowest
			assert.Greater(t, p.megabits(2*time.Minute, 3*time.Minute, &s.read)[0], 0.25)
			assert.InDelta(t, narrowest, p.sender().PathMTU, searchPrecision)
			mtu = 1500
			p.runUntil(3*time.Minute + searchAgainAfter)
			assert.Equal(t, 1500, p.sender().PathMTU)
		}
	}
}

func TestAnOutageIsNotTakenForANarrowOrBlockedPath(t *testing.T) {
	t.Parallel()
	for seed := range uint64(5) {
		slow := geoShape
		slow.rate, slow.loss = 2e6, 0.01
		p := newPathWorld(t, seed, hosts4, gatewayRoute, slow)
		p.download(0, withoutEnd)
		p.at(10*time.Second, func() { p.down.loss, p.up.loss = 1, 1 })
		p.at(50*time.Second, func() { p.down.loss, p.up.loss = 0.01, 0.01 })
		for at := time.Second; at < 100*time.Second; at += time.Second {
			p.runUntil(at)
			require.Equal(t, 1500, p.sender().PathMTU, at)
			require.False(t, p.sender().CompressionBlocked || p.engines[0].Routes()[0].CompressionBlocked, at)
		}
		assert.Equal(t, 1500, p.engines[1].routes[0].mtu.size)
		assert.Equal(t, headersPass, p.engines[1].routes[0].headers.trust)
	}
}

func TestATooBigMessageMustQuoteASegmentInFlight(t *testing.T) {
	for _, offer := range []Features{0, Compression} {
		p := newPathWorld(t, 1, hosts4, Route{Offer: offer}, geoShape)
		var last ip.Packet
		p.down.filter = func(packet ip.Packet) ip.Packet {
			last = slices.Clone(packet)
			return packet
		}
		p.download(0, withoutEnd)
		tell := func(packet ip.Packet, mtu int) int {
			require.NoError(t, p.engines[1].Receive(p.link.Now(), tooBig(t, packet, mtu, quotesPlenty)))
			return p.sender().PathMTU
		}
		p.runUntil(2 * time.Second)
		old := last
		p.runUntil(4 * time.Second)
		assert.Equal(t, 1500, tell(old, 1400), "it was acknowledged long ago")
		assert.Equal(t, 1500, tell(last, 68), "too small to believe")
		assert.Equal(t, 1500, tell(last, 9000), "a message never raises it")
		assert.Equal(t, 1400, tell(last, 1400))
		assert.Equal(t, safeMTU6, tell(last, 0), "an old router gives no MTU")
	}
}

// The peer's SNACKs keep asking for data that never reaches it.
func TestNoConnectionOutlivesItsProgress(t *testing.T) {
	t.Parallel()
	for _, route := range []Route{gatewayRoute, geoRoute, {Offer: SNACK}} {
		p := newPathWorld(t, 1, hosts4, route, geoShape)
		mtu := 500
		p.narrow(&mtu, quotesNothing)
		options := Options{GiveUp: 30 * time.Second, NoDelay: true}
		chatter := &stream{length: withoutEnd}
		ends := p.connect(0, [2]Options{{GiveUp: -1}, options}, chatter, &stream{length: 3000})
		p.up.rate = 100e3
		p.runUntil(45 * time.Second)
		assert.ErrorIs(t, ends[1].conn.Err(), ErrStalled, route.Congestion)
		assert.ErrorIs(t, ends[1].conn.Err(), ErrTimeout)
		assert.Less(t, p.engines[1].Stats().ResentOctets, uint64(200_000))
	}
}

func TestShorterPacketsThatPassDoNotHideABlackHole(t *testing.T) {
	for _, size := range []int64{1000, 1300} {
		p := newPathWorld(t, 1, hosts4, gatewayRoute, geoShape)
		mtu := 1400
		p.narrow(&mtu, quotesNothing)
		trickle := &stream{closed: true}
		ends := p.connect(0, [2]Options{{}, {NoDelay: true}}, &stream{closed: true}, trickle)
		for at := 2 * second; at < time.Minute; at += 500 * ms {
			p.at(at, func() {
				trickle.length += size
				p.serve(ends[1])
			})
		}
		s := p.download(5*second, 100_000)
		p.runUntil(20 * second)
		assert.True(t, s.ended, size)
	}
}

func TestALowerMTULetsASegmentIntoASmallWindow(t *testing.T) {
	p := newPathWorld(t, 1, hosts4, gatewayRoute, geoShape)
	s := &stream{closed: true}
	ends := p.connect(0, [2]Options{{}, {NoDelay: true}}, &stream{closed: true}, s)
	p.at(5*second, func() {
		c := ends[1].conn
		c.sndWindow.edge = c.snd.nxt + safeMTU6
		s.length = 5000
		p.serve(ends[1])
		require.True(t, c.windowShut())
		c.route.mtu.onVanishing(c.now(), c.now(), 1500, safeMTU6) // as another connection would
	})
	p.runUntil(20 * second)
	assert.Equal(t, s.length, s.read)
}

func TestABlackHoleIsNotTakenForASlowLink(t *testing.T) {
	for _, length := range []int64{50_000, 100_000, 300_000, 500_000, 1_000_000} {
		p := newPathWorld(t, 1, hosts4, hintedRoute, geoShape)
		mtu := 1400
		p.narrow(&mtu, quotesNothing)
		p.exchange(0, 100, length)
		p.exchange(3*second, 100, 100)
		p.finish()
		assert.Equal(t, hintedRoute.Rate, p.sender().EstimatedRate, length)
	}
}

func TestAProbeThatARouterHasAnsweredIsNotRepeated(t *testing.T) {
	var m pathMTU
	m.configure(1500)
	m.onVanishing(0, 0, 1500, safeMTU6)
	m.onProbeSent(5 * second)
	m.onTooBig(ms, safeMTU6)
	m.onProbeLost(second, 1500)
	assert.Zero(t, m.probeLength(time.Minute))
	assert.Equal(t, 1500, m.probeLength(time.Hour))
}

package engine

import (
	"net/netip"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/internal/app/linksim"
	"github.com/perigee-hdl/perigee/model/compress"
	"github.com/perigee-hdl/perigee/model/scps"
)

var (
	peerPrefix  = netip.PrefixFrom(hosts4[1], 32)
	otherPeer   = netip.MustParseAddr("192.0.2.3")
	otherPrefix = netip.PrefixFrom(otherPeer, 32)
)

func network(prefix string, peer netip.Addr) Network {
	return Network{Prefix: netip.MustParsePrefix(prefix), Peer: peer}
}

func TestARouteWinsOverNetworksAndThenTheLongestPrefix(t *testing.T) {
	wide := netip.MustParsePrefix("198.51.100.0/24")
	e := newRig(t, Config{
		Routes: []Route{{Prefix: otherPrefix}, {Prefix: wide}},
		Networks: []Network{
			network("10.1.2.3/16", otherPeer), network("10.0.0.0/8", hosts4[1]),
			network("198.51.100.7/32", otherPeer), network("2001:db8:5::/48", otherPeer),
		},
	}, Route{}).e
	for to, want := range map[string]netip.Prefix{
		"10.1.0.1": otherPrefix, "10.2.0.1": peerPrefix, "198.51.100.7": wide, "2001:db8:5::1": otherPrefix,
	} {
		assert.Equal(t, want, e.route(netip.MustParseAddr(to)).Prefix, to)
	}
	assert.Nil(t, e.route(netip.MustParseAddr("11.0.0.1")))
}

func TestSetRoutesChangesNothingOnAnError(t *testing.T) {
	e := newRig(t, Config{}, Route{}).e
	before := e.Routes()
	good := []Route{{Prefix: peerPrefix, Rate: 1e6}, {Prefix: otherPrefix}}
	for want, err := range map[string]error{
		"required":    e.SetRoutes(nil, nil),
		"given twice": e.SetRoutes(slices.Concat(good, good), nil),
		"the MTU":     e.SetRoutes([]Route{good[0], {Prefix: otherPrefix, MTU: 1}}, nil),
		"no prefix":   e.SetRoutes(good, []Network{{Peer: otherPeer}}),
		"no route":    e.SetRoutes(good, []Network{network("10.0.0.0/8", hosts6[1])}),
		"two routes":  e.SetRoutes(good, []Network{network("10.0.0.0/8", otherPeer), network("10.0.0.0/8", hosts4[1])}),
	} {
		assert.ErrorContains(t, err, want)
	}
	assert.Equal(t, before, e.Routes())
}

func TestANewRateAppliesToAnOpenConnection(t *testing.T) {
	route := geoRoute
	route.Prefix = peerPrefix
	w := symmetric(t, Config{}, route, linksim.Channel{Delay: 300 * ms, Rate: 20e6})
	s := endless(w, Options{})
	route.Rate = 5e6
	w.at(3*time.Second, func() { require.NoError(t, w.engines[0].SetRoutes([]Route{route}, nil)) })
	assert.InDelta(t, 0.98, goodput(w, s, route.Rate, 4*time.Second, 8*time.Second), 0.02)
}

func TestAConnectionKeepsTheSettingsThatItBeganWith(t *testing.T) {
	r := newRig(t, Config{}, Route{Offer: SNACK | Timestamps | ECN})
	first := r.dial(Options{})
	changed := Route{Prefix: peerPrefix, MTU: 576, Dialect: compress.MITRE, Congestion: Vegas}
	require.NoError(t, r.e.SetRoutes([]Route{changed}, nil))
	_, again := r.next()
	assert.Equal(t, first.flags, again[0].flags)
	for _, kind := range []byte{kindMSS, scps.KindCapabilities} {
		assert.Equal(t, options(first, kind), options(again[0], kind))
	}
	assert.Equal(t, Vegas, r.c.Info().Congestion, "which needs no agreement")
}

func TestARouteThatIsLeftOutServesItsConnectionsToTheEnd(t *testing.T) {
	r := opened(t, Route{}, Options{})
	require.NoError(t, r.e.SetRoutes([]Route{{Prefix: otherPrefix}}, nil))
	assert.Len(t, r.e.Routes(), 1)
	_, err := r.e.Dial(netip.AddrPort{}, r.remote, Options{})
	require.ErrorIs(t, err, ErrNoRoute)
	assert.NoError(t, r.e.SetAvailability(hosts4[1], Up))

	assert.Len(t, r.send(1), 1)
	r.in(seg{ack: rigUnit})
	assert.Zero(t, r.c.Info().Unacknowledged)

	r.c.Abort()
	for range resetCopies - 1 {
		r.out()
		assert.Len(t, r.e.routes, 1)
		_, all := r.next()
		assert.EqualValues(t, scps.RST|scps.ACK, all[0].flags)
	}
	r.in(seg{flags: scps.SYN, seq: -1})
	assert.EqualValues(t, 1, r.e.Stats().Foreign)
}

func TestARouteThatIsListedAgainHasItsConnections(t *testing.T) {
	r := opened(t, Route{}, Options{})
	require.NoError(t, r.e.SetRoutes([]Route{{Prefix: otherPrefix}}, nil))
	require.NoError(t, r.e.SetRoutes([]Route{{Prefix: peerPrefix}}, nil))
	assert.Equal(t, []*route{r.c.route}, r.e.routes)
}

package engine

import (
	"net/netip"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/scps"
)

// Hosts on the ground: one beside the engine, one in the network behind its peer, and one in neither.
var (
	nearHost = netip.MustParseAddrPort("10.1.0.5:80")
	farHost  = netip.MustParseAddrPort("10.2.0.5:4000")
	stranger = netip.MustParseAddrPort("10.3.0.5:4000")
)

// groundRig plays farHost, whose packets are addressed to nearHost.
func groundRig(t *testing.T, transparent bool) *rig {
	r := newRig(t, Config{Transparent: transparent, Networks: []Network{network("10.2.0.0/16", hosts4[1])}}, Route{})
	r.own, r.remote = nearHost, farHost
	return r
}

func TestWhatIsClaimed(t *testing.T) {
	peer, own := netip.AddrPortFrom(hosts4[1], 4000), netip.AddrPortFrom(hosts4[0], 80)
	connected := netip.AddrPortFrom(farHost.Addr(), 4001)
	tcp := func(from, to netip.AddrPort, s seg) []byte { return (&rig{remote: from, own: to}).packet(s) }
	compressed := func(from, to netip.AddrPort) []byte {
		return wrap(from.Addr(), to.Addr(), 0, ip.Compressed, make([]byte, 8))
	}
	icmp := func(kind byte, quoted []byte) []byte {
		return wrap(stranger.Addr(), nearHost.Addr(), 0, protocolICMPv4, slices.Concat([]byte{kind, 0, 0, 0, 0, 0, 0, 0}, quoted))
	}
	const echoRequest, udp = 8, 17
	request := seg{flags: scps.SYN, options: withSNACK}
	for name, c := range map[string]struct {
		packet []byte
		want   bool
	}{
		"TCP from the peer":           {tcp(peer, nearHost, seg{}), true},
		"UDP from the peer":           {wrap(peer.Addr(), nearHost.Addr(), 0, udp, make([]byte, 8)), false},
		"compressed, from a network":  {compressed(farHost, nearHost), true},
		"compressed, from a stranger": {compressed(stranger, nearHost), false},
		"a connection's segment":      {tcp(connected, nearHost, seg{}), true},
		"another segment":             {tcp(farHost, nearHost, seg{}), false},
		"an SCPS SYN":                 {tcp(farHost, nearHost, request), true},
		"a stranger's SCPS SYN":       {tcp(stranger, nearHost, request), false},
		"an SCPS SYN with ACK":        {tcp(farHost, nearHost, seg{flags: scps.SYN | scps.ACK, options: withSNACK}), false},
		"a plain SYN":                 {tcp(farHost, nearHost, seg{flags: scps.SYN, options: withMSS}), false},
		"an error for a connection":   {icmp(icmp4Unreachable, tcp(nearHost, connected, seg{})), true},
		"an error that is cut short":  {icmp(icmp4Unreachable, tcp(nearHost, connected, seg{})[:22]), false},
		"an echo request":             {icmp(echoRequest, tcp(nearHost, connected, seg{})), false},
		"an error for other TCP":      {icmp(icmp4Unreachable, tcp(nearHost, farHost, seg{})), false},
		"an error, compressed":        {icmp(icmp4Unreachable, compressed(nearHost, farHost)), true},
		"an error, for a stranger":    {icmp(icmp4Unreachable, compressed(nearHost, stranger)), false},
		"not IP":                      {[]byte{0x45}, false},
	} {
		t.Run(name, func(t *testing.T) {
			opaque := groundRig(t, false)
			assert.False(t, opaque.e.Claims(c.packet))
			assert.True(t, opaque.e.Claims(tcp(stranger, own, seg{})))

			r := groundRig(t, true)
			r.remote = connected
			r.dial(Options{})
			assert.Equal(t, c.want, r.e.Claims(c.packet))
			if !c.want {
				require.NoError(t, r.e.Receive(0, c.packet))
				assert.EqualValues(t, 1, r.e.Stats().Foreign)
				r.quiet()
			}
		})
	}
}

// I-PEP 3.2.1.
func TestASYNMayBeAddressedToTheUltimateDestination(t *testing.T) {
	r := groundRig(t, true)
	r.accept(Options{}, seg{flags: scps.SYN, seq: -1, options: withSNACK})
	assert.Equal(t, nearHost, r.c.Info().Local)
	r.write(1)
	p, err := r.e.Transmit(r.now, nil)
	require.NoError(t, err)
	from, to := socketsOf(p)
	assert.Equal(t, pair{nearHost, farHost}, pair{from, to})

	r.own = netip.MustParseAddrPort("224.0.0.1:80")
	r.in(seg{flags: scps.SYN, seq: -1, options: withSNACK})
	assert.EqualValues(t, 1, r.e.Stats().Foreign, "not a host")
}

func TestOnlyATransparentEngineDialsFromAnotherAddress(t *testing.T) {
	anyPort := netip.AddrPortFrom(nearHost.Addr(), 0)
	_, err := groundRig(t, false).e.Dial(anyPort, farHost, Options{})
	require.ErrorIs(t, err, ErrNoRoute)

	e := groundRig(t, true).e
	c, err := e.Dial(anyPort, farHost, Options{})
	require.NoError(t, err)
	assert.Equal(t, nearHost.Addr(), c.Info().Local.Addr())
	assert.NotZero(t, c.Info().Local.Port())
	for _, bad := range []string{"224.0.0.1:0", "[2001:db8::1]:0"} {
		_, err = e.Dial(netip.MustParseAddrPort(bad), farHost, Options{})
		assert.ErrorIs(t, err, ErrNoRoute, bad)
	}
}

func TestTheDSCPMarksEveryPacket(t *testing.T) {
	const expedited, assured = 46, 10
	r := newRig(t, Config{}, Route{AckEvery: 1})
	syn := seg{flags: scps.SYN, seq: -1, options: withMSS, class: assured << 2}
	sent := []seg{r.accept(Options{DSCP: expedited, Precedence: 2}, syn)}
	assert.EqualValues(t, assured, r.c.Info().DSCP)
	r.in(seg{length: 1})
	sent = append(sent, r.one(), r.send(1)[0])
	r.c.Abort()
	for _, s := range append(sent, r.one()) {
		assert.EqualValues(t, expedited<<2, s.class, "flags %#x", s.flags)
	}
	_, err := r.e.Dial(netip.AddrPort{}, r.remote, Options{DSCP: 64})
	assert.ErrorContains(t, err, "DSCP")
}

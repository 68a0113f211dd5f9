package engine

import (
	"io"
	"net/netip"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/internal/app/linksim"
	"github.com/perigee-hdl/perigee/model/checksum"
	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/ipep"
	"github.com/perigee-hdl/perigee/model/scps"
)

var target = netip.MustParseAddrPort("198.51.100.7:443")

func TestTheSYNOffersEverything(t *testing.T) {
	r := newRig(t, Config{}, Route{Offer: offerable})
	syn := r.dial(Options{Target: target, BestEffort: &BestEffort{}})
	assert.EqualValues(t, scps.SYN|scps.ECE|scps.CWR, syn.flags)
	assert.Equal(t, []byte{2, 4, 5, 0xb4}, options(syn, 2))
	assert.Equal(t, []byte{3, 3, 7}, options(syn, 3), "4 MiB is over 65,535 << 6")
	assert.Equal(t, withSACK, options(syn, 4))
	assert.Len(t, options(syn, 8), 10)
	assert.Equal(t, []byte{20, 4, 0xf0, 1, 20, 10, 100, 0x4a, 1, 0xbb, 198, 51, 100, 7}, options(syn, 20))
}

func TestAPeerWithoutSCPSGetsPlainTCP(t *testing.T) {
	r := newRig(t, Config{}, Route{Offer: offerable})
	r.dial(Options{BestEffort: &BestEffort{}})
	r.in(seg{flags: scps.SYN | scps.ACK, seq: -1})
	ack := r.one()
	assert.Equal(t, seg{flags: scps.ACK, window: 65535, options: []byte{}, data: []byte{}, protocol: ip.TCP}, ack)
	assert.Zero(t, r.c.Info().Features)
	assert.Equal(t, 536, r.c.Info().Unit)
	assert.Zero(t, r.e.Stats().Contexts)
	_, err := r.c.WriteRecord([]byte{1})
	assert.ErrorIs(t, err, ErrNoSCPS)

	r = newRig(t, Config{}, Route{Offer: offerable})
	answer := r.accept(Options{}, seg{flags: scps.SYN, seq: -1, options: withSACK})
	assert.Equal(t, []byte{2, 4, 5, 0xb4, 4, 2, 0, 1}, answer.options, "only what was offered")
}

func TestATargetNeedsAnSCPSPeer(t *testing.T) {
	r := newRig(t, Config{}, Route{})
	r.dial(Options{Target: target})
	r.write(10)
	r.in(seg{flags: scps.SYN | scps.ACK, seq: -1})
	assert.EqualValues(t, scps.RST|scps.ACK, r.one().flags)
	assert.ErrorIs(t, r.c.Err(), ErrNoSCPS)
}

func TestOptionDataIsReadAndTakesNoSequenceSpace(t *testing.T) {
	o := ipep.Options{HasCapabilities: true, Target: target}
	header, data, err := o.Append(slices.Repeat([]byte{scps.KindNOP}, 28))
	require.NoError(t, err)
	require.NotEmpty(t, data)
	r := newRig(t, Config{}, Route{})
	assert.Zero(t, r.accept(Options{}, seg{flags: scps.SYN, seq: -1, options: header, data: data}).ack)
	assert.Equal(t, target, r.c.Info().Target)

	r = newRig(t, Config{}, Route{})
	r.in(seg{flags: scps.SYN, seq: -1, options: header, data: data[:len(data)-1]}, seg{flags: scps.SYN, options: []byte{20, 3, 0}})
	assert.Nil(t, r.e.Ready())
	assert.EqualValues(t, 2, r.e.Stats().InErrs)
}

func TestRefusals(t *testing.T) {
	r := newRig(t, Config{Connections: 1}, Route{})
	r.in(seg{flags: scps.SYN, seq: -1})
	r.quiet()
	c := r.e.Ready()
	_, err := c.Write([]byte{1})
	assert.ErrorIs(t, err, ErrState)
	_, err = r.e.Dial(netip.AddrPort{}, r.remote, Options{})
	assert.ErrorIs(t, err, ErrBusy)

	r.remote = netip.AddrPortFrom(r.remote.Addr(), 4001)
	r.in(seg{flags: scps.SYN, seq: 9})
	assert.EqualValues(t, 10, r.one().ack)
	assert.EqualValues(t, 1, r.e.Stats().Refused)
	r.in(seg{ack: 77}, seg{flags: scps.RST})
	assert.Equal(t, []int64{77}, starts(r.out()), "a stray gets a reset, unless it is one")

	c.Abort()
	assert.EqualValues(t, scps.RST|scps.ACK, r.one().flags)
	assert.ErrorIs(t, c.Accept(Options{}), ErrAborted)
	requireEmpty(t, r.e)

	r.dial(Options{})
	r.in(seg{flags: scps.RST}, seg{flags: scps.RST | scps.ACK, ack: 1})
	assert.NoError(t, r.c.Err(), "neither acknowledges the SYN")
	r.in(seg{flags: scps.RST | scps.ACK})
	assert.ErrorIs(t, r.c.Err(), ErrRefused)
}

func TestStrangersAreIgnored(t *testing.T) {
	r := newRig(t, Config{}, Route{})
	own := r.own
	r.own = netip.MustParseAddrPort("192.0.2.9:80")
	r.in(seg{flags: scps.SYN})
	r.own, r.remote = own, netip.MustParseAddrPort("192.0.2.3:4000")
	r.in(seg{flags: scps.SYN})
	r.quiet()
	assert.Nil(t, r.e.Ready())
	assert.EqualValues(t, 2, r.e.Stats().Foreign)
	for _, to := range []string{"192.0.2.3:1", "224.0.0.1:1", "192.0.2.2:0"} {
		_, err := r.e.Dial(netip.AddrPort{}, netip.MustParseAddrPort(to), Options{})
		assert.ErrorIs(t, err, ErrNoRoute, to)
	}
}

func TestASYNBacksOffAndGivesUp(t *testing.T) {
	r := newRig(t, Config{}, Route{RTT: 600 * ms})
	r.dial(Options{GiveUp: 5 * time.Second})
	for _, want := range []time.Duration{900 * ms, 1800 * ms, 2300 * ms, 900 * ms} {
		wait, all := r.next()
		assert.Equal(t, want, wait)
		assert.Equal(t, []int64{-1}, starts(all))
	}
	r.now += time.Minute
	r.quiet()
	assert.ErrorIs(t, r.c.Err(), ErrTimeout)
	assert.EqualValues(t, 1, r.e.Stats().AttemptFails)
	requireEmpty(t, r.e)
}

func TestBothEndsOpenAndCloseAtOnce(t *testing.T) {
	w := symmetric(t, Config{}, Route{Offer: offerable}, linksim.Channel{Delay: 10 * ms})
	streams := [2]*stream{{key: 1, length: 5000}, {key: 2, length: 5000}}
	var apps [2]*app
	for i, e := range w.engines {
		c, err := e.Dial(netip.AddrPortFrom(w.hosts[i], 7), netip.AddrPortFrom(w.hosts[1-i], 7), Options{})
		require.NoError(t, err)
		apps[i] = &app{conn: c, out: streams[i], in: streams[1-i]}
		w.apps[c] = apps[i]
	}
	w.pairs = append(w.pairs, apps)
	w.runUntil(time.Second)
	for _, a := range apps {
		assert.Equal(t, TimeWait, a.conn.State())
		assert.Equal(t, offerable&^ECN|Decompression|WindowScale|SCPS, a.conn.Info().Features)
	}
	w.finish()
}

func TestClosing(t *testing.T) {
	r := opened(t, Route{}, Options{})
	require.NoError(t, r.c.CloseWrite())
	assert.ErrorIs(t, r.c.CloseWrite(), ErrState)
	assert.EqualValues(t, scps.FIN|scps.ACK, r.one().flags)
	assert.Equal(t, FinWait1, r.c.State())
	r.in(seg{ack: 1, length: 5})
	assert.Equal(t, FinWait2, r.c.State())
	r.in(seg{flags: scps.FIN, seq: 5, ack: 1})
	assert.EqualValues(t, 6, r.one().ack)
	assert.Equal(t, TimeWait, r.c.State())
	assert.Equal(t, 1, r.e.Stats().Connections, "its data is still held")
	got, _ := r.read()
	assert.Equal(t, content(0, 0, 5), got)
	_, err := r.read()
	assert.Equal(t, io.EOF, err)

	r.now += 59 * time.Second
	r.in(seg{flags: scps.FIN, seq: 5, ack: 1})
	assert.EqualValues(t, 6, r.one().ack, "a repeated FIN is answered")
	r.in(seg{flags: scps.SYN, seq: 3})
	assert.EqualValues(t, scps.ACK, r.one().flags, "an old SYN")
	r.in(seg{flags: scps.SYN, seq: 100})
	assert.Equal(t, Closed, r.c.State())
	assert.NoError(t, r.c.Err())

	r = opened(t, Route{}, Options{})
	r.in(seg{flags: scps.FIN})
	assert.Equal(t, CloseWait, r.c.State())
	r.write(3)
	require.NoError(t, r.c.CloseWrite())
	assert.Equal(t, []int64{0, 3}, starts(r.out()))
	assert.Equal(t, LastAck, r.c.State())
	r.in(seg{seq: 1, ack: 4})
	assert.Equal(t, Closed, r.c.State())
	requireEmpty(t, r.e)
}

func TestACutStreamNeverLooksComplete(t *testing.T) {
	r := opened(t, Route{}, Options{})
	r.in(seg{length: 10}, seg{flags: scps.FIN, seq: 20, length: 5}, seg{flags: scps.FIN, seq: 10})
	assert.Equal(t, Established, r.c.State(), "a FIN below data is false")
	r.out()
	r.in(seg{flags: scps.RST, seq: 11})
	assert.EqualValues(t, 10, r.one().ack, "an inexact reset is challenged")
	r.in(seg{flags: scps.RST, seq: 1 << 30}, seg{flags: scps.SYN, seq: 10})
	assert.NoError(t, r.c.Err())
	r.in(seg{flags: scps.RST, seq: 10})
	_, err := r.read()
	assert.ErrorIs(t, err, ErrReset)
	assert.EqualValues(t, 1, r.e.Stats().EstabResets)
	requireEmpty(t, r.e)
}

func TestAnAbortIsToldThreeTimes(t *testing.T) {
	r := opened(t, Route{}, Options{})
	r.send(1)
	r.c.Abort()
	resets := r.out()
	for range 2 {
		_, more := r.next()
		resets = append(resets, more...)
	}
	assert.Equal(t, []int64{1000, 1000, 1000}, starts(resets))
	assert.EqualValues(t, 3, r.e.Stats().OutRsts)
	requireEmpty(t, r.e)
}

func TestPrecedenceIsRaisedOrRefused(t *testing.T) {
	syn := seg{flags: scps.SYN, seq: -1, class: 5 << 5}
	for limit, want := range map[uint8]uint8{0: 3, 10: 10} {
		r := newRig(t, Config{Precedence: 3, MaxPrecedence: limit}, Route{})
		assert.Equal(t, want/2<<5, r.accept(Options{}, syn).class)
		assert.Equal(t, want, r.c.Info().Precedence)
	}
	r := newRig(t, Config{MaxPrecedence: 9}, Route{})
	r.in(syn)
	assert.ErrorIs(t, r.e.Ready().Accept(Options{}), ErrPrecedence)
	assert.NotZero(t, r.one().flags&scps.RST)

	r.dial(Options{})
	syn.flags |= scps.ACK
	r.in(syn)
	assert.ErrorIs(t, r.c.Err(), ErrPrecedence)
}

func TestICMPErrors(t *testing.T) {
	r := newRig(t, Config{}, Route{})
	report := func(kind, code uint8, seq int64) {
		h := scps.TCP{SrcPort: r.own.Port(), DstPort: r.remote.Port(), Seq: r.base + uint32(seq)}
		m := append([]byte{kind, code, 0, 0, 0, 0, 0, 0}, wrap(r.own.Addr(), r.remote.Addr(), 0, ip.TCP, h.Append(nil))[:28]...)
		sum := ^checksum.Sum(m, 0)
		m[2], m[3] = byte(sum>>8), byte(sum)
		require.NoError(t, r.e.Receive(r.now, wrap(netip.MustParseAddr("203.0.113.1"), r.own.Addr(), 0, 1, m)))
	}
	r.dial(Options{})
	report(3, 3, 5000)
	report(4, 0, -1)
	assert.NoError(t, r.c.Info().Trouble, "a wrong sequence number, and Source Quench")
	report(11, 0, -1)
	assert.ErrorContains(t, r.c.Info().Trouble, "time exceeded")
	assert.NoError(t, r.c.Err())
	report(3, 3, -1)
	assert.ErrorIs(t, r.c.Err(), ErrUnreachable)

	r = opened(t, Route{}, Options{})
	r.send(1)
	report(3, 3, 0)
	report(3, 4, 0)
	assert.ErrorContains(t, r.c.Info().Trouble, "MTU")
	r.in(seg{ack: 1000})
	assert.NoError(t, r.c.Info().Trouble)
	assert.NoError(t, r.c.Err())
}

func TestBadSettingsAreNamed(t *testing.T) {
	for want, change := range map[string]func(*Config, *Route){
		"no seed":                                func(c *Config, _ *Route) { c.Seed = [32]byte{} },
		"1024 connections need at least":         func(c *Config, _ *Route) { c.Memory = 1 << 20 },
		"224.0.0.1 is not the address":           func(c *Config, _ *Route) { c.Addresses[0] = netip.MustParseAddr("224.0.0.1") },
		"192.0.2.2/32: it is given twice":        func(c *Config, r *Route) { c.Routes = append(c.Routes, *r) },
		"rate control needs a rate":              func(_ *Config, r *Route) { r.Congestion = RateControl },
		"the MTU is 9217; it must be from 128":   func(_ *Config, r *Route) { r.MTU = MaxMTU + 1 },
		"the long SNACK needs the short one too": func(_ *Config, r *Route) { r.Offer = LongSNACK },
		"best-effort cannot be offered":          func(_ *Config, r *Route) { r.Offer = BestEffortService },
	} {
		c := newRig(t, Config{}, Route{}).e.config
		route := c.Routes[0]
		c.Routes = nil
		change(&c, &route)
		c.Routes = append(c.Routes, route)
		_, err := New(c)
		assert.ErrorContains(t, err, want)
	}
	r := newRig(t, Config{}, Route{})
	for want, o := range map[string]Options{
		"needs rate control": {Copies: 2}, "not IPv4": {Target: netip.MustParseAddrPort("[::1]:1")},
		"threshold is 101": {BestEffort: &BestEffort{Threshold: 101}}, "precedence is 16": {Precedence: 16},
	} {
		_, err := r.e.Dial(r.own, r.remote, o)
		assert.ErrorContains(t, err, want)
	}
}

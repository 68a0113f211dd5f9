package config

import (
	"encoding/binary"
	"log/slog"
	"net/netip"
	"strings"
	"testing"
	"time"
	"unicode/utf16"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/internal/app/gateway/policy"
	"github.com/perigee-hdl/perigee/model/compress"
	"github.com/perigee-hdl/perigee/model/scps/engine"
)

// least ends inside its peer, so that more can be added at any depth.
const least = `version: 1
endpoint: {address: 10.99.0.1}
peers:
  hub:
    address: 10.99.0.2
`

// everyKey leaves nothing at its default.
const everyKey = `version: 1
endpoint:
  address: [10.99.0.1, "2001:db8::1"]
  port: 5200
  tun: sat0
  table: 77
device: pci:0000:03:00.0
offload:
  check: false
  timeout: 3s
peers:
  hub:
    address: [10.99.0.2, "2001:db8::3"]
    port: 5300
    networks: [10.2.0.0/16, 10.3.0.7, "2001:db8:2::/48"]
    target-address: false
    client-address: true
    probe: 5s
    bypass: false
    link:
      rate: 1.5M
      overhead: 14
      burst: 20ms
      rtt: 600ms
      mtu: 9000
      congestion: rate
      loss: corruption
      peer-congestion: rate
      ack-every: 7
      ack-delay: 50ms
      snack: false
      sack: false
      compression: false
      ecn: true
      timestamps: true
      dialect: mitre
      send-buffer: 1Mi
      receive-buffer: 2Mi
      keep-alive: 30s
      give-up: 1h
  ship:
    address: 2001:db8::2
    link:
      long-snack: true
intercept: [127.0.0.1:5001, "[::1]:5001"]
forwards:
  - listen: 127.0.0.1:8080
    peer: hub
    target: 10.2.0.10:80
  - listen: "[::1]:8443"
    peer: ship
    service: 443
services:
  - port: 22
    target: "[2001:db8:1::5]:2222"
allow:
  - 10.1.0.0/24
  - network: 10.1.1.0/24
    ports: [22, 8000-8099]
limits:
  connections: 100
  memory: 32Mi
  socket-buffer: 64Ki
  connect: 4s
  half-closed: 30s
  drain: 0s
metrics: 0.0.0.0:9200
log:
  level: debug
  format: json
`

var (
	addr   = netip.MustParseAddr
	at     = netip.MustParseAddrPort
	prefix = netip.MustParsePrefix
)

const profile = engine.SNACK | engine.SACK | engine.Compression | engine.ECN | engine.Timestamps

func parse(t *testing.T, file string) *Config {
	t.Helper()
	c, err := Parse("site.yaml", []byte(file))
	require.NoError(t, err)
	c.places = nil // they differ with the spelling
	return c
}

func TestEveryKeyReachesItsField(t *testing.T) {
	hub := &Peer{
		Name: "hub", Addresses: []netip.Addr{addr("10.99.0.2"), addr("2001:db8::3")}, Port: 5300,
		Networks:      []netip.Prefix{prefix("10.2.0.0/16"), prefix("10.3.0.7/32"), prefix("2001:db8:2::/48")},
		ClientAddress: true, Probe: 5 * time.Second,
		Route: engine.Route{
			Prefix: prefix("10.99.0.2/32"), Offer: engine.ECN | engine.Timestamps, Dialect: compress.MITRE, MTU: 9000,
			Rate: 1_500_000, Overhead: 14, Burst: 20 * time.Millisecond, SendBuffer: 1 << 20, ReceiveBuffer: 2 << 20,
			Congestion: engine.RateControl, LossIsCorruption: true, RTT: 600 * time.Millisecond, AckEvery: 7, AckDelay: 50 * time.Millisecond,
		},
		Options: engine.Options{NoDelay: true, KeepAlive: 30 * time.Second, GiveUp: time.Hour},
	}
	ship := &Peer{
		Name: "ship", Addresses: []netip.Addr{addr("2001:db8::2")}, Port: 5105, TargetAddress: true, Bypass: true, Probe: 3 * time.Second,
		Route:   engine.Route{Prefix: prefix("2001:db8::2/128"), Offer: profile | engine.LongSNACK, Dialect: compress.IPEP, MTU: 1500, Congestion: engine.Adaptive},
		Options: engine.Options{NoDelay: true, KeepAlive: time.Minute, GiveUp: 5 * time.Minute},
	}
	c := parse(t, everyKey)
	assert.Equal(t, &Config{
		Endpoint:  Endpoint{Addresses: []netip.Addr{addr("10.99.0.1"), addr("2001:db8::1")}, Port: 5200, TUN: "sat0", Table: 77},
		Device:    Device{URI: "pci:0000:03:00.0", Timeout: 3 * time.Second},
		Peers:     []*Peer{hub, ship},
		Intercept: []netip.AddrPort{at("127.0.0.1:5001"), at("[::1]:5001")},
		Forwards: []Forward{
			{Listen: at("127.0.0.1:8080"), Peer: hub, Port: 5300, Target: at("10.2.0.10:80")},
			{Listen: at("[::1]:8443"), Peer: ship, Port: 443},
		},
		Services: map[uint16]netip.AddrPort{22: at("[2001:db8:1::5]:2222")},
		Allow: []policy.Rule{
			{Network: prefix("10.1.0.0/24")},
			{Network: prefix("10.1.1.0/24"), Ports: []policy.Ports{{First: 22, Last: 22}, {First: 8000, Last: 8099}}},
		},
		Limits:  Limits{Connections: 100, Memory: 32 << 20, SocketBuffer: 64 << 10, Connect: 4 * time.Second, HalfClosed: 30 * time.Second},
		Metrics: at("0.0.0.0:9200"),
		Log:     Log{Level: slog.LevelDebug, JSON: true},
	}, c)

	assert.Equal(t, 9000, c.MTU())
	assert.Equal(t, profile|engine.LongSNACK, c.Offer())
	assert.Same(t, c.Peers[0], c.PeerFor(addr("10.3.0.7")))
	assert.Nil(t, c.PeerFor(addr("10.3.0.8")))
}

func TestCompressionIsOffByDefaultForMITRE(t *testing.T) {
	for link, compresses := range map[string]bool{"dialect: ipep": true, "dialect: mitre": false, "dialect: mitre, compression: true": true} {
		c := parse(t, "version: 1\nendpoint: {address: 10.99.0.1}\npeers: {hub: {address: 10.99.0.2, link: {"+link+"}}}\n")
		assert.Equal(t, compresses, c.Peers[0].Route.Offer&engine.Compression != 0, link)
	}
}

func TestDefaults(t *testing.T) {
	assert.Equal(t, &Config{
		Endpoint: Endpoint{Addresses: []netip.Addr{addr("10.99.0.1")}, Port: 5105, TUN: "perigee0", Table: 5105},
		Device:   Device{URI: "model", Check: true, Timeout: 2 * time.Second},
		Peers: []*Peer{{
			Name: "hub", Addresses: []netip.Addr{addr("10.99.0.2")}, Port: 5105, TargetAddress: true, Bypass: true, Probe: 3 * time.Second,
			Route:   engine.Route{Prefix: prefix("10.99.0.2/32"), Offer: profile, Dialect: compress.IPEP, MTU: 1500, Congestion: engine.Adaptive},
			Options: engine.Options{NoDelay: true, KeepAlive: time.Minute, GiveUp: 5 * time.Minute},
		}},
		Services: map[uint16]netip.AddrPort{},
		Limits: Limits{
			Connections: 2048, Memory: 256 << 20, SocketBuffer: 256 << 10,
			Connect: 10 * time.Second, HalfClosed: 2 * time.Minute, Drain: 10 * time.Second,
		},
		Metrics: at("127.0.0.1:9105"),
		Log:     Log{Level: slog.LevelInfo},
	}, parse(t, least))
}

func TestDefaultsThatTheEndpointFillsIn(t *testing.T) {
	route := func(link string) engine.Route {
		e, err := newEngine(parse(t, least+"    link: {"+link+"}"))
		require.NoError(t, err)
		return e.Routes()[0].Route
	}
	r := route("")
	assert.Equal(t, 10*time.Millisecond, r.Burst)
	assert.Equal(t, 100*time.Millisecond, r.AckDelay)
	assert.Equal(t, 2, r.AckEvery)
	assert.Equal(t, [2]int{16 << 20, 16 << 20}, [2]int{r.SendBuffer, r.ReceiveBuffer})
	r = route("congestion: vegas")
	assert.Equal(t, [2]int{4 << 20, 4 << 20}, [2]int{r.SendBuffer, r.ReceiveBuffer})
	r = route("rate: 80M, rtt: 500ms")
	assert.Equal(t, [2]int{25e6, 25e6}, [2]int{r.SendBuffer, r.ReceiveBuffer})
}

func TestDefaultsThatFollowOtherKeys(t *testing.T) {
	link := func(keys string) engine.Route { return parse(t, least+"    link: {"+keys+"}").Peers[0].Route }
	assert.Equal(t, 32, link("peer-congestion: rate").AckEvery)
	assert.Equal(t, 8, link("peer-congestion: adaptive").AckEvery)
	assert.Equal(t, profile&^engine.ECN, link("congestion: van-jacobson").Offer)
	assert.Equal(t, profile&^(engine.ECN|engine.Timestamps), link("congestion: vegas").Offer)
	assert.Equal(t, profile&^(engine.ECN|engine.Timestamps), link("congestion: rate, rate: 1M").Offer)
	assert.Equal(t, 16000*128<<10, parse(t, least+"limits: {connections: 16000}").Limits.Memory)
}

func TestTheEndpointKnowsOnlyTheNetworksThatASYNIsAddressedTo(t *testing.T) {
	const file = `version: 1
endpoint: {address: [10.99.0.1, "2001:db8::1"]}
peers:
  hub:
    address: [10.99.0.2, "2001:db8::2"]
    networks: [10.2.0.0/16, "2001:db8:2::/48"]
`
	behindHub := func(p string) engine.Network { return engine.Network{Prefix: prefix(p), Peer: addr("10.99.0.2")} }
	second, ipv4, ipv6 := behindHub("2001:db8::2/128"), behindHub("10.2.0.0/16"), behindHub("2001:db8:2::/48")
	assert.Equal(t, []engine.Network{second, ipv6}, parse(t, file).Engine().Networks)
	for _, key := range []string{"target-address: false", "client-address: true"} {
		assert.Equal(t, []engine.Network{second, ipv4, ipv6}, parse(t, file+"    "+key).Engine().Networks, key)
	}
}

func TestAReloadKeepsWhatNeedsARestart(t *testing.T) {
	running, next := parse(t, least), parse(t, everyKey)
	assert.Empty(t, parse(t, least).KeepFixed(running))
	assert.Equal(t, []string{
		"endpoint.address", "endpoint.tun", "endpoint.table", "device", "offload.check", "offload.timeout",
		"limits.connections", "limits.memory", "metrics", "log.format",
	}, next.KeepFixed(running))
	assert.Empty(t, next.KeepFixed(running))
	assert.Equal(t, 30*time.Second, next.Limits.HalfClosed)
	assert.ErrorContains(t, next.CheckFamilies(), "2001:db8::3/128 of the peer hub needs the new endpoint.address")
	assert.NoError(t, running.CheckFamilies())
}

func TestEachFeatureHasItsOwnKey(t *testing.T) {
	for key, changed := range map[string]engine.Features{
		"snack: no": engine.SNACK, "sack: no": engine.SACK, "compression: no": engine.Compression,
		"timestamps: no": engine.Timestamps, "long-snack: yes": engine.LongSNACK, "ecn: no": engine.ECN,
	} {
		assert.Equal(t, profile^changed, parse(t, least+"    link: {"+key+"}").Offer(), key)
	}
}

func TestSpellingsThatMeanTheSame(t *testing.T) {
	for plain, others := range map[string][]string{
		"    link: {rate: 2000000}":      {"    link: {rate: 2M}", "    link: {rate: 2 Mbit/s}", "    link: {rate: 2000kbps}", "    link: {rate: 2Mb/s}"},
		"    link: {rtt: 1500ms}":        {"    link: {rtt: 1.5s}", "    link: {rtt: 1500 MS}"},
		"limits: {socket-buffer: 65536}": {"limits: {socket-buffer: 64Ki}", "limits: {socket-buffer: 64 KiB}"},
		"    link: {mtu: 9216}":          {"    link: {mtu: 9Ki}", "    link: {mtu: 0x2400}"},
		"allow: [10.1.0.5/32]":           {"allow: 10.1.0.5", "allow: {network: 10.1.0.5}"},
		"    probe: off":                 {"    probe: false", "    probe: No"},
		"metrics: off":                   {"metrics: false", "metrics: No"},
		"":                               {"metrics: on", "metrics: '[::ffff:127.0.0.1]:9105'", "allow:", "forwards: []", "limits: {}", "    probe: on", "    link:"},
	} {
		for _, other := range others {
			assert.Equal(t, parse(t, least+plain), parse(t, least+other), other)
		}
	}
	assert.Zero(t, parse(t, least+"metrics: off").Metrics)
}

func TestFilesAsEditorsSaveThem(t *testing.T) {
	wide := func(order binary.AppendByteOrder, s string) string {
		var b []byte
		for _, unit := range utf16.Encode([]rune(s)) {
			b = order.AppendUint16(b, unit)
		}
		return string(b)
	}
	crlf := strings.ReplaceAll(everyKey, "\n", "\r\n")
	// The names of a device, an interface and a peer are kept as they are written.
	upper := strings.NewReplacer("SAT0", "sat0", "PCI:", "pci:", "HUB:", "hub:", "SHIP:", "ship:").Replace(strings.ToUpper(everyKey))
	for name, file := range map[string]string{
		"BOM":              "\ufeff" + everyKey,
		"CRLF":             crlf,
		"UTF-16LE":         wide(binary.LittleEndian, "\ufeff"+crlf),
		"UTF-16BE":         wide(binary.BigEndian, "\ufeff"+everyKey),
		"UTF-16 unmarked":  wide(binary.LittleEndian, everyKey),
		"upper case":       upper,
		"lower case":       strings.ToLower(everyKey),
		"no last line end": strings.TrimSpace(everyKey),
	} {
		t.Run(name, func(t *testing.T) { assert.Equal(t, parse(t, everyKey), parse(t, file)) })
	}
}

package config

import (
	"flag"
	"fmt"
	"net/netip"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/perigee-hdl/perigee/internal/app/gateway/policy"
	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/scps/engine"
)

// The same cases are tried on every run. The command line is parsed later, so -rapid.seed still
// chooses others.
func init() {
	if err := flag.Set("rapid.seed", "1"); err != nil {
		panic(err)
	}
}

func newEngine(c *Config) (*engine.Engine, error) {
	device, err := engine.NewModel(block.DefaultParams())
	if err != nil {
		return nil, err
	}
	settings := c.Engine()
	settings.Device, settings.Seed = device, [32]byte{1}
	return engine.New(settings)
}

// checkUsableOrExplained holds for any file: what passes --check does not fail later in the endpoint.
func checkUsableOrExplained(t require.TestingT, file []byte) {
	c, err := Parse("site.yaml", file)
	if err != nil {
		require.Regexp(t, `^site\.yaml:`, err.Error())
		return
	}
	e, err := newEngine(c)
	require.NoError(t, err)
	for _, p := range c.Peers {
		conn, err := e.Dial(netip.AddrPort{}, netip.AddrPortFrom(p.Address(), p.Port), p.Options)
		require.NoError(t, err)
		conn.Abort()
		e.Ready()
		for _, n := range p.Networks {
			if !p.NamesInOption(n.Addr()) && n.Addr().IsGlobalUnicast() && !slices.Contains(c.Endpoint.Addresses, n.Addr()) {
				conn, err := e.Dial(netip.AddrPort{}, netip.AddrPortFrom(n.Addr(), 80), p.Options)
				require.NoError(t, err)
				conn.Abort()
				e.Ready()
			}
		}
	}
}

func TestValuesAreReadAsWrittenInAnyOrder(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var (
			kilobits = rapid.IntRange(1, 100e6).Draw(t, "kilobits")
			rtt      = time.Duration(rapid.Int64Range(1e3, 60e9).Draw(t, "rtt"))
			mtu      = rapid.IntRange(256, engine.MaxMTU).Draw(t, "mtu")
			count    = rapid.IntRange(1, maxConnections).Draw(t, "connections")
			memory   = (count+1)*64 + rapid.IntRange(0, 1<<20).Draw(t, "spare memory")
			network  = netip.PrefixFrom(netip.AddrFrom4(rapid.Make[[4]byte]().Draw(t, "network")), rapid.IntRange(0, 32).Draw(t, "bits")).Masked()
			first    = rapid.Uint16Min(1).Draw(t, "first port")
			last     = rapid.Uint16Min(first).Draw(t, "last port")
		)
		file := []byte(strings.Join(rapid.Permutation([]string{
			"version: 1",
			"endpoint: {address: 10.99.0.1}",
			fmt.Sprintf("peers: {hub: {link: {rate: %dk, rtt: %v, mtu: %d}, address: 10.99.0.2}}", kilobits, rtt, mtu),
			"forwards: {listen: 127.0.0.1:80, peer: hub, service: 80}",
			fmt.Sprintf("limits: {memory: %dKi, connections: %d}", memory, count),
			fmt.Sprintf("allow: {ports: %d-%d, network: %s}", first, last, network),
		}).Draw(t, "lines"), "\n"))

		c, err := Parse("site.yaml", file)
		require.NoError(t, err)
		r := c.Peers[0].Route
		assert.Equal(t, []any{uint64(kilobits) * 1000, rtt, mtu}, []any{r.Rate, r.RTT, r.MTU})
		assert.Equal(t, []int{count, memory << 10}, []int{c.Limits.Connections, c.Limits.Memory})
		assert.Equal(t, []policy.Rule{{Network: network, Ports: []policy.Ports{{First: first, Last: last}}}}, c.Allow)
		checkUsableOrExplained(t, file)
	})
}

func TestAnyValueUnderAnyKeyIsUsableOrExplained(t *testing.T) {
	values := []string{"", "[]", "{}", "[[]]", "0", "1", "-1", "1024", "1ms", "1m", "1000h", "100G", "512Mi", "1Ti", "off", "0.0.0.0/0", "'::'", "'::/0'", "10.99.0.2", "'2001:db8::2'"}
	for _, place := range regexp.MustCompile(`(?m): (.+)$`).FindAllStringSubmatchIndex(everyKey, -1) {
		for _, value := range values {
			checkUsableOrExplained(t, []byte(everyKey[:place[2]]+value+everyKey[place[3]:]))
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add([]byte(least))
	f.Add([]byte(everyKey))
	f.Fuzz(func(t *testing.T, file []byte) { checkUsableOrExplained(t, file) })
}

package config

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestMistakesNameTheFileTheLineAndTheCause(t *testing.T) {
	change := func(from, to string) string { return strings.Replace(least, from, to, 1) }
	link := func(keys string) string { return least + "    link:\n      " + keys }
	forward := func(keys string) string { return "\n  - {peer: hub, " + keys + "}" }
	const networks = least + "    networks: 10.2.0.0/16\n"
	for _, c := range []struct {
		file  string
		line  int
		cause string
	}{
		{"", 1, "a value for version is missing"},
		{"- version", 1, "expected keys with values, found a list"},
		{"future: 1\nversion: 2", 2, "reads version 1, not 2"},
		{least + "\tlog: 1", 6, "not valid YAML"},
		{least + "alow: []", 6, `unknown key "alow"`},
		{least + "log: {}\nLOG: {}", 7, "appears twice"},
		{least + "log: {level: loud}", 6, "not one of debug, error, info, warn"},

		{change("{address: 10.99.0.1}", "{port: 1}"), 2, "a value for address is missing"},
		{change("10.99.0.1", "[]"), 2, "the endpoint needs an address"},
		{change("10.99.0.1", "gateway.example"), 2, "is not an IP address"},
		{change("10.99.0.1", "127.0.0.1"), 2, "can be routed to"},
		{change("10.99.0.1", "[10.99.0.1, 10.99.0.3]"), 2, "one of each"},
		{change("10.99.0.1", "10.99.0.1, port: 65536"), 2, "from 1 to 65535"},
		{change("10.99.0.1", "10.99.0.1, tun: ../../x"), 2, "not an interface name"},
		{least + "device: /dev/ttyUSB0", 6, "is not a device"},
		{least + "offload: {timeout: 2}", 6, "with a unit"},

		{change("\n  hub:\n    address: 10.99.0.2", " {}"), 3, "there are 0"},
		{change("hub", "the hub"), 4, "is not a name"},
		{change("10.99.0.2", "10.99.0.1"), 5, "this endpoint's own address"},
		{change("10.99.0.2", "2001:db8::2"), 5, "no address of the same family"},
		{least + "  HUB: {address: 10.99.0.3}", 6, "already a peer named hub"},
		{least + "  ship: {address: 10.99.0.2}", 6, "already the address of hub"},
		{networks + "  ship: {address: 10.99.0.3, networks: 10.2.3.0/24}", 7, "10.2.3.0/24 overlaps 10.2.0.0/16"},
		{least + "    networks: 10.2.0.1/16", 6, "write 10.2.0.0/16 or 10.2.0.1"},
		{least + "    networks: 2001:db8::/32", 6, "endpoint.address needs an address of that family"},
		{least + "    networks: '::ffff:10.2.0.0/112'", 6, "write it as IPv4"},
		{least + "    networks: fe80::1%eth0", 6, "is not a network"},
		{change("10.99.0.2", "[10.99.0.2, 10.99.0.3]"), 5, "a peer takes one IPv4 address"},
		{change("10.99.0.2", "[]"), 5, "a peer needs an address"},
		{change("10.99.0.1", "10.99.0.1, table: 254"), 2, "the system's own"},
		{change("10.99.0.1", "[10.99.0.1, '2001:db8::1']") + "    networks: '::/0'\n    link: {mtu: 1279}", 7, "from 1280 to"},
		{least + "    probe: 3", 6, "with a unit"},
		{least + "    bypass: sometimes", 6, "sometimes"},
		{least + "limits: {half-closed: 0}", 6, "not a time from 100ms"},
		{least + "    target-address: no\nforwards:" + forward("listen: 127.0.0.1:80, target: 10.2.0.1:1"), 8, "must lie in the networks of hub"},

		{link("rate: 20MB/s"), 7, "not a rate in bits a second"},
		{link("rate: 20 MB / s"), 7, "not a rate in bits a second"},
		{link("rate: 20MB/S"), 7, "not a rate in bits a second"},
		{link("rate: 20"), 7, "not a rate in bits a second"},
		{link("rate: 1,5M"), 7, "not a rate in bits a second"},
		{link("rtt: 600"), 7, "with a unit"},
		{link("mtu: 100"), 7, "from 256 to"},
		{link("congestion: cubic"), 7, "not one of adaptive, rate, van-jacobson, vegas"},
		{link("congestion: rate"), 7, "rate control needs a rate"},
		{link("{snack: no, long-snack: yes}"), 7, "needs the short one"},
		{link("sack: perhaps"), 7, "perhaps"},
		{link("send-buffer: 1Ki"), 7, "not a size in octets from 16384"},

		{least + "intercept: 127.0.0.1:5001", 6, "no peer has networks"},
		{networks + "intercept: 5001", 7, "not a host's IP address and a port"},
		{least + "forwards:" + forward("listen: 127.0.0.1:80"), 7, "either a target or a service"},
		{least + "forwards:" + forward("listen: 127.0.0.1:80, service: 1, target: 10.2.0.1:1"), 7, "either a target or a service"},
		{least + "forwards:" + forward("listen: 127.0.0.1:80, target: 0.0.0.0:1"), 7, "names no host"},
		{least + "forwards:" + forward("listen: 127.0.0.1:80, target: '[2001:db8::5]:1'"), 7, "must lie in the networks of hub"},
		{least + "forwards:" + forward("listen: 0.0.0.0:9105, service: 1"), 7, "overlaps the metrics"},
		{least + "forwards:" + forward("listen: 10.99.0.1:80, service: 1"), 7, "on the satellite side"},
		{least + "forwards:" + forward("listen: 127.0.0.1:80, service: 1") + forward("listen: '[::]:80', service: 1"), 8, "overlaps the listener"},
		{least + "forwards: {listen: 127.0.0.1:80, peer: ship, service: 1}", 6, `no peer named "ship"`},
		{least + "metrics: 10.99.0.1:9105", 6, "on the satellite side"},
		{least + "services: {port: 5105, target: 10.1.0.1:1}", 6, "already uses port 5105"},
		{least + "services:\n- {port: 1, target: 10.1.0.1:1}\n- {port: 1, target: 10.1.0.1:2}", 8, "already uses port 1"},

		{least + "allow: all", 6, "is not a network"},
		{least + "allow: {ports: 22}", 6, "a value for network is missing"},
		{least + "allow: {network: 10.1.0.0/16, ports: []}", 6, "ports is empty"},
		{least + "allow:\n- network: 10.1.0.0/16\n  ports:", 7, "ports is empty"},
		{least + "allow: {network: 10.1.0.0/16, ports: 90-80}", 6, "not a port, or a range"},
		{least + "allow: [" + strings.Repeat("10.1.0.1, ", maxItems) + "10.1.0.1]", 6, "the limit is 1024"},

		{least + "limits: {connections: 16001}", 6, "from 1 to 16000"},
		{least + "limits:\n  memory: 1Mi\n  connections: 16", 7, "16 connections need at least 1088Ki"},
		{least + "limits: {drain: -1s}", 6, "not a time from 0s"},
	} {
		t.Run(c.cause, func(t *testing.T) {
			_, err := Parse("site.yaml", []byte(c.file))
			require.ErrorContains(t, err, c.cause)
			assert.Regexp(t, fmt.Sprintf(`^site\.yaml:%d:\d+: `, c.line), err.Error())
		})
	}
}

func TestAMissingFileIsNamed(t *testing.T) {
	path := filepath.Join(t.TempDir(), "absent.yaml")
	_, err := Read(path)
	assert.ErrorContains(t, err, path)
}

func TestTheOutlineOfADevice(t *testing.T) {
	for _, uri := range []string{"model", "Model", "model:", "sim?ranges=2", "sim:?ranges=2", "serial:/dev/ttyUSB0?baud=9600", "PCI:0000:03:00.0"} {
		assert.NoError(t, CheckDevice(uri), uri)
	}
	for _, uri := range []string{"", "modem", "model.", " model", "/dev/ttyUSB0", "0000:03:00.0", "pci", "serial:", "serial:?baud=9600", "sim:#", "model:\n"} {
		assert.ErrorContains(t, CheckDevice(uri), "is not a device", uri)
	}
}

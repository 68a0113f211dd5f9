package main

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestInspectPrintsAnObjectForEachFrame(t *testing.T) {
	stdout, stderr, status := perigee(t, "inspect", savedCapture(t, "scps-snack.pcap"), "--json")
	require.Zero(t, status, stderr)
	lines := strings.Split(strings.TrimSpace(stdout), "\n")
	require.Len(t, lines, 136)
	assert.Regexp(t, `^\{"frame":136,"valid":true,.*"ip":\{.*"tcp":\{`, lines[135])
}

func TestInspectTakesHexAsPeopleSpellIt(t *testing.T) {
	for _, hex := range []string{
		"1389138a00000001000000025010ffff00000000",
		"0x1389138A 0x00000001\r\n0x00000002\t5010FFFF 00000000\n",
		"13:89:13:8a:00:00:00:01:00:00:00:02:50:10:ff:ff:00:00:00:00",
	} {
		stdout, stderr, status := perigee(t, "inspect", "--as", "tcp", "--hex", hex)
		assert.Zero(t, status, stderr)
		assert.Contains(t, stdout, "src_port=5001 dst_port=5002 flags=[ACK] seq=1 ack=2 window=65535", hex)
	}
}

func TestInspectRefusesBadUsage(t *testing.T) {
	for message, args := range map[string][]string{
		"either one capture or --hex": {"--hex", "45", "00"},
		"--hex: ":                     {"--hex", "4g"},
		`no protocol is named "sctp"`: {"--hex", "00", "--as", "sctp"},
		"--as goes with --hex":        {"in.pcap", "--as", "ip"},
		"absent.pcap":                 {"absent.pcap"},
	} {
		stdout, stderr, status := perigee(t, append([]string{"inspect"}, args...)...)
		assert.Equal(t, exitUsage, status, args)
		assert.Empty(t, stdout, args)
		assert.Contains(t, stderr, message)
	}
}

package main

import (
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/internal/app/capture/capturetest"
	"github.com/perigee-hdl/perigee/internal/app/capture/datagram/datagramtest"
	"github.com/perigee-hdl/perigee/internal/app/verify/report"
)

// threePorts saves a capture with a datagram each on ports 1113, 4556 and 4557, in
// fragments, and the start of one more.
func threePorts(t *testing.T) string {
	t.Helper()
	var frames []capturetest.Frame
	for id, u := range []datagramtest.UDP{
		datagramtest.LTP(datagramtest.Red(60000)), datagramtest.LTP(datagramtest.Red(datagramtest.MaxDataV4)), datagramtest.LTP(datagramtest.Report(4092)),
	} {
		u.ID, u.Src, u.Dst = uint16(id), 40000, []uint16{1113, 4556, 4557}[id]
		frames = append(frames, u.Fragments(t, 8000)...)
	}
	frames = append(frames, datagramtest.UDP{ID: 9}.Fragment(t, 8, make([]byte, 8), false))
	return capturetest.Save(t, "ports.pcap", capturetest.Pcap(t, frames...))
}

func TestLTPIsReadOnTheNamedPorts(t *testing.T) {
	path := threePorts(t)
	occurrences := func(word string) func(string) int {
		return func(stdout string) int { return strings.Count(stdout, word) }
	}
	for _, c := range []struct {
		args      []string
		datagrams func(stdout string) int
	}{
		{[]string{"inspect", path}, occurrences("ltp: type=")},
		{[]string{"vectors", "gen", "ltp-parse", "--capture", path, "-o", "-"}, occurrences(` datagram"`)},
		{[]string{"verify", "ltp-parse", "--capture", path, "--json"}, func(stdout string) int {
			r, err := report.Read("the report", strings.NewReader(stdout))
			require.NoError(t, err)
			return r.Blocks[0].Vectors
		}},
	} {
		for flags, hints := range map[string][]string{
			"":                                {"--ltp-port 4556", "--ltp-port 4557"},
			"--ltp-port 4556":                 {"--ltp-port 4557"},
			"--ltp-port 4557,4556":            nil,
			"--ltp-port 4556 --ltp-port 4557": nil,
		} {
			stdout, stderr, status := perigee(t, slices.Concat(c.args, strings.Fields(flags))...)
			require.Zero(t, status, stderr)
			assert.Equal(t, 3-len(hints), c.datagrams(stdout), c.args, flags)
			assert.Equal(t, len(hints), strings.Count(stderr, "--ltp-port"), stderr)
			for _, says := range append(hints, "1 fragmented UDP datagram is incomplete") {
				assert.Contains(t, stderr, says)
			}
		}
	}
}

func TestThePortsArePartOfARun(t *testing.T) {
	path := threePorts(t)
	runOf := func(ports string) report.Run {
		stdout, stderr, _ := perigee(t, "verify", "ltp-parse", "--capture", path, "--json", "--ltp-port", ports)
		r, err := report.Read("the report", strings.NewReader(stdout))
		require.NoError(t, err, stderr)
		return r.Run
	}
	both := runOf("4557,4556,4557")
	assert.Contains(t, both.Command, " --ltp-port 4556,4557")
	assert.Equal(t, both.ID, runOf("4556,4557").ID)
	assert.NotEqual(t, both.ID, runOf("4556").ID)
}

func TestABadLTPPortIsRefused(t *testing.T) {
	for _, port := range []string{"0", "65536", "-1", "ltp", "", "4556,"} {
		_, stderr, status := perigee(t, "inspect", "in.pcap", "--ltp-port", port)
		assert.Equal(t, exitUsage, status)
		assert.Contains(t, stderr, "is not a port from 1 to 65535", port)
	}
	for _, line := range []string{"verify --ltp-port 4556", "vectors gen ltp-parse -o - --ltp-port 4556"} {
		_, stderr, status := perigee(t, strings.Fields(line)...)
		assert.Equal(t, exitUsage, status)
		assert.Contains(t, stderr, "--ltp-port needs --capture", line)
	}
}

package convert

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/internal/app/capture/capturetest"
	"github.com/perigee-hdl/perigee/internal/base/textfile"
)

const oneConnection = `version: 1
connections:
  - client: {address: 10.0.0.1, port: 1, id: 7}
    server: {address: 10.0.0.2, port: 5001, id: 9}
`

func contextsOf(file string) (*Contexts, error) {
	root, err := textfile.ParseYAML("c.yaml", []byte(file))
	if err != nil {
		return nil, err
	}
	return parseContexts(root)
}

func withContexts(t *testing.T, o Options, file string) Options {
	var err error
	o.Contexts, err = contextsOf(file)
	require.NoError(t, err)
	return o
}

func TestContextsStandInForAHandshake(t *testing.T) {
	file := pcap(t, exchange(1)[2:]...)
	out, without := convert(t, file, Options{})
	assert.Equal(t, file, out)
	assert.Contains(t, without.Hints()[0], "--contexts")
	for _, d := range dialects {
		there, back := Options{Dialect: d}, Options{Decompress: true, Dialect: d}
		sent := roundTrip(t, file, withContexts(t, there, oneConnection), withContexts(t, back, oneConnection))
		assert.Equal(t, 2, sent.counts[converted], d)
	}
}

func TestAutoDoesNotGuessWhoseIDItIs(t *testing.T) {
	sameHost := strings.ReplaceAll(oneConnection, "10.0.0.2", "10.0.0.1")
	s := exchange(1)[2]
	s.Dst = client(5001)
	compressed, _ := convert(t, pcap(t, s), withContexts(t, Options{}, sameHost))
	out, summary := convert(t, compressed, withContexts(t, auto, sameHost))
	assert.Equal(t, compressed, out)
	assert.Equal(t, []string{"1 of the frames could be read in more than one way; --dialect may settle it"}, summary.Hints())
}

func TestNumbersThatAHeaderLeavesOutAreNeverMadeUp(t *testing.T) {
	const listed = `version: 1
connections:
  - client: {address: 127.0.0.1, port: 5001, id: 226}
    server: {address: 127.0.0.2, port: 5001, id: 242}
`
	// The fourth frame has no sequence number.
	whole := capturetest.Recorded(t, "scps-compressed-timestamps.pcap")
	late := capturetest.Pcap(t, capturetest.Frames(t, whole)[3:]...)
	restored, _ := convert(t, whole, auto)
	want := capturetest.Frames(t, restored)[3:]

	out, summary := convert(t, late, withContexts(t, auto, listed))
	require.Positive(t, summary.counts[unknownNumbers])
	require.Positive(t, summary.counts[converted])
	assert.Contains(t, summary.Hints()[0], "need seq, ack and window")
	for i, f := range capturetest.Frames(t, out) {
		if f.Segment() != nil {
			assert.Equal(t, want[i], f)
		}
	}

	numbered := strings.NewReplacer("226", "226, seq: 47420706, ack: 46715664, window: 49999", "242", "242, seq: 46715664").Replace(listed)
	out, _ = convert(t, late, withContexts(t, auto, numbered))
	assert.Equal(t, want, capturetest.Frames(t, out))
}

func TestContextsMayListNoConnection(t *testing.T) {
	contexts, err := contextsOf("version: 1\nconnections:")
	require.NoError(t, err)
	assert.Empty(t, contexts.connections)
}

func TestBadContextsAreRefusedWithTheirPlace(t *testing.T) {
	const another = "id: 9}\n  - client: {address: 10.0.0.1, port: PORT, id: 7}\n    server: {address: 10.0.0.2, port: 5001, id: 8}"
	for _, c := range []struct{ old, new, place, cause string }{
		{"version: 1", "version: 2", ":1:", "reads version 1, not 2"},
		{"version: 1", "version: 2\nlater: key", ":1:", "reads version 1, not 2"},
		{"version: 1\n", "", ":1:", "version is missing"},
		{oneConnection, "version: 1", ":1:", "connections is missing"},
		{"  - client", "    client", ":3:", "expected a list"},
		{"id: 9", "id: ~", ":4:", "id is missing"},
		{"10.0.0.1", "example", ":3:", `"example" is not an IP address`},
		{"10.0.0.1", `"fd00::1"`, ":3:", "one end is IPv4 and the other IPv6"},
		{"port: 1,", "port: 65536,", ":3:", "65536"},
		{"id: 9", "id: 256", ":4:", "256"},
		{", id: 9", "", ":4:", "id is missing"},
		{"id: 9", "id: 9, ack: 1", ":4:", "ack and window go together"},
		{"id: 9", "id: 9, mss: 1", ":4:", "mss"},
		{"10.0.0.2, port: 5001", "10.0.0.1, port: 1", ":3:", "the two ends are the same"},
		{"id: 9}", strings.Replace(another, "PORT", "1", 1), ":5:", "listed twice"},
		{"id: 9}", strings.Replace(another, "PORT", "2", 1), ":5:", "10.0.0.1 has ID 7 on another connection"},
	} {
		_, err := contextsOf(strings.Replace(oneConnection, c.old, c.new, 1))
		assert.ErrorContains(t, err, "c.yaml"+c.place, c.new)
		assert.ErrorContains(t, err, c.cause, c.new)
	}
}

func FuzzContexts(f *testing.F) {
	f.Add(oneConnection)
	file := pcap(f, exchange(1)[2:]...)
	f.Fuzz(func(t *testing.T, yaml string) {
		contexts, err := contextsOf(yaml)
		if err != nil {
			require.ErrorContains(t, err, "c.yaml")
			return
		}
		roundTrip(t, file, Options{Contexts: contexts}, Options{Decompress: true, Contexts: contexts})
	})
}

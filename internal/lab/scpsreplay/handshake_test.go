package scpsreplay

import (
	"os"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/model/scps/engine"
)

// Once MITRE has sent its SYN twice, its ACKs repeat the SYN's sequence number, which RFC 9293
// does not accept.
func TestHandshakeAfterLostSYN(t *testing.T) {
	r := source{files: os.DirFS("testdata"), name: "lost-syn.pcap", mtu: 1500}.load(t)
	ack := r.rest[0]
	require.Equal(t, r.syn.seq, ack.seq)

	e, c := accept(t, r)
	e.play(ack)
	assert.Equal(t, engine.Established.String(), c.State().String())
}

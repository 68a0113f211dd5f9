//go:build linux && netlab

package gatewaylab

import (
	"encoding/binary"
	"io"
	"net"
	"net/netip"
	"syscall"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/internal/lab/netlab"
	"github.com/perigee-hdl/perigee/model/checksum"
)

func (r *rig) packetSocket(h *netlab.Host, network, address string) net.PacketConn {
	c, err := h.ListenPacket(network, address)
	require.NoError(r.t, err)
	r.t.Cleanup(func() { c.Close() })
	require.NoError(r.t, c.SetDeadline(r.deadline))
	return c
}

// bounce sends a message, and returns what arrives at another socket or the same, and from where.
func bounce(t *testing.T, from net.PacketConn, message []byte, to net.Addr, at net.PacketConn) ([]byte, string) {
	_, err := from.WriteTo(message, to)
	require.NoError(t, err)
	got := make([]byte, 2*len(message))
	n, source, err := at.ReadFrom(got)
	require.NoError(t, err)
	return got[:n], source.String()
}

func TestUDPAndICMPPassUntouched(t *testing.T) {
	r := startedRig(t, short, Settings{"peer.probe": "off"}) // a probe before the hub has started would draw ICMP
	data, err := io.ReadAll(netlab.File{Size: 1000}.Open())
	require.NoError(t, err)

	client := r.packetSocket(r.Client, "udp4", netip.AddrPortFrom(ClientAddress, 4000).String())
	server := r.packetSocket(r.Server, "udp4", web.String())
	for from, to := range map[net.PacketConn]net.PacketConn{client: server, server: client} {
		got, source := bounce(t, from, data, to.LocalAddr(), to)
		assert.Equal(t, data, got)
		assert.Equal(t, from.LocalAddr().String(), source)
	}

	const echoRequest, echoReply = 8, 0
	echo := func(kind byte) []byte {
		m := append([]byte{kind, 0, 0, 0, 0, 1, 0, 1}, data...)
		binary.BigEndian.PutUint16(m[2:], ^checksum.Sum(m, 0))
		return m
	}
	ping := r.packetSocket(r.Client, "ip4:1", ClientAddress.String())
	got, source := bounce(t, ping, echo(echoRequest), &net.IPAddr{IP: ServerAddress.AsSlice()}, ping)
	assert.Equal(t, echo(echoReply), got)
	assert.Equal(t, ServerAddress.String(), source)

	const headers = 28
	for _, d := range []*netlab.Direction{r.Link.Forward, r.Link.Return} {
		for _, protocol := range []uint8{syscall.IPPROTO_UDP, syscall.IPPROTO_ICMP} {
			assert.Equal(t, netlab.Tally{Packets: 1, Octets: uint64(headers + len(data))}, d.Counts().ByProtocol[protocol])
		}
	}
	r.relayed(0)
}

func TestWithoutAGatewayTPROXYLeavesPlainTCP(t *testing.T) {
	r := newRig(t, short, short)
	for _, s := range r.sites() {
		require.NoError(t, s.Apply("intercept.nft"))
	}
	client, server := r.connect(r.Client, web, r.listen(r.Server, web))
	assert.Equal(t, client.LocalAddr().String(), server.RemoteAddr().String())
	assert.NoError(t, netlab.File{Size: 64 << 10}.Exchange(client, server))
}

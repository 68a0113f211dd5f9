package ltpudp

import (
	"bytes"
	"net"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestRunsReachAPlainSocketAsTheirDatagrams(t *testing.T) {
	conn, err := net.ListenUDP("udp4", &net.UDPAddr{IP: net.IPv4(127, 0, 0, 1)})
	require.NoError(t, err)
	defer conn.Close()
	o := outbox{conn: conn, to: conn.LocalAddr().(*net.UDPAddr).AddrPort(), runs: true}
	var sent [][]byte
	for i := range maxRunCount + 20 {
		sent = append(sent, bytes.Repeat([]byte{byte(i)}, 100+i/(maxRunCount+10)))
		require.NoError(t, o.send(sent[i]))
	}
	o.flush()
	b := make([]byte, 1<<16)
	for _, want := range sent {
		n, err := conn.Read(b)
		require.NoError(t, err)
		require.Equal(t, want, b[:n])
	}
}

package sock

import (
	"net"
	"net/netip"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/sys/unix"
)

func TestASocketHoldsLittleForAReaderThatHasPaused(t *testing.T) {
	const buffer = 1 << 20
	l, err := net.Listen("tcp", "127.0.0.1:0")
	require.NoError(t, err)
	defer l.Close()
	fd, err := Dialer{Buffer: buffer}.Dial(netip.MustParseAddrPort(l.Addr().String()))
	require.NoError(t, err)
	defer fd.Close()
	reader, err := l.Accept()
	require.NoError(t, err)
	defer reader.Close()

	for err == nil {
		_, err = fd.Write(make([]byte, 4096))
	}
	require.ErrorIs(t, err, ErrAgain)
	unsent, err := unix.IoctlGetInt(int(fd), unix.SIOCOUTQNSD)
	require.NoError(t, err)
	assert.Less(t, unsent, buffer/4)
}

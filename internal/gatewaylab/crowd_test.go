//go:build linux && netlab

package gatewaylab

import (
	"encoding/binary"
	"io"
	"net"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/internal/netlab"
)

func TestAThousandConnectionsAtOnce(t *testing.T) {
	const count, size, numberLen = 1000, 16 << 10, 2
	r := startedRig(t, lossy(short))
	l := r.listen(r.Server, web)

	// Each client sends its number, since connections may arrive in any order.
	var clients, servers [count]*net.TCPConn
	for i := range clients {
		clients[i] = r.own(r.Client.Dial(r.dialer(), web))
		_, err := clients[i].Write(binary.BigEndian.AppendUint16(nil, uint16(i)))
		require.NoError(t, err)
	}
	for range count {
		c, number := r.accept(l), make([]byte, numberLen)
		_, err := io.ReadFull(c, number)
		require.NoError(t, err)
		i := int(binary.BigEndian.Uint16(number))
		require.True(t, i < count && servers[i] == nil, "number %d", i)
		servers[i] = c
	}

	// Every one has now carried data from end to end, and none has been closed.
	for _, s := range r.sites() {
		assert.EqualValues(t, count, r.metric(s, "perigee_gateway_connections"), s.Name)
		assert.EqualValues(t, count, r.metric(s, "perigee_tcp_curr_estab"), s.Name)
		assert.Positive(t, r.metric(s, "perigee_scps_contexts"), s.Name)
	}
	const connectionIDs = 255
	assert.EqualValues(t, count-connectionIDs, r.metric(r.Remote, "perigee_scps_uncompressed_connections_total"))

	var running sync.WaitGroup
	for i := range count {
		running.Go(func() {
			assert.NoError(t, netlab.File{Seed: uint64(i), Size: size}.Exchange(clients[i], servers[i]), "connection %d", i)
		})
	}
	running.Wait()
	r.relayed(count * (2*size + numberLen))
	assert.Positive(t, r.Link.Forward.Counts().Lost)
}

//go:build linux && netlab

package gatewaylab

import (
	"encoding/binary"
	"errors"
	"io"
	"net"
	"net/netip"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/internal/lab/netlab"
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

// Connection IDs, contexts and places in the table must all come free again.
func TestManyShortConnections(t *testing.T) {
	const workers, each, size = 50, 100, 1000
	r := startedRig(t, lossy(short), Settings{"limits.connections": 200})
	var running sync.WaitGroup
	for w := range workers {
		at := netip.AddrPortFrom(ServerAddress, uint16(8000+w))
		l := r.listen(r.Server, at)
		require.NoError(t, l.SetDeadline(r.deadline))
		running.Go(func() {
			for i := 0; i < each && !t.Failed(); i++ {
				assert.NoError(t, r.visit(at, l, netlab.File{Seed: uint64(i), Size: size}))
			}
		})
	}
	running.Wait()
	r.relayed(workers * each * 2 * size)
	assert.EqualValues(t, workers*each, r.metric(r.Hub, ended, `why="closed"`))
}

// visit opens a connection, exchanges a file and closes it. Any goroutine may call it.
func (r *rig) visit(at netip.AddrPort, l *net.TCPListener, file netlab.File) error {
	client, err := r.Client.Dial(r.dialer(), at)
	if err != nil {
		return err
	}
	defer client.Close()
	server, err := l.AcceptTCP()
	if err != nil {
		return err
	}
	defer server.Close()
	return errors.Join(client.SetDeadline(r.deadline), server.SetDeadline(r.deadline), file.Exchange(client, server))
}

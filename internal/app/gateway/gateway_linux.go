package gateway

import (
	"crypto/rand"
	"log/slog"
	"net/netip"
	"os"
	"sync"
	"time"

	"github.com/perigee-hdl/perigee/internal/app/gateway/config"
	"github.com/perigee-hdl/perigee/internal/app/gateway/guard"
	"github.com/perigee-hdl/perigee/internal/app/gateway/policy"
	"github.com/perigee-hdl/perigee/internal/app/gateway/sock"
	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/scps/engine"
)

type gateway struct {
	config  *config.Config
	log     *slog.Logger
	poller  *sock.Poller
	metrics *metricsServer // nil if they are off
	began   time.Time

	// The loop holds mu except while it waits. The metrics are the only other reader.
	mu        sync.Mutex
	now       time.Duration
	engine    *engine.Engine
	device    *guard.Device
	policy    policy.Policy
	link      link
	listeners []*listener
	peers     map[netip.Addr]*peer
	byFD      map[sock.FD]*relay
	byConn    map[*engine.Conn]*relay
	due, done []*relay // those that have work, and the last round's slice
	scratch   []byte
	shutdown  shutdown
	counts    counts
}

// newGateway opens the listeners, and takes over the file, which carries one packet at a time.
func newGateway(c *config.Config, packets *os.File, device *guard.Device, log *slog.Logger, dropped func() uint64) (_ *gateway, err error) {
	g := &gateway{
		config: c, log: log, began: time.Now(), device: device, link: link{fd: -1},
		policy: policy.Policy{Rules: c.Allow, Endpoints: c.Endpoint.Addresses, IsLocal: sock.IsLocal},
		peers:  map[netip.Addr]*peer{}, byFD: map[sock.FD]*relay{}, byConn: map[*engine.Conn]*relay{},
		scratch: make([]byte, ip.MaxPacket), counts: counts{droppedLines: dropped},
	}
	settings := c.Engine()
	settings.Device, settings.Contexts = device, device.Params().Contexts
	rand.Read(settings.Seed[:])
	for _, p := range c.Peers {
		g.peers[p.Address] = &peer{Peer: p}
	}
	if g.engine, err = engine.New(settings); err != nil {
		return nil, err
	}
	if g.poller, err = sock.NewPoller(); err != nil {
		return nil, err
	}
	for _, open := range []func() error{func() error { return g.openLink(packets) }, g.openListeners, g.openMetrics} {
		if err := open(); err != nil {
			g.close()
			return nil, err
		}
	}
	return g, nil
}

func (g *gateway) close() {
	g.closeListeners()
	if g.metrics != nil {
		g.metrics.close()
	}
	if g.link.fd >= 0 {
		g.link.fd.Close()
	}
	g.poller.Close()
}

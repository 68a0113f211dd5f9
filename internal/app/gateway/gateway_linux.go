package gateway

import (
	"crypto/rand"
	"log/slog"
	mathrand "math/rand/v2"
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
	surroundings
	poller   *sock.Poller
	metrics  *metricsServer // nil if they are off
	began    time.Time
	probeSeq uint32

	// The loop holds mu except while it waits. Only the metrics and rereadOnHangup also take it.
	mu        sync.Mutex
	config    *config.Config
	reading   *reading // that waits to be applied
	now       time.Duration
	nextTick  time.Duration
	engine    *engine.Engine
	offered   engine.Features // at the start, when the card was checked for their blocks
	policy    policy.Policy
	link      link
	listeners []*listener
	peers     []*peer
	byAddress map[netip.Addr]*peer

	byFD      map[sock.FD]*relay // every relay, by its ground socket
	byConn    map[*engine.Conn]*relay
	byPlainFD map[sock.FD]*relay
	byEnds    map[ends]*relay // those whose other end has shown itself to be SCPS-TP
	due, done []*relay        // those that have work, and the last round's slice

	scratch  []byte
	shutdown shutdown
	counts   counts
}

// surroundings are what a gateway is given of its process and its host.
type surroundings struct {
	device       *guard.Device
	log          *slog.Logger
	logLevel     *slog.LevelVar
	droppedLines func() uint64
	prepareHost  func(*config.Config) // follows each reload
}

// newGateway opens the listeners, and takes over the file, which carries one packet at a time.
func newGateway(c *config.Config, packets *os.File, s surroundings) (_ *gateway, err error) {
	g := &gateway{
		surroundings: s, began: time.Now(), probeSeq: mathrand.Uint32(),
		offered: c.Offer(), link: link{fd: -1}, scratch: make([]byte, ip.MaxPacket),
		byFD: map[sock.FD]*relay{}, byConn: map[*engine.Conn]*relay{},
		byPlainFD: map[sock.FD]*relay{}, byEnds: map[ends]*relay{},
	}
	settings := c.Engine()
	settings.Device, settings.Contexts = s.device, s.device.Params().Contexts
	rand.Read(settings.Seed[:])
	if g.engine, err = engine.New(settings); err != nil {
		return nil, err
	}
	if g.poller, err = sock.NewPoller(); err != nil {
		return nil, err
	}
	if err := g.open(c, packets); err != nil {
		g.close()
		return nil, err
	}
	return g, nil
}

func (g *gateway) open(c *config.Config, packets *os.File) error {
	if err := g.openLink(packets); err != nil {
		return err
	}
	if err := g.openListeners(c); err != nil {
		return err
	}
	g.adopt(c)
	return g.openMetrics(c.Metrics)
}

// adopt puts a configuration in force, once its listeners and routes are in place.
func (g *gateway) adopt(c *config.Config) {
	g.config = c
	g.logLevel.Set(c.Log.Level)
	g.adoptPeers(c.Peers)
	g.policy = policy.Policy{Rules: c.Allow, Endpoints: c.Endpoint.Addresses, IsLocal: sock.IsLocal}
	for _, l := range g.listeners {
		g.policy.Listeners = append(g.policy.Listeners, l.fd.Local())
	}
	if g.metrics != nil {
		g.policy.Listeners = append(g.policy.Listeners, g.metrics.at)
	}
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

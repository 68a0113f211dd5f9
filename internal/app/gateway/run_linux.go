package gateway

import (
	"context"
	"io"
	"log/slog"
	"net/netip"
	"os"
	"runtime/debug"
	"strings"

	"github.com/perigee-hdl/perigee/internal/app/gateway/config"
	"github.com/perigee-hdl/perigee/internal/app/gateway/guard"
	"github.com/perigee-hdl/perigee/internal/app/gateway/host"
	"github.com/perigee-hdl/perigee/internal/app/gateway/logging"
	"github.com/perigee-hdl/perigee/internal/app/offload"
	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/scps/engine"
)

const (
	spareFiles  = 64 // for the device, the metrics and the runtime
	leastTUNMTU = 1500
)

// Run serves until ctx ends, and then drains, unless hurry is closed too. It takes the process
// for its own: it raises the limit of open files, and sets Go's memory limit.
func Run(ctx context.Context, c *config.Config, stderr io.Writer, hurry <-chan struct{}) error {
	lines := logging.NewQueue(stderr)
	defer lines.Close()
	log := newLogger(lines, c.Log)

	link, err := host.OpenTUN(c.Endpoint.TUN, max(c.MTU(), leastTUNMTU), c.Endpoint.Addresses)
	if err != nil {
		return err
	}
	defer link.Close()
	device, err := openDevice(ctx, c, log)
	if err != nil {
		return err
	}
	defer func() {
		if err := device.Close(); err != nil {
			log.Warn("the card did not close cleanly", "error", err)
		}
	}()
	prepareProcess(c, log)
	g, err := newGateway(c, link, device, log, lines.Dropped)
	if err != nil {
		return err
	}
	return g.run(ctx, hurry)
}

func newLogger(w io.Writer, c config.Log) *slog.Logger {
	options := &slog.HandlerOptions{Level: c.Level}
	if c.JSON {
		return slog.New(slog.NewJSONHandler(w, options))
	}
	return slog.New(slog.NewTextHandler(w, options))
}

func openDevice(ctx context.Context, c *config.Config, log *slog.Logger) (*guard.Device, error) {
	if strings.EqualFold(c.Device.URI, "model") {
		return guard.NewSoftware(block.DefaultParams())
	}
	log.Info("opening the card", "device", c.Device.URI)
	card, err := offload.Open(ctx, c.Device.URI, engine.Blocks(c.Offer())...)
	if err != nil {
		return nil, err
	}
	d, err := guard.New(card, card.Info().Params, c.Device.Check, c.Device.Timeout, log)
	if err != nil {
		card.Close()
	}
	return d, err
}

// prepareProcess warns of what would fail later, but may be mended while the gateway runs.
func prepareProcess(c *config.Config, log *slog.Logger) {
	if err := host.AllowFiles(uint64(c.Limits.Connections + len(c.Intercept) + len(c.Forwards) + spareFiles)); err != nil {
		log.Warn("limits.connections cannot be reached; raise 'ulimit -n' or LimitNOFILE", "error", err)
	}
	for _, p := range c.Peers {
		if err := host.CheckRoute(netip.AddrPortFrom(p.Address, p.Port)); err != nil {
			log.Warn("the host has no route to a peer; add one over the satellite interface", "peer", p.Name, "error", err)
		}
	}
	// Left to itself, the collector lets the heap grow to twice what is in use.
	if os.Getenv("GOMEMLIMIT") == "" {
		debug.SetMemoryLimit(int64(c.Limits.Memory)/4*5 + int64(c.Limits.Connections)*2*chunk + 64<<20)
	}
}

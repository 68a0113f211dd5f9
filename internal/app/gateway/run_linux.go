package gateway

import (
	"context"
	"io"
	"log/slog"
	"os"
	"runtime/debug"
	"strings"

	"github.com/perigee-hdl/perigee/internal/app/gateway/config"
	"github.com/perigee-hdl/perigee/internal/app/gateway/guard"
	"github.com/perigee-hdl/perigee/internal/app/gateway/host"
	"github.com/perigee-hdl/perigee/internal/app/gateway/logging"
	"github.com/perigee-hdl/perigee/internal/app/offload"
	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/compress"
	"github.com/perigee-hdl/perigee/model/scps/engine"
)

const (
	spareFiles         = 64 // for the device, the metrics and the runtime
	filesPerConnection = 2  // while it bypasses its peer
	leastTUNMTU        = 1500
)

// Run serves until ctx ends, and then drains, unless it is hurried. It takes the process
// for its own: it raises the limit of open files, and sets Go's memory limit.
func Run(ctx context.Context, c *config.Config, stderr io.Writer, controls Controls) error {
	lines := logging.NewQueue(stderr)
	defer lines.Close()
	log, logLevel := newLogger(lines, c.Log)

	link, err := host.OpenTUN(c.Endpoint.TUN, tunMTU(c), c.Endpoint.Addresses)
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
	if err := host.RouteAll(c.Endpoint.TUN, c.Endpoint.Table, c.Endpoint.Addresses); err != nil {
		log.Warn("no SYN that is addressed to a target can be steered here; choose an empty endpoint.table", "table", c.Endpoint.Table, "error", err)
	}
	prepareHost(c, log)
	g, err := newGateway(c, link, surroundings{
		device: device, log: log, logLevel: logLevel, droppedLines: lines.Dropped,
		prepareHost: func(c *config.Config) { prepareHost(c, log) },
	})
	if err != nil {
		return err
	}
	return g.run(ctx, controls)
}

func tunMTU(c *config.Config) int { return max(c.MTU(), leastTUNMTU) }

func newLogger(w io.Writer, c config.Log) (*slog.Logger, *slog.LevelVar) {
	level := new(slog.LevelVar)
	level.Set(c.Level)
	options := &slog.HandlerOptions{Level: level}
	if c.JSON {
		return slog.New(slog.NewJSONHandler(w, options)), level
	}
	return slog.New(slog.NewTextHandler(w, options)), level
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

// prepareHost fits the host and the process to a configuration. It only warns of what would fail
// later, since that may be mended while the gateway runs.
func prepareHost(c *config.Config, log *slog.Logger) {
	if err := host.SetMTU(c.Endpoint.TUN, tunMTU(c)); err != nil {
		log.Warn("cannot set the TUN device's MTU", "error", err)
	}
	files := filesPerConnection*c.Limits.Connections + len(c.Intercept) + len(c.Forwards) + spareFiles
	if err := host.AllowFiles(uint64(files)); err != nil {
		log.Warn("limits.connections cannot be reached; raise 'ulimit -n' or LimitNOFILE", "error", err)
	}
	for _, p := range c.Peers {
		if _, err := host.Source(p.Socket()); err != nil {
			log.Warn("the host has no route to a peer; add one over the satellite interface", "peer", p.Name, "error", err)
		}
		if p.Route.Dialect == compress.MITRE && p.Route.Offer&engine.Compression != 0 {
			log.Warn("MITRE's implementation may mix the data of compressed connections; set compression: false", "peer", p.Name)
		}
		if p.ClientAddress && host.FiltersSources(c.Endpoint.TUN) {
			log.Warn("rp_filter drops the plain traffic that the gateway passes on; set it to 0 for all and for the TUN device", "peer", p.Name)
		}
	}
	// Left to itself, the collector lets the heap grow to twice what is in use.
	if os.Getenv("GOMEMLIMIT") == "" {
		debug.SetMemoryLimit(int64(c.Limits.Memory)/4*5 + int64(c.Limits.Connections)*2*chunk + 64<<20)
	}
}

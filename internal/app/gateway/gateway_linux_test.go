package gateway

import (
	"io"
	"log/slog"
	"net/netip"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/internal/app/gateway/guard"
	"github.com/perigee-hdl/perigee/model/block"
)

func TestAPortInUseIsNamedWithARemedy(t *testing.T) {
	for _, what := range []string{"forward", "metrics"} {
		t.Run(what, func(t *testing.T) {
			p := newPair(t)
			c, taken := p.near.config, addressOf(p.server)
			*map[string]*netip.AddrPort{"forward": &c.Forwards[0].Listen, "metrics": &c.Metrics}[what] = taken
			device, err := guard.NewSoftware(block.DefaultParams())
			require.NoError(t, err)
			w, packets := newWire(t)

			_, err = newGateway(c, packets, surroundings{device: device, log: slog.New(slog.DiscardHandler), logLevel: new(slog.LevelVar)})
			assert.ErrorContains(t, err, what+" "+taken.String())
			assert.ErrorContains(t, err, "choose another port")
			require.NoError(t, w.SetDeadline(time.Now().Add(patience)))
			_, err = w.Read(make([]byte, 1))
			assert.ErrorIs(t, err, io.EOF, "the packet file must be released")
		})
	}
}

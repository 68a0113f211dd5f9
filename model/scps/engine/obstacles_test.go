package engine

import (
	"fmt"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/internal/app/linksim"
	"github.com/perigee-hdl/perigee/model/ip"
)

// obstacle stands before one host, from some time on. It is a narrow hop, and perhaps a firewall.
type obstacle struct {
	*Engine
	w        *world
	sender   *Engine
	from     time.Duration
	mtu      int
	quotes   int
	firewall bool
}

func (o *obstacle) Receive(now time.Duration, packet []byte) error {
	p, damage := ip.Parse(packet)
	switch {
	case now < o.from || damage != nil:
	case len(p) > o.mtu:
		if o.quotes != quotesNothing && p.IsV6() == (o.w.hosts == hosts6) {
			message := tooBig(o.w.t, p, o.mtu, o.quotes)
			o.w.at(now+ms, func() { require.NoError(o.w.t, o.sender.Receive(now+ms, message)) })
		}
		return nil
	case o.firewall && p.Protocol() == ip.Compressed:
		return nil
	}
	return o.Engine.Receive(now, packet)
}

func randomObstacle(r *rand.Rand, w *world, before int) *obstacle {
	o := &obstacle{
		Engine: w.engines[before], w: w, sender: w.engines[1-before],
		from:     oneOf(r, 0, time.Duration(r.IntN(8000))*ms),
		mtu:      oneOf(r, MaxMTU, 1496, 1400, 1280, 900, 576),
		quotes:   oneOf(r, quotesNothing, quotesLeast, quotesPlenty),
		firewall: r.IntN(4) == 0,
	}
	if w.hosts == hosts6 {
		o.mtu = max(o.mtu, safeMTU6)
	}
	return o
}

// planRandomReload changes a route's MTU and algorithm, once every connection has been dialled.
func planRandomReload(r *rand.Rand, w *world, channels [2]linksim.Channel) {
	side, mtu, algorithm := r.IntN(2), oneOf(r, 128, 576, 1500, MaxMTU), Algorithm(r.IntN(4))
	w.at(2*second+time.Duration(r.IntN(10_000))*ms, func() {
		for _, ends := range w.pairs {
			end := ends[side]
			if end.options.Copies > 1 && (end.conn == nil || end.conn.State() != Established) {
				algorithm = RateControl // or its Accept would be refused
			}
		}
		route := w.engines[side].Routes()[0].Route
		route.MTU, route.Congestion = mtu, algorithm
		if algorithm == RateControl {
			route.Rate = channels[side].Rate
		}
		require.NoError(w.t, w.engines[side].SetRoutes([]Route{route}, nil))
	})
}

func TestStreamsGetPastRandomObstacles(t *testing.T) {
	t.Parallel()
	for seed := range uint64(*simulations) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			bestEffort := seed%3 == 0
			w := randomWorld(t, seed, bestEffort, func(w *world, channels [2]linksim.Channel) {
				r := rand.New(rand.NewPCG(seed, 9))
				one, other := randomObstacle(r, w, 0), randomObstacle(r, w, 1)
				if bestEffort { // data that is never repeated cannot show a firewall in one direction
					one.firewall, one.from = other.firewall, other.from
				}
				var err error
				w.link, err = linksim.New(seed, [2]linksim.Node{one, other}, channels)
				require.NoError(t, err)
				w.link.Step = w.step
				for range r.IntN(4) {
					planRandomReload(r, w, channels)
				}
			})
			w.finish()
			if bestEffort {
				return // its readers have checked each octet that they got
			}
			for _, ends := range w.pairs {
				for _, end := range ends {
					require.Empty(t, end.out.gaps)
					require.Equal(t, end.out.records, end.out.recordsSeen)
				}
			}
		})
	}
}

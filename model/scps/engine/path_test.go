package engine

import (
	"math"
	"math/rand/v2"
	"net/netip"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/internal/app/linksim"
	"github.com/perigee-hdl/perigee/model/checksum"
	"github.com/perigee-hdl/perigee/model/ip"
)

// shape is one direction of a path through a modem, which has a queue. A test may change it at any time.
type shape struct {
	rate      float64 // bits a second
	delay     time.Duration
	queue     int // octets
	markAbove int // the queue past which ECN-capable packets are marked; zero marks none

	loss, lateChance float64
	lateBy           time.Duration
	jitter           time.Duration // the most that is added to the delay; order is kept
	frame            time.Duration // packets come out together at this interval, as with TDMA
}

var geoShape = shape{rate: 20e6, delay: 300 * ms, queue: 1_500_000}

// geoRTT is geoShape's round trip.
const geoRTT = 600 * ms

type waitingPacket struct {
	octets  int
	deliver func()
}

// way is a shape at work. It is the node that the link gives its receiver's packets to.
type way struct {
	*Engine
	shape
	w      *world
	random *rand.Rand
	// filter, if set, sees each packet first, and returns what goes on.
	filter func(p ip.Packet) ip.Packet

	waiting []waitingPacket
	queued  int
	lastAt  time.Duration
	delays  []time.Duration // that each packet found at the queue
}

func (y *way) Receive(_ time.Duration, packet []byte) error {
	if y.filter != nil {
		packet = y.filter(packet)
	}
	if packet == nil {
		return nil
	}
	if y.markAbove > 0 && y.queued > y.markAbove && packet[1]&ecnMarked != 0 {
		packet[1] |= ecnMarked
		packet[10], packet[11] = 0, 0
		sum := ^checksum.Sum(packet[:ipv4HeaderLen], 0)
		packet[10], packet[11] = byte(sum>>8), byte(sum)
	}
	y.offer(len(packet), func() { require.NoError(y.w.t, y.Engine.Receive(y.w.link.Now(), packet)) })
	return nil
}

func (y *way) offer(octets int, deliver func()) {
	if y.queued+octets > y.queue {
		return
	}
	y.delays = append(y.delays, seconds(float64(y.queued)*8/y.rate))
	y.queued += octets
	y.waiting = append(y.waiting, waitingPacket{octets, deliver})
	if len(y.waiting) == 1 {
		y.sendFirst()
	}
}

func (y *way) sendFirst() {
	first, link := y.waiting[0], y.w.link
	link.At(link.Now()+seconds(float64(first.octets)*8/y.rate), func() {
		y.waiting = y.waiting[1:]
		y.queued -= first.octets
		if y.random.Float64() >= y.loss {
			link.At(y.arrivalTime(), first.deliver)
		}
		if len(y.waiting) > 0 {
			y.sendFirst()
		}
	})
}

func (y *way) arrivalTime() time.Duration {
	at := y.w.link.Now() + y.delay + time.Duration(y.random.Int64N(int64(y.jitter)+1))
	if y.frame > 0 {
		at = at.Truncate(y.frame) + y.frame
	}
	y.lastAt = max(y.lastAt, at)
	if y.random.Float64() < y.lateChance {
		return y.lastAt + y.lateBy
	}
	return y.lastAt
}

// pathWorld is a world whose host 1 sends downloads to host 0.
type pathWorld struct {
	*world
	down, up *way
}

// gatewayRoute is what a gateway has by default.
var gatewayRoute = Route{Offer: SNACK | SACK | Compression | ECN | Timestamps, Congestion: Adaptive}

func newPathWorld(t testing.TB, seed uint64, hosts [2]netip.Addr, r Route, s shape) *pathWorld {
	w := newWorld(t, seed, hosts, [2]Config{}, [2]Route{r, r}, [2]linksim.Channel{})
	return overPath(w, seed, s)
}

func overPath(w *world, seed uint64, s shape) *pathWorld {
	p := &pathWorld{
		world: w,
		down:  &way{Engine: w.engines[0], shape: s, w: w, random: rand.New(rand.NewPCG(seed, 0))},
		up:    &way{Engine: w.engines[1], shape: s, w: w, random: rand.New(rand.NewPCG(seed, 1))},
	}
	var err error
	w.link, err = linksim.New(seed, [2]linksim.Node{p.down, p.up}, [2]linksim.Channel{})
	require.NoError(w.t, err)
	w.link.Step = w.step
	return p
}

const withoutEnd = 1 << 50

func (p *pathWorld) download(at time.Duration, length int64) *stream {
	s := &stream{length: length}
	p.connect(at, [2]Options{{NoDelay: true}, {NoDelay: true}}, &stream{}, s)
	return s
}

// sender is the state of the route that carries downloads.
func (p *pathWorld) sender() RouteState { return p.engines[1].Routes()[0] }

// megabits runs from one time to another, and returns the rate of each count, in Mb/s.
func (p *pathWorld) megabits(from, to time.Duration, counts ...*int64) (rates []float64) {
	p.runUntil(from)
	for _, octets := range counts {
		rates = append(rates, float64(*octets))
	}
	p.runUntil(to)
	for i, octets := range counts {
		rates[i] = (float64(*octets) - rates[i]) * 8 / 1e6 / (to - from).Seconds()
	}
	return rates
}

// allMegabits is megabits for all downloads together.
func (p *pathWorld) allMegabits(from, to time.Duration) (sum float64) {
	var counts []*int64
	for _, ends := range p.pairs {
		counts = append(counts, &ends[0].in.read)
	}
	for _, rate := range p.megabits(from, to, counts...) {
		sum += rate
	}
	return sum
}

// resent is the share of all that the sender has sent.
func (p *pathWorld) resent() float64 {
	s := p.engines[1].Stats()
	return float64(s.ResentOctets) / float64(s.FirstOctets+s.ResentOctets)
}

func median(all []time.Duration) time.Duration { return slices.Sorted(slices.Values(all))[len(all)/2] }

// rival is a flow with CUBIC's window (RFC 9438), which shares the way down.
type rival struct {
	p                 *pathWorld
	window, plateau   float64 // packets; the plateau is zero in slow start
	epoch             time.Duration
	next, oldest, cut int // numbers of packets
	delivered         int64
	stopped           bool
}

func (p *pathWorld) startRival(at time.Duration) *rival {
	r := &rival{p: p, window: 10}
	p.at(at+3*p.up.delay, r.send)
	return r
}

func (r *rival) send() {
	const packet, data, timeout = 1500, 1448, 4 * time.Second
	for link := r.p.link; float64(r.next-r.oldest) < r.window && !r.stopped; r.next++ {
		number := r.next
		link.At(link.Now()+timeout, func() { r.onTimeout(number) })
		r.p.down.offer(packet, func() {
			r.delivered += data
			link.At(link.Now()+r.p.up.delay, func() { r.onAck(number) })
		})
	}
}

func (r *rival) onTimeout(number int) {
	if number >= r.oldest {
		r.oldest, r.cut = r.next, r.next
		r.window, r.plateau = 1, 0
		r.send()
	}
}

func (r *rival) onAck(number int) {
	now, lostOne := r.p.link.Now(), number > r.oldest
	r.oldest = max(r.oldest, number+1)
	switch {
	case lostOne && number >= r.cut:
		r.plateau, r.epoch, r.cut = r.window, now, r.next
		r.window = max(0.7*r.window, 2)
	case r.plateau == 0:
		r.window++
	default:
		curve := r.plateau + 0.4*math.Pow((now-r.epoch).Seconds()-math.Cbrt(0.3*r.plateau/0.4), 3)
		r.window += min(max(curve-r.window, 0)/r.window, 0.5)
	}
	r.send()
}

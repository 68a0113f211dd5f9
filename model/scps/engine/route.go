package engine

import (
	"cmp"
	"errors"
	"fmt"
	"net/netip"
	"strings"
	"time"

	"github.com/perigee-hdl/perigee/model/compress"
	"github.com/perigee-hdl/perigee/model/ip"
)

// Features is a set of the extensions that two ends agree on.
type Features uint16

// A route may offer the first six. The others only describe a connection.
const (
	SNACK Features = 1 << iota
	LongSNACK
	SACK
	Timestamps
	ECN
	Compression // of the headers that this end sends

	Decompression // of those that it receives
	WindowScale
	SCPS // the peer sent the Capabilities option
	BestEffortService

	offerable = Decompression - 1
)

// String names the features, with commas between.
func (f Features) String() string {
	var names []string
	for i, name := range [...]string{
		"snack", "long-snack", "sack", "timestamps", "ecn", "compression", "decompression", "window-scale", "scps", "best-effort",
	} {
		if f&(1<<i) != 0 {
			names = append(names, name)
		}
	}
	return strings.Join(names, ",")
}

// The range of Route.MTU, and of a route's buffers, in octets.
const (
	MinMTU    = 128
	MaxMTU    = ip.MaxStored
	MinBuffer = 1 << 10
	MaxBuffer = 1 << 29
)

// Route describes the path to some peers (5.2). Only Prefix is required: any other zero field
// takes the default in brackets.
type Route struct {
	Prefix  netip.Prefix
	Offer   Features
	Dialect compress.Dialect

	MTU int // octets in an IP packet [1500]
	// Rate is routeSendSpeed, in bits a second, which all of the route's connections share
	// [no limit]. A packet counts as its IP length and Overhead octets more.
	Rate     uint64
	Overhead int
	Burst    time.Duration // of sending time that a late call to Transmit may make up [10 ms]

	// The pipes: the most octets that a connection holds [five times Rate by RTT, and at
	// least 4 MiB, or 16 MiB if Adaptive].
	SendBuffer, ReceiveBuffer int

	Congestion Algorithm
	Threshold  int // where slow start first ends, in octets [no limit]
	// LossIsCorruption makes corruption the default source of loss (6.2.2.11): only ECN and
	// Engine.Congested then slow the sender down.
	LossIsCorruption bool
	CorruptionAge    time.Duration // how long Engine.Corrupted lasts [two round trips]

	RTT, RTTVar time.Duration // expected, until measured [a timeout of 1 s; RTT/8]
	RTO         time.Duration // a fixed retransmission timeout (3.4.1.2) [measured]

	AckEvery   int           // segments for each ACK (6.2.2.10) [2]
	AckDelay   time.Duration // the longest that an ACK waits; set both ends alike [100 ms]
	SNACKDelay time.Duration // how long a new hole may be only reordering (3.5.3.2)
}

// Check returns an error that names the first thing wrong with the route.
func (r Route) Check() error {
	_, err := r.withDefaults()
	return err
}

func (r Route) withDefaults() (Route, error) {
	const (
		fastest        = 1e12
		pipeRoundTrips = 5
	)
	leastPipe := float64(4 << 20)
	if r.Congestion == Adaptive { // the link may be faster than is known
		leastPipe = 16 << 20
	}
	octetsPerPipe := pipeRoundTrips * float64(r.Rate) / 8 * r.RTT.Seconds()
	pipe := int(min(max(octetsPerPipe, leastPipe), MaxBuffer))
	r.SendBuffer, r.ReceiveBuffer = cmp.Or(r.SendBuffer, pipe), cmp.Or(r.ReceiveBuffer, pipe)
	r.Prefix = r.Prefix.Masked()
	r.MTU = cmp.Or(r.MTU, 1500)
	r.Burst = cmp.Or(r.Burst, 10*time.Millisecond)
	r.RTTVar = cmp.Or(r.RTTVar, r.RTT/8)
	r.AckEvery = cmp.Or(r.AckEvery, standardAckEvery)
	r.AckDelay = cmp.Or(r.AckDelay, 100*time.Millisecond)
	switch {
	case !r.Prefix.IsValid():
		return r, errors.New("a route has no prefix")
	case r.Offer&^offerable != 0:
		return r, fmt.Errorf("%s cannot be offered by a route", r.Offer&^offerable)
	case r.Offer&(SNACK|LongSNACK) == LongSNACK:
		return r, errors.New("the long SNACK needs the short one too")
	case r.Congestion == RateControl && r.Rate == 0: // 6.2.2.12.3
		return r, errors.New("rate control needs a rate")
	}
	return r, cmp.Or(
		within("the dialect", r.Dialect, compress.CCSDS, compress.MITRE),
		within("the congestion control", r.Congestion, VanJacobson, Adaptive),
		within("the MTU", r.MTU, MinMTU, MaxMTU),
		within("the rate", r.Rate, 0, fastest),
		within("the overhead", r.Overhead, 0, MaxMTU),
		within("the burst", r.Burst, 0, time.Minute),
		within("the round-trip time", r.RTT, 0, maxDelay),
		within("the round trip's variation", r.RTTVar, 0, maxDelay),
		within("the send buffer", r.SendBuffer, MinBuffer, MaxBuffer),
		within("the receive buffer", r.ReceiveBuffer, MinBuffer, MaxBuffer),
		within("the slow-start threshold", r.Threshold, 0, MaxBuffer),
		within("the retransmission timeout", r.RTO, 0, maxDelay),
		within("the number of segments for each ACK", r.AckEvery, 1, 1024),
		within("the corruption's age", r.CorruptionAge, 0, maxDelay),
		within("the ACK delay", r.AckDelay, 0, maxDelay),
		within("the SNACK delay", r.SNACKDelay, 0, maxDelay),
	)
}

// RouteState is a route with its defaults, and what has been learnt of it (5.2.2). RTT and
// RTTVar are those of the last connection to close that measured them.
type RouteState struct {
	Route
	Availability Availability
	// When each was last reported, or negative if never.
	Corrupted, Congested time.Duration

	// PathMTU is MTU, unless the path has been found to take less. Packets may be shorter still
	// while that is in doubt.
	PathMTU int
	// CompressionBlocked says that the path loses compressed headers, so that they go plain.
	CompressionBlocked bool

	// What Adaptive has measured, or zero.
	EstimatedRate uint64        // in bits a second
	BaseRTT       time.Duration // with no queue
	Contended     bool          // other traffic keeps a queue at the link
}

type route struct {
	RouteState
	schedule
	changedAt time.Duration // of Availability
	conns     []*Conn

	// What its connections have learnt of the path.
	delivery    delivery
	adaptive    adaptive
	returnQueue returnQueue
	reordering  reordering
	mtu         pathMTU
	headers     headerPath
}

// newRoute takes settings that have their defaults.
func newRoute(settings Route) *route {
	r := &route{
		RouteState: RouteState{Corrupted: never, Congested: never},
		schedule:   schedule{freeAt: never, dataFreeAt: never},
		headers:    newHeaderPath(),
	}
	r.change(settings)
	return r
}

// change takes new settings, which have their defaults, for the same peers.
func (r *route) change(settings Route) {
	if settings.RTT == 0 { // keep what has been measured
		settings.RTT, settings.RTTVar = r.RTT, r.RTTVar
	}
	r.Route = settings
	r.mtu.configure(settings.MTU)
	r.adaptive.configure(&settings)
	for _, c := range r.conns {
		c.followAlgorithm()
		c.joinSchedule()
	}
}

// state describes the route.
func (r *route) state(now time.Duration) RouteState {
	s := r.RouteState
	s.PathMTU = r.mtu.known
	s.CompressionBlocked = r.headers.at(now).blocked
	if r.Congestion == Adaptive {
		s.EstimatedRate = uint64(r.adaptive.link.rate * 8)
		s.BaseRTT = r.adaptive.link.baseRTT
		s.Contended = r.adaptive.isContended()
	}
	return s
}

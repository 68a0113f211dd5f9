//go:build linux

package main

import (
	"time"

	"github.com/perigee-hdl/perigee/internal/lab/netlab"
)

const (
	megabit  = 1_000_000
	megabyte = 1_000_000

	linkRate  = 20 * megabit
	fadedRate = 5 * megabit
	slowRate  = 10 * megabit
	roundTrip = 600 * time.Millisecond

	deepQueue    = 1_500_000 // one round trip at linkRate
	shallowQueue = deepQueue / 2

	runTime = 40 * time.Second
	// headStart is how long one of two rival downloads runs before the other dials.
	headStart = 10 * time.Second
)

// A span is a stretch of a run, in whole seconds from its start.
type span struct{ from, to time.Duration }

func (s span) length() time.Duration { return s.to - s.from }

var (
	wholeRun = span{from: 0, to: runTime}
	fadeSpan = span{from: 15 * time.Second, to: 30 * time.Second}
)

// A scenario is a link, and what is measured on it.
type scenario struct {
	name       string // for -run
	title      string
	shape      netlab.Shape // of both directions
	contenders []*contender
	measure    func(*trial) error
}

var (
	cleanShape = netlab.Shape{Rate: linkRate, Delay: roundTrip / 2, Queue: deepQueue}

	clean     = onLink("clean", "Clean", func(*netlab.Shape) {})
	lightLoss = onLink("light-loss", "0.1% loss", func(s *netlab.Shape) { s.Loss = 0.001 })
	heavyLoss = onLink("heavy-loss", "1% loss", func(s *netlab.Shape) { s.Loss = 0.01 })
	reordered = onLink("reorder", "1% of packets 3 ms late", func(s *netlab.Shape) {
		s.Reorder = 0.01
		s.Lag = 3 * time.Millisecond
	})
	fade = &scenario{
		name: "fade", title: "A fade to 5 Mb/s, while it lasts", contenders: contenders, measure: measureFade,
		shape: netlab.Shape{Rate: linkRate, Delay: roundTrip / 2, Queue: shallowQueue},
	}
	slowLink = onLink("slow", "A link of 10 Mb/s, where any `rate` is `20M`", func(s *netlab.Shape) {
		s.Rate = slowRate
		s.Queue = shallowQueue
	})
	links = []*scenario{clean, lightLoss, heavyLoss, reordered, fade, slowLink}

	together      = besideCubic("share-together", "Starting together", dialTimes{})
	cubicFirst    = besideCubic("share-cubic-first", "CUBIC 10 s first", dialTimes{gateways: headStart})
	gatewaysFirst = besideCubic("share-gateways-first", "The gateways 10 s first", dialTimes{cubic: headStart})
	shares        = []*scenario{together, cubicFirst, gatewaysFirst}

	fetch  = &scenario{name: "fetch", title: "A fetch of 1 MB", shape: cleanShape, contenders: contenders, measure: measureFetches}
	echo   = &scenario{name: "echo", title: "An echo beside a download", shape: cleanShape, contenders: contenders, measure: measureEcho}
	paused = &scenario{
		name: "paused", title: "A download beside 100 paused readers", shape: cleanShape, measure: measureBesidePaused,
		contenders: []*contender{untuned, hinted, cubic, bbr},
	}
	twoWay = &scenario{
		name: "two-way", title: "A download beside an upload, over a return link of 2 Mb/s", shape: cleanShape,
		measure: measureBesideUpload, contenders: []*contender{untuned, cubic, bbr},
	}

	// scenarios has the longest first, so that no long run is left to end the benchmark alone.
	scenarios = []*scenario{
		paused, cubicFirst, gatewaysFirst, together, echo, twoWay,
		clean, lightLoss, heavyLoss, reordered, fade, slowLink, fetch,
	}
)

// onLink is one download by each contender, on the clean link after a change.
func onLink(name, title string, change func(*netlab.Shape)) *scenario {
	s := &scenario{name: name, title: title, shape: cleanShape, contenders: contenders, measure: measureDownload}
	change(&s.shape)
	return s
}

func besideCubic(name, title string, dials dialTimes) *scenario {
	return &scenario{name: name, title: title, shape: cleanShape, contenders: adaptive, measure: dials.measureShares}
}

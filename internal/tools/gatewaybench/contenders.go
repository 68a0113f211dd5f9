//go:build linux

package main

import "github.com/perigee-hdl/perigee/internal/lab/gatewaylab"

// A contender is one way across the link: a pair of gateways, or Linux's TCP from end to end.
type contender struct {
	name  string // for -senders
	title string
	// gateways says that a pair relays the connections, with link as all their link settings.
	gateways bool
	link     gatewaylab.Settings
	// algorithm is the congestion control of the server's sockets.
	algorithm string
}

var (
	untuned = gatewayPair("default", "Default", nil)
	hinted  = gatewayPair("hinted", "Given `rate` and `rtt`", gatewaylab.Settings{
		"link.rate": linkRate, "link.rtt": roundTrip.String(),
	})
	fixedRate = gatewayPair("rate", "`congestion: rate`", gatewaylab.Settings{
		"link.rate": linkRate, "link.rtt": roundTrip.String(),
		"link.congestion": "rate", "link.peer-congestion": "rate",
	})
	vanJacobson = gatewayPair("van-jacobson", "`congestion: van-jacobson`", gatewaylab.Settings{
		"link.congestion": "van-jacobson",
	})
	cubic = &contender{name: "cubic", title: "Linux CUBIC", algorithm: "cubic"}
	bbr   = &contender{name: "bbr", title: "Linux BBR", algorithm: "bbr"}

	contenders = []*contender{untuned, hinted, fixedRate, vanJacobson, cubic, bbr}
	// adaptive are the gateways that run their default algorithm.
	adaptive = []*contender{untuned, hinted}
)

func gatewayPair(name, title string, link gatewaylab.Settings) *contender {
	return &contender{name: name, title: title, gateways: true, link: link, algorithm: "cubic"}
}

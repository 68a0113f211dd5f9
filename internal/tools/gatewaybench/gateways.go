//go:build linux

package main

import (
	"errors"
	"fmt"

	"github.com/perigee-hdl/perigee/internal/lab/gatewaylab"
)

func startGateways(lab *gatewaylab.Lab, algorithm string) error {
	s := gatewaylab.Settings{
		"link.rate": linkRate, "link.overhead": shape.Overhead, "link.rtt": roundTrip.String(),
		"link.congestion": algorithm, "link.peer-congestion": algorithm,
	}
	if algorithm != "rate" {
		// Loss keeps their windows far below this, and the default would take minutes to drain.
		s["link.send-buffer"] = "512Ki"
	}
	// The server's own buffer would only add to the wait, on a ground link with no delay.
	return errors.Join(
		lab.Server.Set("net.ipv4.tcp_wmem=4096 131072 131072"),
		lab.Remote.Apply("intercept.nft"), lab.Remote.Start(nil, s),
		lab.Hub.Apply("intercept.nft"), lab.Hub.Start(nil, s),
	)
}

// checkRelayed makes sure that the transfer was not routed past the gateways as plain TCP.
func checkRelayed(lab *gatewaylab.Lab, octets int64) error {
	page, err := lab.Remote.Gateway.Metrics()
	if err != nil {
		return err
	}
	relayed, err := page.Sum("perigee_gateway_octets_total", `to="ground"`)
	if err == nil && int64(relayed) != octets {
		err = fmt.Errorf("the gateway relayed %.0f of %d octets", relayed, octets)
	}
	return err
}

//go:build linux

package main

import (
	"errors"
	"fmt"

	"github.com/perigee-hdl/perigee/internal/lab/gatewaylab"
)

func startGateways(lab *gatewaylab.Lab, link gatewaylab.Settings) error {
	withoutExampleLink := gatewaylab.Settings{"link": nil}
	return errors.Join(
		lab.Remote.Apply("intercept.nft"), lab.Remote.Start(nil, withoutExampleLink, link),
		lab.Hub.Apply("intercept.nft"), lab.Hub.Start(nil, withoutExampleLink, link),
	)
}

// checkRelayed makes sure that what the clients read was not routed past the gateways as plain
// TCP. The gateway may have relayed more, since no download is read to its end.
func checkRelayed(lab *gatewaylab.Lab, read int64) error {
	page, err := lab.Remote.Gateway.Metrics()
	if err != nil {
		return err
	}
	relayed, err := page.Sum("perigee_gateway_octets_total", `to="ground"`)
	if err == nil && int64(relayed) < read {
		err = fmt.Errorf("the gateway relayed %.0f of %d octets", relayed, read)
	}
	return err
}

// hubSending returns the data octets that the hub has sent over the link.
func hubSending(lab *gatewaylab.Lab) (sending, error) {
	page, err := lab.Hub.Gateway.Metrics()
	if err != nil {
		return sending{}, err
	}
	first, firstErr := page.Sum("perigee_scps_first_octets_total")
	resent, resentErr := page.Sum("perigee_scps_resent_octets_total")
	return sending{all: first + resent, resent: resent}, errors.Join(firstErr, resentErr)
}

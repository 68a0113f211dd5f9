package gatewaylab

import (
	"errors"
	"net/netip"
	"slices"

	"github.com/perigee-hdl/perigee/internal/lab/netlab"
)

// The ground hosts' addresses, as the examples have them.
var (
	ClientAddress = netip.MustParseAddr("10.1.0.10")
	ClientIPv6    = netip.MustParseAddr("2001:db8:1::10")
	ServerAddress = netip.MustParseAddr("10.2.0.10")
	ServerIPv6    = netip.MustParseAddr("2001:db8:2::10")
)

// Files says where the things under test are.
type Files struct {
	Perigee  string // the program
	Examples string // examples/gateway
}

// Lab is the network. Until gateways are started it routes everything, as plain IP.
type Lab struct {
	Client, Server *netlab.Host
	Remote, Hub    *Site
	Link           *netlab.Link // Forward is from the hub

	undo []func() error
}

// New builds a lab whose link has those shapes from the hub and back to it.
func New(files Files, forward, back netlab.Shape, seed uint64) (*Lab, error) {
	l := &Lab{Remote: &Site{Name: "remote", files: files}, Hub: &Site{Name: "hub", files: files, mirror: true}}
	if err := l.build(forward, back, seed); err != nil {
		return nil, errors.Join(err, l.Close())
	}
	return l, nil
}

func (l *Lab) build(forward, back netlab.Shape, seed uint64) (err error) {
	for _, h := range []**netlab.Host{&l.Client, &l.Remote.Host, &l.Hub.Host, &l.Server} {
		if *h, err = netlab.NewHost(); err != nil {
			return err
		}
		l.undo = append(l.undo, (*h).Close)
	}
	hub, err := l.Hub.TUN("sat0", "192.0.2.2/30", "2001:db8:ff::2/64")
	if err != nil {
		return err
	}
	remote, err := l.Remote.TUN("sat0", "192.0.2.1/30", "2001:db8:ff::1/64")
	if err != nil {
		return errors.Join(err, hub.Close())
	}
	l.Link = netlab.NewLink(hub, remote, forward, back, seed)
	l.undo = append(l.undo, l.Link.Close, l.Remote.stop, l.Hub.stop)
	return errors.Join(
		l.Remote.Cable("eth0", l.Client),
		l.Remote.Assign("eth0", "10.1.0.1/16", "2001:db8:1::1/64"),
		l.Client.Assign("eth0", ClientAddress.String()+"/16", ClientIPv6.String()+"/64"),
		l.Client.IP("route add default via 10.1.0.1", "route add ::/0 via 2001:db8:1::1"),
		l.Remote.Apply("routes.sh"),

		l.Hub.Cable("eth0", l.Server),
		l.Hub.Assign("eth0", "10.2.0.1/16", "2001:db8:2::1/64"),
		l.Server.Assign("eth0", ServerAddress.String()+"/16", ServerIPv6.String()+"/64"),
		l.Server.IP("route add default via 10.2.0.1", "route add ::/0 via 2001:db8:2::1"),
		l.Hub.Apply("routes.sh"),
	)
}

// Close kills the gateways, and removes the network.
func (l *Lab) Close() (err error) {
	for _, undo := range slices.Backward(l.undo) {
		err = errors.Join(err, undo())
	}
	return err
}

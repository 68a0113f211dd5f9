package main

import (
	"errors"
	"fmt"
	"net"
	"net/netip"

	"github.com/spf13/cobra"

	"github.com/perigee-hdl/perigee/internal/app/ltpudp"
	"github.com/perigee-hdl/perigee/internal/app/offload"
	"github.com/perigee-hdl/perigee/internal/base/text"
	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/ltp/engine"
)

func init() { commands = append(commands, newLTPCommand) }

func newLTPCommand() *cobra.Command {
	return group("ltp", "Send or receive a file with LTP over UDP", newLTPSendCommand(), newLTPRecvCommand())
}

const ltpWarning = `

LTP over UDP is for private networks only (RFC 5326, section 5): it has no
congestion control, and these commands have no authentication.`

// ltpFlags are those that both ends have.
type ltpFlags struct {
	config engine.Config
	client uint64
	device string
}

func (l *ltpFlags) add(c *cobra.Command, engineID uint64) {
	f := c.Flags()
	f.StringVar(&l.device, "device", "model", "the card's `URI`: model, sim, serial:PATH or pci:ADDRESS")
	f.Uint64Var(&l.config.Engine, "engine", engineID, "this engine's `ID`")
	f.Uint64Var(&l.client, "client", 1, "the client service's `ID`")
	f.Var(newQuantity(&l.config.MTU, ltpMTU, "1400"), "mtu", "the most `OCTETS` in a datagram that this end sends")
	f.Var(newQuantity(&l.config.LightTime, text.Duration, ""), "light-time", "the one-way light `TIME`, such as 1.3s or 20m")
	f.Var(newQuantity(&l.config.Margin, text.Duration, "250ms"), "margin", "the `TIME` allowed for queues and processing at each end")
	f.IntVar(&l.config.Retries, "retries", 20, "give up after `N` retransmissions of a checkpoint or a report")
}

// run opens the device and completes l.config for the transfer.
func (l *ltpFlags) run(c *cobra.Command, transfer func() error) error {
	// The engine would take a zero as asking for its own default.
	if l.config.MTU == 0 || l.config.Margin == 0 || l.config.Retries == 0 {
		return errors.New("--mtu, --margin and --retries must be above zero")
	}
	// A simulated card may have to be compiled, so try the flags in software first.
	trial := l.config
	trial.Device, _ = engine.NewModel(block.DefaultParams()) // the defaults are valid
	if _, err := engine.New(trial); err != nil {
		return err
	}
	d, err := offload.Open(c.Context(), l.device, block.LTPParse, block.LTPBuild, block.LTPReport)
	if err != nil {
		return err
	}
	defer d.Close()
	l.config.Device, l.config.Contexts = d, d.Info().Params.Contexts
	err = transfer()
	if errors.As(err, new(ltpudp.Error)) {
		return failure{err}
	}
	return err
}

func udpAddress(flag, hostPort string) (*net.UDPAddr, error) {
	_, port, err := net.SplitHostPort(hostPort)
	if err != nil || port == "" {
		return nil, fmt.Errorf("--%s is %q; it must be HOST:PORT", flag, hostPort)
	}
	address, err := net.ResolveUDPAddr("udp", hostPort)
	if err != nil {
		return nil, fmt.Errorf("--%s: %w", flag, err)
	}
	return address, nil
}

func udpPeer(flag, hostPort string) (netip.AddrPort, error) {
	address, err := udpAddress(flag, hostPort)
	if err != nil {
		return netip.AddrPort{}, err
	}
	if address.IP == nil || address.IP.IsUnspecified() || address.Port == 0 {
		return netip.AddrPort{}, fmt.Errorf("--%s is %q; it must name one host, and a port above 0", flag, hostPort)
	}
	peer := address.AddrPort()
	return netip.AddrPortFrom(peer.Addr().Unmap(), peer.Port()), nil
}

func listenUDP(hostPort string) (*net.UDPConn, error) {
	address, err := udpAddress("listen", hostPort)
	if err != nil {
		return nil, err
	}
	if address.IP.To4() != nil { // or 0.0.0.0 would mean IPv6 too
		return net.ListenUDP("udp4", address)
	}
	return net.ListenUDP("udp", address)
}

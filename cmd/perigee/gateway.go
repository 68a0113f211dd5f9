package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/perigee-hdl/perigee/internal/app/gateway"
	"github.com/perigee-hdl/perigee/internal/app/gateway/config"
)

func init() { commands = append(commands, newGatewayCommand) }

// serveGateway is a variable for the tests, which may not change the host's network.
var serveGateway = gateway.Run

func newGatewayCommand() *cobra.Command {
	var (
		path, device string
		check        bool
	)
	c := &cobra.Command{
		Use:   "gateway --config FILE",
		Short: "Carry TCP across a satellite link, as an I-PEP gateway",
		Long: `Gateway splits each TCP connection: the kernel's TCP on the ground side, and
SCPS-TP over a TUN device on the satellite side. It needs Linux and CAP_NET_ADMIN.

SIGHUP makes it read the file again, and cuts no connection.

After SIGINT or SIGTERM it takes no new connections, lets the others go on for
limits.drain, and resets those that remain. A second signal ends that wait.`,
		Example: "  perigee gateway --config examples/gateway/remote.yaml --check",
		RunE: func(c *cobra.Command, args []string) error {
			hangups, stop := takeHangups()
			defer stop()
			if len(args) != 0 || path == "" {
				return errors.New("gateway needs --config FILE, and takes no arguments")
			}
			read := func() (*config.Config, error) {
				settings, err := config.Read(path)
				if err != nil || !c.Flags().Changed("device") {
					return settings, err
				}
				if err := config.CheckDevice(device); err != nil {
					return nil, fmt.Errorf("--device: %w", err)
				}
				settings.Device.URI = device
				return settings, nil
			}
			settings, err := read()
			if err != nil {
				return err
			}
			if check {
				_, err := fmt.Fprintf(c.OutOrStdout(), "%s is valid\n", path)
				return err
			}
			return runGateway(c, settings, gateway.Controls{Hangups: hangups, Reread: read})
		},
	}
	f := c.Flags()
	f.StringVar(&path, "config", "", "the configuration, a YAML `FILE`")
	f.StringVar(&device, "device", "", "the card's `URI`: model, sim, serial:PATH or pci:ADDRESS (default as the file says)")
	f.BoolVar(&check, "check", false, "check the file and exit")
	return c
}

func runGateway(c *cobra.Command, settings *config.Config, controls gateway.Controls) error {
	hurry, stop := secondSignal()
	defer stop()
	controls.Hurry = hurry
	signal.Ignore(syscall.SIGPIPE) // a log whose reader has gone must not end the connections
	err := serveGateway(c.Context(), settings, c.ErrOrStderr(), controls)
	if errors.Is(err, gateway.ErrStopped) {
		return failure{err}
	}
	return err
}

// takeHangups keeps SIGHUP from ending the program, as it does for other commands. One that comes
// while the gateway starts waits in the channel.
func takeHangups() (hangups <-chan os.Signal, stop func()) {
	signals := make(chan os.Signal, 1)
	signal.Ignore(syscall.SIGHUP) // unlike Reset, this drops the other listeners with no fatal moment
	signal.Notify(signals, syscall.SIGHUP)
	return signals, func() { signal.Stop(signals) }
}

// secondSignal keeps the second signal from ending the program at once, as it does for other
// commands, since the gateway would then leave its peers without resets.
func secondSignal() (came <-chan struct{}, stop func()) {
	signals := make(chan os.Signal, 2)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM)
	ctx, cancel := context.WithCancel(context.Background())
	go func() {
		defer cancel()
		defer signal.Stop(signals)
		for range cap(signals) {
			select {
			case <-signals:
			case <-ctx.Done():
			}
		}
	}()
	return ctx.Done(), cancel
}

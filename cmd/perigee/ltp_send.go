package main

import (
	"cmp"
	"errors"
	"fmt"
	"net/netip"
	"time"

	"github.com/spf13/cobra"

	"github.com/perigee-hdl/perigee/internal/app/ltpudp"
	"github.com/perigee-hdl/perigee/internal/base/progress"
	"github.com/perigee-hdl/perigee/internal/base/text"
	"github.com/perigee-hdl/perigee/model/ltp/engine"
)

type ltpSend struct {
	ltpFlags
	to, listen        string
	rate, red, window uint64
}

func newLTPSendCommand() *cobra.Command {
	var s ltpSend
	c := &cobra.Command{
		Use:   "send FILE --to HOST:PORT",
		Short: "Send a file as one LTP block",
		Long:  "Send sends a file as one block, and ends when the peer has claimed its red part." + ltpWarning,
		Example: `  perigee ltp send image.raw --to 127.0.0.1:1113
  perigee ltp send image.raw --to 10.0.0.2:1113 --rate 2M --light-time 1.3s`,
		RunE: func(c *cobra.Command, args []string) error {
			if len(args) != 1 || s.to == "" {
				return errors.New("send needs one file and --to HOST:PORT")
			}
			return s.send(c, args[0])
		},
	}
	s.add(c, 1)
	f := c.Flags()
	f.StringVar(&s.to, "to", "", "the receiver's `HOST:PORT`")
	f.StringVar(&s.listen, "listen", "", "this end's `HOST:PORT`, for a peer that answers to a fixed one (default any free port)")
	f.Var(newQuantity(&s.rate, text.Rate, "100M"), "rate", "the most `BITS` of UDP payload a second, such as 64k or 1.5G; 0 is no limit")
	f.Var(newQuantity(&s.red, text.Size, ""), "red", "send only the first `OCTETS` reliably, and the rest once (default the whole file)")
	f.Var(newQuantity(&s.window, text.Size, ""), "window", "the most red `OCTETS` past the first unclaimed one; 0 is no limit (default 2Mi and two round trips)")
	return c
}

func (s *ltpSend) send(c *cobra.Command, path string) error {
	to, err := udpPeer("to", s.to)
	if err != nil {
		return err
	}
	source, err := ltpudp.OpenSource(path)
	if err != nil {
		return err
	}
	defer source.Close()
	conn, err := listenUDP(cmp.Or(s.listen, anyPortFor(to.Addr())))
	if err != nil {
		return err
	}
	defer conn.Close()

	length := source.Len()
	b := engine.Block{Client: s.client, Data: source, Length: length, Red: length}
	if c.Flags().Changed("red") {
		b.Red = min(s.red, length)
	}
	s.config.Window = ltpudp.Window(s.rate, s.config.LightTime)
	if c.Flags().Changed("window") {
		s.config.Window = s.window
	}
	attempt := func() (engine.Stats, error) {
		bar := progress.Start(c.ErrOrStderr(), "sending", int64(length), true)
		defer bar.Stop()
		return ltpudp.Sender{Config: s.config, To: to, Rate: s.rate, Progress: bar.Add}.Send(c.Context(), conn, b)
	}
	return s.run(c, func() error {
		least := ltpudp.LeastRate(s.config)
		if s.rate != 0 && s.rate < least {
			fmt.Fprintf(c.ErrOrStderr(), "perigee: warning: below %d bits a second the receiver may give up between datagrams; raise --margin at both ends\n", least)
		}
		started := time.Now()
		stats, err := attempt()
		if errors.Is(err, ltpudp.ErrCheckpointRefused) && !c.Flags().Changed("window") {
			fmt.Fprintf(c.ErrOrStderr(), "perigee: %v; starting again with --window 0\n", err)
			s.config.Window = 0
			stats, err = attempt()
		}
		if err != nil {
			return err
		}
		fmt.Fprintf(c.OutOrStdout(), "sent %d octets to %v in %.2f s: %d acknowledged, %d sent again\n",
			length, to, time.Since(started).Seconds(), b.Red, stats.ResentOctets)
		return nil
	})
}

// anyPortFor keeps a transfer over loopback from opening a port to the network.
func anyPortFor(peer netip.Addr) string {
	switch {
	case peer.IsLoopback() && peer.Is4():
		return "127.0.0.1:0"
	case peer.IsLoopback():
		return "[::1]:0"
	case peer.Is4():
		return "0.0.0.0:0"
	}
	return "[::]:0"
}

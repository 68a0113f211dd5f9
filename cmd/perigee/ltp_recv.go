package main

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/perigee-hdl/perigee/internal/app/ltpudp"
	"github.com/perigee-hdl/perigee/internal/base/progress"
	"github.com/perigee-hdl/perigee/internal/base/text"
)

// maxStrayNotes keeps a flood of strays from filling a log.
const maxStrayNotes = 10

type ltpRecv struct {
	ltpFlags
	receiver                ltpudp.Receiver
	listen, replyTo, output string
	fromEngine              uint64
}

func newLTPRecvCommand() *cobra.Command {
	var r ltpRecv
	c := &cobra.Command{
		Use:   "recv --listen HOST:PORT -o FILE",
		Short: "Receive one LTP block into a file",
		Long: `Recv prints where it listens, receives one block, and ends. The file takes its
name only once it is whole.` + ltpWarning,
		Example: "  perigee ltp recv --listen 127.0.0.1:1113 -o image.raw",
		RunE: func(c *cobra.Command, args []string) error {
			switch {
			case len(args) != 0 || r.listen == "" || r.output == "":
				return errors.New("recv needs --listen HOST:PORT and -o FILE, and takes no arguments")
			case r.config.MaxBlock == 0:
				return errors.New("--max-size must be above zero")
			case r.receiver.Wait < 0:
				return errors.New("--wait must not be negative")
			}
			return r.receive(c)
		},
	}
	r.add(c, 2)
	f := c.Flags()
	f.StringVar(&r.listen, "listen", "", "this end's `HOST:PORT`; port 0 is any free one")
	f.StringVarP(&r.output, "output", "o", "", "the `FILE` to write")
	f.StringVar(&r.replyTo, "reply-to", "", "the `HOST:PORT` for reports (default where the data comes from)")
	f.Uint64Var(&r.fromEngine, "from-engine", 0, "ignore every engine but this `ID` (default take any)")
	f.Var(newQuantity(&r.config.MaxBlock, text.Size, "16Gi"), "max-size", "cancel a block of more than this many `OCTETS`")
	f.Var(newQuantity(&r.receiver.Wait, text.Duration, ""), "wait", "fail if no transfer starts within this `TIME` (default wait for ever)")
	return c
}

func (r *ltpRecv) receive(c *cobra.Command) (err error) {
	if r.replyTo != "" {
		if r.receiver.ReplyTo, err = udpPeer("reply-to", r.replyTo); err != nil {
			return err
		}
	}
	if c.Flags().Changed("from-engine") {
		r.receiver.FromEngine = &r.fromEngine
	}
	if r.receiver.NewStore, err = ltpudp.FileStores(r.output); err != nil {
		return err
	}
	conn, err := listenUDP(r.listen)
	if err != nil {
		return err
	}
	defer conn.Close()

	notes := 0
	r.receiver.Ignored = func(why error) {
		notes++
		if notes <= maxStrayNotes {
			fmt.Fprintln(c.ErrOrStderr(), "perigee: ignored a session:", why)
		}
	}
	return r.run(c, func() error {
		fmt.Fprintln(c.OutOrStdout(), "listening on", conn.LocalAddr())
		bar := progress.Start(c.ErrOrStderr(), "receiving", -1, true)
		r.receiver.Config, r.receiver.Client, r.receiver.Progress = r.config, r.client, bar.Add
		got, err := r.receiver.Receive(c.Context(), conn)
		bar.Stop()
		if err != nil {
			return err
		}
		fmt.Fprintf(c.OutOrStdout(), "received %d octets from engine %d at %v\n", got.Length, got.ID.Engine, got.From)
		return nil
	})
}

package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/perigee-hdl/perigee/internal/app/predict"
	"github.com/perigee-hdl/perigee/model/block"
)

func init() { commands = append(commands, newPredictCommand) }

func newPredictCommand() *cobra.Command {
	params, protocol := block.DefaultParams(), predict.VersionPredict
	c := &cobra.Command{
		Use:   "predict BLOCK",
		Short: "Answer a bench's requests from the model, a line at a time",
		Long: `Run a block's model as a live predictor on standard input and output. After the
greeting "perigee-predict VERSION BLOCK CONTEXTS RANGES", each line gets one line:

  request TUSER [OCTETS]    response STATUS [OCTETS]
  reset                     reset

TUSER is eight hex digits, STATUS is two, and OCTETS is hex. A bad line ends the
program with status 2.

With --protocol 2, this line may take the place of a request. It gives a core's
answer, and has "-" for no octets:

  judge TUSER REQUEST STATUS RESPONSE    allowed, or refused REASON

For compress, snack and sdnv-encode, any answer that the standard allows is
allowed. For the other blocks, only the model's is.`,
		Example: `  echo request 00000000 0001f203f4f5f6f7 | perigee predict checksum`,
		RunE: func(c *cobra.Command, args []string) error {
			if len(args) != 1 {
				return fmt.Errorf("predict needs one block; see '%s --help'", c.CommandPath())
			}
			if protocol != predict.VersionPredict && protocol != predict.VersionJudge {
				return fmt.Errorf("--protocol is %d; this perigee speaks only versions %d and %d",
					protocol, predict.VersionPredict, predict.VersionJudge)
			}
			b, err := block.Find(args[0])
			if err != nil {
				return err
			}
			if err := params.Check(); err != nil {
				return fmt.Errorf("--%w", err) // the error starts with the flag's name
			}
			// A read of standard input cannot be cancelled, so an interrupt leaves it behind.
			done := make(chan error, 1)
			go func() { done <- predict.Serve(b, params, protocol, "standard input", c.InOrStdin(), c.OutOrStdout()) }()
			select {
			case err := <-done:
				return err
			case <-c.Context().Done():
				return c.Context().Err()
			}
		},
	}
	flags := c.Flags()
	flags.Var(whole[int]{&params.Contexts, 31}, "contexts", "the context slots that the RTL is built with")
	flags.Var(whole[int]{&params.Ranges, 31}, "ranges", "the received ranges in a context that the RTL is built with")
	flags.Var(whole[int]{&protocol, 31}, "protocol", "the version of the line protocol to speak: 1 or 2")
	return c
}

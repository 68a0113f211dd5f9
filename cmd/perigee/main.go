// Command perigee verifies RTL against the golden model, makes test vectors, and
// converts and inspects captures.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"runtime/debug"

	"github.com/spf13/cobra"

	"github.com/perigee-hdl/perigee/internal/app/gateway"
)

// Exit statuses.
const (
	exitFailure = 1 // a mismatch or a failed transfer
	exitUsage   = 2 // bad usage, bad input or a missing tool
)

// failure marks an error as a result of the run, where any other error means
// that the run could not be made.
type failure struct{ error }

func (f failure) Unwrap() error { return f.error }

// commands holds a constructor from each command's file.
var commands []func() *cobra.Command

func main() {
	ctx := untilSignal()
	os.Exit(run(ctx, os.Args[1:], interruptible(ctx, os.Stdin), os.Stdout, os.Stderr))
}

func run(ctx context.Context, args []string, stdin io.Reader, stdout, stderr io.Writer) int {
	root := &cobra.Command{
		Use:   "perigee",
		Short: "Verified FPGA offload for space and satellite protocols",
		Long: `Perigee checks RTL against a bit-exact model of checksums, SDNVs, SNACK,
SCPS-TP header compression, LTP and TCONS, applies that model to captures, and
runs the same work on a card. It is also a TCP gateway for satellite links.

Exit status: 0 success; 1 a mismatch or a failed transfer; 2 bad usage, bad
input or a missing tool.`,
		Version:       version(),
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	for _, command := range commands {
		root.AddCommand(command())
	}
	root.SetFlagErrorFunc(func(c *cobra.Command, err error) error {
		return fmt.Errorf("%w; see '%s --help'", err, c.CommandPath())
	})
	root.SetArgs(args)
	root.SetIn(stdin)
	root.SetOut(stdout)
	root.SetErr(stderr)

	err := root.ExecuteContext(ctx)
	if err == nil {
		return 0
	}
	if ctx.Err() != nil && !errors.Is(err, gateway.ErrStopped) { // a gateway goes on after a signal
		err = errors.New("interrupted")
	}
	fmt.Fprintln(stderr, "perigee:", err)
	if errors.As(err, new(failure)) {
		return exitFailure
	}
	return exitUsage
}

// group returns a command that only holds others. Cobra would answer a mistyped
// subcommand with its help and a status of zero.
func group(name, short string, subcommands ...*cobra.Command) *cobra.Command {
	c := &cobra.Command{
		Use: name, Short: short, Args: cobra.NoArgs,
		RunE: func(c *cobra.Command, _ []string) error {
			return fmt.Errorf("%s needs a subcommand; see '%s --help'", name, c.CommandPath())
		},
	}
	c.AddCommand(subcommands...)
	return c
}

func printWarnings(c *cobra.Command, warnings []string) {
	for _, warning := range warnings {
		fmt.Fprintln(c.ErrOrStderr(), "perigee: warning:", warning)
	}
}

func version() string {
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		return info.Main.Version
	}
	return "(devel)"
}

package main

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"strings"

	"github.com/spf13/cobra"

	"github.com/perigee-hdl/perigee/internal/base/text"
	"github.com/perigee-hdl/perigee/model/scps"
	"github.com/perigee-hdl/perigee/model/snack"
	"github.com/perigee-hdl/perigee/model/status"
)

func init() { commands = append(commands, newSNACKCommand) }

type snackFlags struct {
	mss, ack, form, space string
	received              []string
}

func newSNACKCommand() *cobra.Command {
	var f snackFlags
	c := &cobra.Command{
		Use:   "snack --mss N --ack N --received START-END,...",
		Short: "Print the SNACK options for some received ranges",
		Long: `Print the SNACK options (SCPS-TP 3.5) that report the holes between an ACK
number and the ranges received above it, one option a line, in hex.

A range is half-open: END is the first sequence number after it. Ranges may come
in any order, overlap, and wrap at 2^32. Numbers are decimal, or hex after 0x.
The short form is an option for each hole. The long form is one option: the first
hole and a bit-vector. With no hole, nothing is printed.`,
		Example: `  perigee snack --mss 1024 --ack 0 --received 3072-7168,8192-10240,12288-13312
  perigee snack --mss 1024 --ack 0 --received 3072-7168,8192-10240,12288-13312 --form long
  perigee snack --mss 512 --ack 0xfffffc00 --received 0xfffffe00-0x200`,
		Args: cobra.NoArgs,
		RunE: func(c *cobra.Command, _ []string) error { return f.run(c) },
	}
	c.Flags().StringVar(&f.mss, "mss", "", "the user data in a full segment, in `OCTETS`: the MSS less the options in use")
	c.Flags().StringVar(&f.ack, "ack", "0", "the next sequence `NUMBER` expected")
	c.Flags().StringArrayVar(&f.received, "received", nil, "received `RANGES`, parted by commas; may be repeated")
	c.Flags().StringVar(&f.form, "form", "short", "the `FORM` of the options: short or long")
	c.Flags().StringVar(&f.space, "space", "", "the option space, in `OCTETS` (default: all holes if short, 40 if long)")
	return c
}

func (f *snackFlags) run(c *cobra.Command) error {
	if f.mss == "" || f.received == nil {
		return fmt.Errorf("snack needs --mss and --received; see '%s --help'", c.CommandPath())
	}
	unit, err := text.SizeIn(1, math.MaxUint16)(f.mss)
	if err != nil {
		return fmt.Errorf("--mss: %w", err)
	}
	ack, err := text.Uint(f.ack, 32)
	if err != nil {
		return fmt.Errorf("--ack: %w", err)
	}
	ranges, err := parseRanges(f.received)
	if err != nil {
		return fmt.Errorf("--received: %w", err)
	}
	report, space, err := f.layout()
	if err != nil {
		return err
	}

	r := snack.NewReceiver(len(ranges))
	opened := r.Open(uint32(ack), uint16(unit))
	if opened != status.OK {
		return opened
	}
	for _, got := range ranges {
		s := r.Add(got)
		if s == status.OutOfWindow {
			return fmt.Errorf("--received: %d-%d: the range ends 2^30 or more above the ACK number", got.Start, got.End)
		}
		if s != status.OK {
			return fmt.Errorf("--received: %d-%d: %w", got.Start, got.End, s)
		}
	}
	if r.Ack() != uint32(ack) {
		fmt.Fprintf(c.ErrOrStderr(), "the ranges move the ACK number to %d, and offsets count from there\n", r.Ack())
	}

	var out []byte
	var holes []snack.Range
	for options := report(r, nil, space); len(options) > 0; options = options[options[1]:] {
		option := options[:options[1]]
		out = fmt.Appendf(out, "%x\n", option)
		if holes, err = snack.AppendHoles(holes, option, r.Ack(), uint16(unit)); err != nil {
			return err
		}
	}
	if len(out) == 0 {
		fmt.Fprintln(c.ErrOrStderr(), "nothing was received above the ACK number, so there is no hole to report")
	}
	for _, hole := range holes {
		_ = r.Add(hole) // a hole that is refused stays open, and is noted next
	}
	if len(r.AppendShort(nil, scps.ShortSNACKLen)) > 0 {
		fmt.Fprintf(c.ErrOrStderr(), "the options cannot report the hole at %d; it has to wait for a later ACK\n", r.Ack())
	}
	_, err = c.OutOrStdout().Write(out)
	return err
}

// layout returns the method that writes the chosen form, and its option space.
func (f *snackFlags) layout() (report func(*snack.Receiver, []byte, int) []byte, space int, err error) {
	switch strings.ToLower(f.form) {
	case "short":
		report = (*snack.Receiver).AppendShort
	case "long":
		report = (*snack.Receiver).AppendLong
	default:
		return nil, 0, fmt.Errorf("--form: %s is neither short nor long", text.Quote(f.form))
	}
	if f.space == "" {
		return report, math.MaxInt, nil // AppendLong keeps to 40 by itself
	}
	n, err := text.Size(f.space)
	if err != nil {
		return nil, 0, fmt.Errorf("--space: %w", err)
	}
	if n < scps.ShortSNACKLen || n > scps.MaxOptions {
		return nil, 0, fmt.Errorf("--space is %d; it must be from %d, the shortest SNACK, to %d, all of a TCP header's options",
			n, scps.ShortSNACKLen, scps.MaxOptions)
	}
	return report, int(n), nil
}

// parseRanges reads lists of START-END, parted by commas or white space.
func parseRanges(lists []string) (ranges []snack.Range, err error) {
	list := regexp.MustCompile(`\s*[-–]\s*`).ReplaceAllString(strings.Join(lists, ","), "-")
	for word := range strings.FieldsSeq(strings.ReplaceAll(list, ",", " ")) {
		first, second, ok := strings.Cut(word, "-")
		if !ok {
			return nil, fmt.Errorf("%s is not a range; write START-END, such as 3072-7168", text.Quote(word))
		}
		start, startErr := text.Uint(first, 32)
		end, endErr := parseRangeEnd(second)
		err := cmp.Or(startErr, endErr)
		got := snack.Range{Start: uint32(start), End: uint32(end)}
		switch {
		case err != nil:
			return nil, fmt.Errorf("in %s: %w", text.Quote(word), err)
		case got.Start == got.End:
			return nil, fmt.Errorf("%s is empty; END is the first sequence number after the range", text.Quote(word))
		case got.End-got.Start >= snack.Window:
			return nil, fmt.Errorf("%s ends before it starts, or is 2^30 octets or longer", text.Quote(word))
		}
		ranges = append(ranges, got)
	}
	return ranges, nil
}

// parseRangeEnd reads a sequence number, or 2^32 itself, which wraps to zero.
func parseRangeEnd(s string) (uint64, error) {
	end, err := text.Uint(s, 64)
	if err == nil && end == 1<<32 {
		return 0, nil
	}
	return text.Uint(s, 32)
}

//go:build linux

package main

import (
	"fmt"
	"io"
	"text/tabwriter"
	"time"
)

// report prints the results, and says whether the first meets the target.
func (m method) report(out io.Writer, results []result) (met bool) {
	fmt.Fprintf(out, "An emulated link of %d Mb/s each way, with a round trip of %v and %g%% loss each way; seed %d.\n",
		linkRate/1_000_000, roundTrip, 100*shape.Loss, m.seed)
	fmt.Fprintf(out, "Steady goodput is what the client reads from %v to %v after it dials.\n\n", m.warmUp, m.warmUp+m.window)

	w := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	fmt.Fprintln(w, "\tSteady Mb/s\tOf the link\tBy halves\tWhole Mb/s\tMB\tSeconds\tReturn octets\tPer MB")
	for _, r := range results {
		megabytes, back := float64(r.total)/1e6, r.back.Offered.Octets
		fmt.Fprintf(w, "%s\t%.2f\t%.1f%%\t%.2f, %.2f\t%.2f\t%.1f\t%.1f\t%d\t%.0f\n",
			r.name, r.steady()/1e6, 100*r.steady()/linkRate,
			bitRate(r.halves[0], m.window/2)/1e6, bitRate(r.halves[1], m.window/2)/1e6,
			bitRate(r.total, r.elapsed)/1e6, megabytes, r.elapsed.Seconds(), back, float64(back)/megabytes)
	}
	fmt.Fprintln(w)
	fmt.Fprintln(w, "\tData packets\tLost\tOverflowed\tEmulator late: mean, worst\tLimited by socket buffers")
	for _, r := range results {
		c, starved := r.forward, "-"
		if r.linux != "" {
			starved = fmt.Sprintf("%.1f%% of the time", 100*r.starved)
		}
		fmt.Fprintf(w, "%s\t%d\t%.2f%%\t%d\t%v, %v\t%s\n", r.name, c.Offered.Packets,
			100*float64(c.Lost)/float64(c.Offered.Packets-c.Overflowed), c.Overflowed,
			(c.Lateness / time.Duration(c.Delivered.Packets)).Round(100*time.Microsecond), c.WorstLateness.Round(time.Millisecond), starved)
	}
	w.Flush()

	met, verdict := results[0].steady() >= target*linkRate, "met"
	if !met {
		verdict = "MISSED"
	}
	fmt.Fprintf(out, "\n%s: the target of %g%% of the link is %s.\n", results[0].name, 100*target, verdict)
	return met
}

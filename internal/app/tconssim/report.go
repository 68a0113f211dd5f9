package tconssim

import (
	"fmt"
	"io"
	"maps"
	"slices"
	"text/tabwriter"
	"time"
)

// Report is what became of a network's traffic. Its lists are in the file's order.
type Report struct {
	Seed        uint64             `json:"seed"`
	Time        time.Duration      `json:"time_ns"`
	Finished    bool               `json:"finished"` // the network fell quiet within its duration
	Flows       []FlowReport       `json:"flows"`
	Subnetworks []SubnetworkReport `json:"subnetworks"`
	Nodes       []NodeReport       `json:"nodes"`
}

// FlowReport counts a flow's messages. Sent is Delivered plus Dropped.
type FlowReport struct {
	Name      string `json:"name"`
	Service   string `json:"service"`
	Sent      int    `json:"sent"`
	Delivered int    `json:"delivered"` // intact, each counted once
	Dropped   int    `json:"dropped"`
	// Failed counts those that the sender was told had failed, though they may have arrived.
	Failed int `json:"failed"`
	// Silent counts the guaranteed messages that were neither confirmed after they had arrived,
	// nor reported as failed.
	Silent     int `json:"silent"`
	Duplicated int `json:"duplicated"`
	Reordered  int `json:"reordered"`
	// Damaged counts deliveries that passed every check, and are not what was sent.
	Damaged int `json:"damaged"`
	Late    int `json:"late"` // later than Bound

	Latency *Latency      `json:"latency_ns"`
	Bound   time.Duration `json:"bound_ns,omitempty"`
}

// Latency is from a message's offer to the delivery of its last octet.
type Latency struct {
	Min  time.Duration `json:"min"`
	Mean time.Duration `json:"mean"`
	P99  time.Duration `json:"p99"`
	Max  time.Duration `json:"max"`
}

func summarise(all []time.Duration) *Latency {
	if len(all) == 0 {
		return nil
	}
	slices.Sort(all)
	var sum float64
	for _, d := range all {
		sum += float64(d)
	}
	return &Latency{all[0], time.Duration(sum / float64(len(all))), all[(len(all)*99-1)/100], all[len(all)-1]}
}

// SubnetworkReport counts frames.
type SubnetworkReport struct {
	Name      string  `json:"name"`
	Frames    uint64  `json:"frames"`
	Lost      uint64  `json:"lost"`
	Corrupted uint64  `json:"corrupted"`
	Reordered uint64  `json:"reordered"`
	Load      float64 `json:"load"` // of its busiest channel, from 0 to 1
}

// NodeReport counts the PDUs that a node dropped, by cause.
type NodeReport struct {
	Name    string            `json:"name"`
	Drops   map[string]uint64 `json:"drops"`
	Retries uint64            `json:"retries"` // guaranteed PDUs that it sent again
}

// Faults says how the run fell short of what the guaranteed and scheduled services offer. To
// lose best-effort traffic is no fault.
func (r *Report) Faults() (faults []string) {
	if !r.Finished {
		faults = append(faults, fmt.Sprintf("the network was still busy at %v; raise duration", r.Time))
	}
	for _, f := range r.Flows {
		note := func(n int, what string) {
			if n > 0 {
				faults = append(faults, fmt.Sprintf("%s: %d %s", f.Name, n, what))
			}
		}
		note(f.Damaged, "delivered with damage that the checks missed")
		note(f.Late, "later than the bound")
		if f.Service == "scheduled" {
			note(f.Failed, "refused, for coming faster than the slots")
		}
		if f.Service == "guaranteed" {
			note(f.Failed, "reported to the sender as failed")
			note(f.Duplicated, "delivered again")
			note(f.Reordered, "delivered out of order")
			if r.Finished {
				note(f.Silent, "with no true report to the sender")
			}
		}
	}
	return faults
}

// Print writes the report as tables.
func (r *Report) Print(to io.Writer) error {
	w := tabwriter.NewWriter(to, 0, 0, 2, ' ', 0)
	fmt.Fprintln(w, "flow\tservice\tsent\tdelivered\tdropped\tfailed\tmin\tmean\tp99\tmax\tbound")
	for _, f := range r.Flows {
		fmt.Fprintf(w, "%s\t%s\t%d\t%d\t%d\t%d\t", f.Name, f.Service, f.Sent, f.Delivered, f.Dropped, f.Failed)
		latency, bound := "-\t-\t-\t-", "-"
		if l := f.Latency; l != nil {
			latency = fmt.Sprintf("%s\t%s\t%s\t%s", ms(l.Min), ms(l.Mean), ms(l.P99), ms(l.Max))
		}
		if f.Bound > 0 {
			bound = ms(f.Bound)
		}
		fmt.Fprintf(w, "%s\t%s\n", latency, bound)
	}
	fmt.Fprintln(w, "\nsub-network\tframes\tlost\tcorrupted\treordered\tload")
	for _, s := range r.Subnetworks {
		fmt.Fprintf(w, "%s\t%d\t%d\t%d\t%d\t%.1f%%\n", s.Name, s.Frames, s.Lost, s.Corrupted, s.Reordered, 100*s.Load)
	}
	heading := "\nnode\tPDUs\tfault\n"
	for _, n := range r.Nodes {
		for _, cause := range slices.Sorted(maps.Keys(n.Drops)) {
			fmt.Fprintf(w, "%s%s\t%d\t%s\n", heading, n.Name, n.Drops[cause], cause)
			heading = ""
		}
	}
	fmt.Fprintf(w, "\n%v simulated with seed %d\n", r.Time.Round(time.Microsecond), r.Seed)
	return w.Flush()
}

func ms(d time.Duration) string { return fmt.Sprintf("%.3fms", d.Seconds()*1000) }

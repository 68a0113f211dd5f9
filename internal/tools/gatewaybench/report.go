//go:build linux

package main

import (
	"fmt"
	"io"
)

// report prints the results as Markdown.
func (all results) report(out io.Writer) {
	for _, t := range []table{
		all.linkTable("Goodput, in Mb/s:", goodput, megabits),
		all.linkTable("The share of the data sent that was a repeat:", resentShare, percent),
		all.linkTable("Return octets for each MB:", returnCost, octets),
		all.fetchTable(),
		all.echoTable(),
		all.shareTable(),
		all.twoWayTable(),
		all.pausedTable(),
		verdictTable("The conditions of measurement, each in its worst run:", all.conditions()),
		verdictTable("The targets:", all.targets()),
	} {
		t.print(out)
	}
}

func (all results) linkTable(caption string, f figure, u unit) table {
	t := table{caption: caption, head: []string{"Link"}}
	for _, c := range contenders {
		t.head = append(t.head, c.title)
	}
	for _, link := range links {
		var cells []string
		for _, c := range contenders {
			cells = append(cells, u.format(all.get(link, c, f)))
		}
		t.add(link.title, cells...)
	}
	return t
}

func (all results) fetchTable() table {
	t := table{
		caption: fetch.title + ", from the dial to the last octet:",
		head:    []string{"Sender", "The first connection", "After a download"},
	}
	for _, c := range fetch.contenders {
		t.add(c.title, seconds.format(all.get(fetch, c, firstFetch)), seconds.format(all.get(fetch, c, secondFetch)))
	}
	return t
}

func (all results) echoTable() table {
	t := table{
		caption: fmt.Sprintf("%s, in round trips of %d ms:", echo.title, roundTrip.Milliseconds()),
		head:    []string{"Sender", "Median", "95th percentile", "The download's Mb/s"},
	}
	for _, c := range echo.contenders {
		t.add(c.title,
			roundTrips.format(all.get(echo, c, echoMedian)),
			roundTrips.format(all.get(echo, c, echoTail)),
			megabits.format(all.get(echo, c, goodput)))
	}
	return t
}

func (all results) shareTable() table {
	t := table{
		caption: "The gateways beside plain CUBIC, as shares of the link while both run:",
		head:    []string{"Gateways and order", "The gateways", "CUBIC"},
	}
	for _, c := range adaptive {
		for _, s := range shares {
			t.add(c.title+". "+s.title,
				percent.format(all.get(s, c, goodput)/linkRate),
				percent.format(all.get(s, c, rivalGoodput)/linkRate))
		}
	}
	return t
}

func (all results) twoWayTable() table {
	t := table{caption: twoWay.title + ", in Mb/s:", head: []string{"Sender", "The download", "The upload"}}
	for _, c := range twoWay.contenders {
		t.add(c.title, megabits.format(all.get(twoWay, c, goodput)), megabits.format(all.get(twoWay, c, uploadGoodput)))
	}
	return t
}

func (all results) pausedTable() table {
	t := table{
		caption: paused.title + ":",
		head:    []string{"Sender", "Mb/s alone", "Mb/s beside them", "Lost", "Sent to them beforehand"},
	}
	for _, c := range paused.contenders {
		if _, ran := all[run{paused, c}]; ran {
			t.add(c.title,
				megabits.format(all.get(clean, c, goodput)),
				megabits.format(all.get(paused, c, goodput)),
				percent.format(all.pausedCost(c)),
				megabytes.format(all.get(paused, c, pausedIntake)))
		}
	}
	return t
}

func verdictTable(caption string, list []target) table {
	t := table{caption: caption, head: []string{"What", "Measured", "Must be", "Verdict"}}
	for _, target := range list {
		if target.verdict() != notRun {
			bound := fmt.Sprintf("%s %s", target.relation, target.unit.format(target.bound))
			t.add(target.what, target.unit.format(target.measured), bound, string(target.verdict()))
		}
	}
	return t
}

// tally counts the verdicts, so that a part of the benchmark cannot pass for the whole.
func tally(list []target) string {
	count := map[verdict]int{}
	for _, t := range list {
		count[t.verdict()]++
	}
	return fmt.Sprintf("Of %d targets: %d met, %d missed, %d not run.", len(list), count[met], count[missed], count[notRun])
}

package main

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/status"
)

// blockSections returns the tables of docs/blocks.md.
func blockSections() []section {
	all := []section{{"blocks", blocksTable()}, {"parameters", parametersTable()}, {"statuses", statusesTable()}}
	for _, b := range block.All() {
		all = append(all, section{b.Name, operationsTable(b) + "\n" + fieldsTable(b)})
	}
	return all
}

func code(name string) string { return "`" + name + "`" }

func blocksTable() string {
	t := newTable("Number", "Block", "What it does")
	for _, b := range block.All() {
		t.row(b.ID, fmt.Sprintf("[%s](#%s)", code(b.Name), b.Name), b.Summary)
	}
	return t.String()
}

func parametersTable() string {
	yes := map[bool]string{true: "Yes"}
	t := newTable("Block", code("DATA_W"), code("CONTEXTS"), code("RANGES"))
	for _, b := range block.All() {
		var widths []string
		for _, width := range b.Widths {
			widths = append(widths, strconv.Itoa(width))
		}
		t.row(code(b.Name), strings.Join(widths, ", "), yes[b.HasContexts], yes[b.HasRanges])
	}
	return t.String()
}

func statusesTable() string {
	t := newTable("Number", "Status", "Meaning")
	for _, s := range status.All() {
		t.row(uint8(s), code(s.String()), s.Error())
	}
	return t.String()
}

func operationsTable(b *block.Block) string {
	t := newTable("Operation", "Flags", "Statuses")
	for _, op := range b.Ops {
		var flags, statuses []string
		for _, f := range op.Flags {
			flags = append(flags, fmt.Sprintf("`%02x` %s", f.Mask, f.Name))
		}
		for _, s := range op.Statuses {
			statuses = append(statuses, code(s.String()))
		}
		t.row(fmt.Sprintf("%d %s", op.Code, code(op.Name)), strings.Join(flags, ", "), strings.Join(statuses, ", "))
	}
	return t.String()
}

// fieldsTable leaves out a packet that is empty.
func fieldsTable(b *block.Block) string {
	t := newTable("Packet", "Octets", "Field", "Holds")
	for _, op := range b.Ops {
		for _, p := range packetsOf(op) {
			name := code(op.Name) + " " + p.direction
			for i, f := range p.layout {
				t.row(name, span(p.layout[:i].Len(), f.Octets), code(f.Name), holds(f))
				name = ""
			}
		}
	}
	return t.String()
}

func span(at, octets int) string {
	switch {
	case octets == 0 && at == 0:
		return "All"
	case octets == 0:
		return fmt.Sprintf("From %d", at)
	case octets == 1:
		return strconv.Itoa(at)
	}
	return fmt.Sprintf("%d-%d", at, at+octets-1)
}

func holds(f block.Field) string {
	if f.Form != block.FormBits {
		return f.Title
	}
	var bits []string
	for i, name := range f.Bits {
		bits = append(bits, fmt.Sprintf("`%0*x` %s", 2*f.Octets, 1<<(8*f.Octets-1-i), name))
	}
	return f.Title + ": " + strings.Join(bits, ", ")
}

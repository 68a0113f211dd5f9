package main

import (
	"fmt"
	"strings"

	"github.com/perigee-hdl/perigee/hdl"
	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/status"
)

const pythonHead = "# Code generated from the Go model by \"go generate ./...\". DO NOT EDIT.\n"

// pythonConstants renders what a bench needs. Op and Flag are not enumerations,
// because a number has a different name in each block.
func pythonConstants(groups []group) string {
	var b strings.Builder
	b.WriteString(pythonHead + "\nfrom enum import IntEnum\nfrom typing import Final\n")
	classes := map[string]struct{ name, annotation string }{
		"STATUS_": {"Status(IntEnum)", ""}, "OP_": {"Op", ": Final"}, "FLAG_": {"Flag", ": Final"},
	}
	for _, g := range groups {
		if class, ok := classes[g.prefix]; ok {
			fmt.Fprintf(&b, "\n\nclass %s:\n    \"\"\"%s\"\"\"\n\n", class.name, g.comment)
			for _, c := range g.constants {
				fmt.Fprintf(&b, "    %s%s = 0x%02X\n", c.name, class.annotation, c.value)
			}
		}
	}
	defaults := block.DefaultParams()
	fmt.Fprintf(&b, "\n\nFIRST_ERROR: Final = 0x%02X\nMAX_PACKET: Final = %d\n", uint8(firstError()), ip.MaxPacket)
	fmt.Fprintf(&b, "CONTEXTS: Final = %d\nRANGES: Final = %d\n", defaults.Contexts, defaults.Ranges)
	b.WriteString(pythonFields())
	return b.String()
}

// pythonFields renders the fields that have a fixed place in a response, for a mismatch to name.
func pythonFields() string {
	var text strings.Builder
	text.WriteString("\n# The fields of each block's responses, by operation: where each ends, and its title.\n")
	text.WriteString("RESPONSE_FIELDS: Final[dict[tuple[str, int], list[tuple[int, str]]]] = {\n")
	for _, b := range block.All() {
		for _, op := range b.Ops {
			if op.Response.Len() == 0 {
				continue
			}
			fmt.Fprintf(&text, "    (%q, Op.%s): [\n", b.Name, upper(op.Name))
			for i, f := range op.Response {
				if f.Octets > 0 {
					fmt.Fprintf(&text, "        (%d, %q),\n", op.Response[:i+1].Len(), f.Title)
				}
			}
			text.WriteString("    ],\n")
		}
	}
	return text.String() + "}\n"
}

func firstError() (s status.Status) {
	for !s.IsError() {
		s++
	}
	return s
}

// pythonCard renders the card's numbers for the tests, under the RTL's names.
func pythonCard(groups []group) string {
	var text strings.Builder
	text.WriteString(pythonHead)
	for _, g := range groups {
		fmt.Fprintf(&text, "\n# %s\n", g.comment)
		for _, c := range g.constants {
			fmt.Fprintf(&text, "%s%s = 0x%X\n", g.prefix, c.name, c.value)
		}
	}
	return text.String()
}

// pythonCatalogue renders the blocks for the tests, which run every one.
func pythonCatalogue() string {
	var text strings.Builder
	text.WriteString(pythonHead + "\n# Each block's top module and widths.\nBLOCKS = {\n")
	for _, b := range block.All() {
		fmt.Fprintf(&text, "    %q: (%q, %s),\n", b.Name, hdl.Top(b), strings.ReplaceAll(fmt.Sprint(b.Widths), " ", ", "))
	}
	return text.String() + "}\n"
}

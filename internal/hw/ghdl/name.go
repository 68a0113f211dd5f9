package ghdl

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
)

// vhdlName returns a dumped name, such as \request.\valid, as the user wrote it.
func vhdlName(dumped string) string {
	var parts []string
	for rest := dumped; rest != ""; {
		rest = strings.TrimPrefix(rest, `\`) // the mark of a user's name
		length := strings.IndexByte(rest+".", '.')
		if strings.HasPrefix(rest, `\`) {
			length = quotedLength(rest)
		}
		parts = append(parts, rest[:length])
		rest = strings.TrimPrefix(rest[length:], ".")
	}
	return strings.Join(parts, ".")
}

// scope holds the Verilog names that are taken in one module, or among the modules.
type scope map[string]int // the number of times that each was asked for

var notAlphanumeric = regexp.MustCompile(`[^a-zA-Z0-9]+`)

// claim returns a new Verilog name that is like a VHDL one. It never starts with an
// underscore, which leaves those names for nets that have none in the VHDL.
func (s scope) claim(name string) string {
	plain := strings.Trim(notAlphanumeric.ReplaceAllString(name, "_"), "_")
	if plain == "" || plain[0] <= '9' {
		plain = "n" + plain
	}
	if slices.Contains(keywords, plain) {
		plain += "_"
	}
	unique := plain
	for s[unique] > 0 {
		s[plain]++
		unique = fmt.Sprintf("%s_%d", strings.TrimSuffix(plain, "_"), s[plain])
	}
	s[unique]++
	return unique
}

// quote returns text as a Verilog string that a format prints as it is.
func quote(text string) string {
	var b strings.Builder
	for _, c := range []byte(text) {
		switch {
		case c == '%':
			b.WriteString("%%")
		case c < ' ' || c > '~' || c == '"' || c == '\\' || c == '`':
			fmt.Fprintf(&b, `\%03o`, c)
		default:
			b.WriteByte(c)
		}
	}
	return `"` + b.String() + `"`
}

// keywords are those of IEEE 1800-2017 annex B, and then the words that Verilator
// or Icarus keeps besides.
var keywords = strings.Fields(`
	accept_on alias always always_comb always_ff always_latch and assert assign assume automatic before begin bind bins
	binsof bit break buf bufif0 bufif1 byte case casex casez cell chandle checker class clocking cmos config const
	constraint context continue cover covergroup coverpoint cross deassign default defparam design disable dist do edge
	else end endcase endchecker endclass endclocking endconfig endfunction endgenerate endgroup endinterface endmodule
	endpackage endprimitive endprogram endproperty endsequence endspecify endtable endtask enum event eventually expect
	export extends extern final first_match for force foreach forever fork forkjoin function generate genvar global
	highz0 highz1 if iff ifnone ignore_bins illegal_bins implements implies import incdir include initial inout input
	inside instance int integer interconnect interface intersect join join_any join_none large let liblist library local
	localparam logic longint macromodule matches medium modport module nand negedge nettype new nexttime nmos nor
	noshowcancelled not notif0 notif1 null or output package packed parameter pmos posedge primitive priority program
	property protected pull0 pull1 pulldown pullup pulsestyle_ondetect pulsestyle_onevent pure rand randc randcase
	randsequence rcmos real realtime ref reg reject_on release repeat restrict return rnmos rpmos rtran rtranif0 rtranif1
	s_always s_eventually s_nexttime s_until s_until_with scalared sequence shortint shortreal showcancelled signed small
	soft solve specify specparam static string strong strong0 strong1 struct super supply0 supply1 sync_accept_on
	sync_reject_on table tagged task this throughout time timeprecision timeunit tran tranif0 tranif1 tri tri0 tri1 triand
	trior trireg type typedef union unique unique0 unsigned until until_with untyped use uwire var vectored virtual void
	wait wait_order wand weak weak0 weak1 while wildcard wire with within wor xnor xor
	bool mailbox process randomize semaphore std wone wreal TOP`)

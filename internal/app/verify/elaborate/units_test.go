package elaborate

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/perigee-hdl/perigee/internal/hw/verilate"
)

// A seenPort is what the text should tell of a port.
type seenPort struct {
	name      string
	direction verilate.Direction
	modport   string
	unpacked  bool
}

func TestPortsComeBackInEitherStyleAmongAnyNoise(t *testing.T) {
	gaps := rapid.SampledFrom([]string{" ", "\n", " /* ), input x */ ", " // endmodule\n", "\n`line 3 \"a(.sv\" 0\n", " (* a = \"*),\" *) "})
	kinds := rapid.SampledFrom([]string{"input", "output reg [ W [ 1 ] : 0 ]", "inout wire", "input p :: t", "output struct packed { logic a , b ; }", "bus . sink"})
	names := rapid.SliceOfNDistinct(rapid.StringMatching(`n_[\w$]{0,4}|\\[,;()+]{1,3}`), 1, 6, rapid.ID)
	decoys := rapid.SampledFrom([]string{
		"function f ; output NAME ; endfunction : f", "always @ ( * ) begin : b case ( a ) 1 : x = 1 ; endcase end : b",
		"default clocking c @ ( posedge k ) ; output NAME ; endclocking", "default clocking c ;", `import "DPI-C" function void g ( ) ;`,
		"generate if ( A ) begin end else begin end endgenerate", "assert property ( a ) ;",
	})
	for seed := range 300 {
		var want []seenPort
		var list, declared []string
		body := ""
		for i, name := range names.Example(seed) {
			kind, unpacked := kinds.Example(8*seed+i), (seed+i)%5 == 0
			p := seenPort{name: strings.TrimPrefix(name, `\`), direction: directions[strings.Fields(kind)[0]], unpacked: unpacked}
			if p.direction == "" {
				p.modport = "sink"
			}
			declaration := kind + " " + name
			if unpacked {
				declaration += " [ 2 ]"
			}
			want, list, declared = append(want, p), append(list, name), append(declared, declaration)
			body += declaration + " ; " + strings.ReplaceAll(decoys.Example(8*seed+i), "NAME", name) + " "
		}
		for _, rest := range []string{strings.Join(declared, " , ") + " ) ;", strings.Join(list, " , ") + " ) ; " + body} {
			source := ""
			for i, word := range strings.Fields("module m # ( W = f ( 1 , 2 ) ) ( " + rest + " endmodule") {
				source += word + gaps.Example(i%50+seed%7)
			}
			var got []seenPort
			for _, p := range findUnits(source)["m"].ports() {
				if p.modport != "" {
					p.direction = ""
				}
				got = append(got, seenPort{p.name, p.direction, p.modport, p.unpacked})
			}
			require.Equal(t, want, got, source)
		}
	}
}

func TestOnlyWhatAnInstanceCanSetIsAParameter(t *testing.T) {
	u := findUnits("module m #(A = 1, int B = 2, localparam C = 3, int D = 4, parameter type E = logic, F = bit) (); " +
		"localparam G = 1; parameter H = 1, I = 2; if (A) begin parameter J = 1; end endmodule")["m"]
	var names []string
	for _, d := range u.params() {
		names = append(names, d.name)
	}
	assert.Equal(t, []string{"A", "B", "E", "F", "H", "I"}, names)
}

func FuzzUnits(f *testing.F) {
	f.Add(stream + "module m import p::*; #(W = 1) (a, \\b ); input a; stream.sink \\b ; e #(1) i(); endmodule")
	f.Fuzz(func(t *testing.T, text string) {
		s := &source{text: text, units: findUnits(text)}
		for name, u := range s.units {
			require.Contains(t, text, name)
			for _, p := range u.ports() {
				require.Contains(t, text, p.name)
				require.Equal(t, p.typeName.text, text[p.typeName.start:p.typeName.end])
			}
			for _, use := range u.foreignInstances(s.units) {
				require.Nil(t, s.units[use.of])
			}
			b := &bus{unit: u}
			require.NotEmpty(t, s.paramsOf(b))
			for _, m := range append(u.modports(), modport{}) {
				b.modport = m.name
				_ = b.listSignals() // it may refuse, but not panic
			}
		}
	})
}

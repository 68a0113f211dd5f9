package ghdl

import (
	"bytes"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func newDesign() *design {
	return &design{subtypes: map[string][]token{}, analysed: map[string]*source{}}
}

// checkEditing edits any text, and holds the copy to the same lines.
func checkEditing(t *testing.T, vhdl, value string) {
	t.Helper()
	s := newSource(File{Path: "core.vhd", Library: workLibrary}, []byte(vhdl))
	d := newDesign()
	d.add(s)
	for _, u := range d.units {
		_ = d.setGenerics(u, []string{"a=" + value}) // most texts have no such generic
		_ = checkWaveforms(u)
	}
	s.keepSeverities()
	d.overloadOperators()
	for _, tok := range s.tokens {
		require.Equal(t, tok.text, s.text[tok.offset:tok.end()])
		d.assertionAt(s.placeOf(tok.offset)).message()
	}
	edited := s.edited()
	require.Equal(t, strings.Count(vhdl, "\n"), bytes.Count(edited, []byte("\n")))
}

const editedSample = `use ieee.numeric_std.all ; entity e is generic ( a , b : bit_vector ( 1 downto 0 ) := "00" ; c : t := 'x' ) ; end ;
 architecture r of e is subtype t is t ; function "<" ( l : t ; r : t ) ; begin /* x */ assert c report "a" & b severity s ; -- note
 report t'('1') severity \x y\ ; q <= a , b after 1 ns ; end ;`

func TestEditingKeepsLines(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for range 2000 {
		words := strings.Split(editedSample, " ")
		for range random.IntN(6) {
			words[random.IntN(len(words))] = words[random.IntN(len(words))]
		}
		checkEditing(t, strings.Join(words[:1+random.IntN(len(words))], " "), words[random.IntN(len(words))])
	}
}

func FuzzEditing(f *testing.F) {
	f.Add(editedSample, "0x3")
	f.Fuzz(checkEditing)
}

const dumpSample = `module {m2} $top
  module {m100} \e
    input \clk;
    input \d[7:0];
    output \q[7:0];
    # core.vhd:1:8
    instance \e{i2}: \e
      input \e.\q{p1} <- %3.$q{n5w8}
      outputs \e.\clk{n1w1} \e.\d{n2w8}
    instance %1{i3}: $posedge
      input %1.$i{p2} <- \e.\clk{n1w1}
      outputs %1.$o{n3w1}
    instance %2{i4}: $const_UL32
      parameters $val=165 $xz=3
      outputs %2.$o{n4w8}
    # core.vhd:7:3
    instance %3{i5}: $idff
      input %3.$clk{p3} <- %1.$o{n3w1}
      input %3.$d{p4} <- \e.\d{n2w8}
      input %3.$init{p5} <- %2.$o{n4w8}
      outputs %3.$q{n5w8}
  instance $top{i1}: $top
`

func translate(dump string) (*Netlist, error) {
	modules, err := parseDump(dump, new(job).placeIn)
	if err != nil {
		return nil, err
	}
	return writeVerilog(modules, "e", newDesign())
}

func TestDump(t *testing.T) {
	n, err := translate(dumpSample)
	require.NoError(t, err)
	assert.Contains(t, string(n.Verilog), "initial _5 = 8'b101001xx;")
	assert.Equal(t, "%Error: core.vhd:7: x, and other.sv:7, e.sv:99", n.Restore("e.sv", "%Error: e.sv:7:12: x, and other.sv:7, e.sv:99"))

	_, err = translate(strings.Replace(dumpSample, "$idff", "$novel", 1))
	require.ErrorContains(t, err, "core.vhd:7:3: GHDL makes a cell of this, $novel,")
	_, err = translate(strings.Replace(dumpSample, "parameters", "novelties", 1))
	assert.ErrorContains(t, err, "prints a netlist that Perigee cannot read")
}

// checkTranslation holds any dump to an error, or to Verilog with a place for each line.
func checkTranslation(t *testing.T, dump string) {
	t.Helper()
	n, err := translate(dump)
	if err == nil {
		require.Len(t, n.places, bytes.Count(n.Verilog, []byte("\n")))
	}
}

func TestDamagedDumps(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	for range 3000 {
		lines := strings.Split(dumpSample, "\n")
		for range 1 + random.IntN(3) {
			lines[random.IntN(len(lines))] = lines[random.IntN(len(lines))]
		}
		checkTranslation(t, strings.Join(lines, "\n"))
	}
	for kind := range shapes {
		for _, old := range []string{"$idff", "$posedge", "$const_UL32"} {
			checkTranslation(t, strings.Replace(dumpSample, old, kind, 1))
		}
	}
}

func FuzzDump(f *testing.F) {
	f.Add(dumpSample)
	f.Fuzz(checkTranslation)
}

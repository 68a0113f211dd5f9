package ghdl

import (
	"context"
	"encoding/binary"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/internal/hw/verilate"
)

const clauses = "library ieee; use ieee.std_logic_1164.all; use ieee.numeric_std.all;\n"

// core returns an entity whose declarations are on line 4 and whose statements are on line 6.
func core(declarations, statements string) string {
	return clauses + "entity Core is port (clk, d : in std_logic; q : out std_logic); end;\n" +
		"architecture rtl of Core is\n" + declarations + "\nbegin\n" + statements + "\nend;\n"
}

// synthesize takes the text as core.vhd, in a new working folder.
func synthesize(t *testing.T, vhdl string, o Options) (*Netlist, error) {
	t.Helper()
	t.Chdir(t.TempDir())
	o.Files = append(o.Files, File{Path: write(t, ".", "core.vhd", vhdl)})
	if o.Top == "" {
		o.Top = "core"
	}
	return Synthesize(t.Context(), o)
}

func TestPortsKeepTheirDeclaredRanges(t *testing.T) {
	n, err := synthesize(t, clauses+`package p is subtype upper is unsigned(39 downto 8); end;
`+clauses+`use work.p.all;
entity core is
  generic (w : natural := 8);
  port (a, B : in std_logic_vector(w - 1 downto 0); signal up : in unsigned(4 to w + 3); c : in upper;
        unsaid : in signed(2 * w - 1 downto w); n : in natural range 0 to 255; q : out std_logic);
end;
architecture rtl of core is begin q <= a(0); end;
`, Options{})
	require.NoError(t, err)
	for port, want := range map[string]Range{"a": {7, 0}, "B": {7, 0}, "up": {4, 11}, "c": {39, 8}, "unsaid": {}, "n": {}} {
		got, known := n.DeclaredRange(port, map[bool]int{true: 32, false: 8}[port == "c"])
		assert.Equal(t, []any{want, want != Range{}}, []any{got, known}, port)
	}
}

// VHDL binds the latest architecture, and GHDL's synthesis the first in a file.
func TestLatestArchitectureIsTheDefault(t *testing.T) {
	const latestMark = " ^ "
	two := core("", "q <= d and clk;") + clauses + "architecture later of Core is begin q <= d xor clk; end;\n"
	outer := clauses + "entity outer is port (clk, d : in std_logic; q : out std_logic); end;\n" +
		"architecture a of outer is begin u : entity work.core%s port map (clk, d, q); end;\n"
	for _, c := range []struct {
		top, named string
		isLatest   bool
	}{{"core", "", true}, {"core(rtl)", "", false}, {"outer", "", true}, {"outer", "(rtl)", false}} {
		n, err := synthesize(t, two+fmt.Sprintf(outer, c.named), Options{Top: c.top})
		require.NoError(t, err)
		assert.Equal(t, c.isLatest, strings.Contains(string(n.Verilog), latestMark), c)
	}
	_, err := synthesize(t, strings.Replace(two, "xor clk", "xor missing", 1), Options{})
	assert.ErrorContains(t, err, "core.vhd:9:48: no declaration")
}

func TestRefusals(t *testing.T) {
	for name, c := range map[string]struct{ vhdl, want string }{
		"a name":        {core("", "\tq <= missing;"), `core.vhd:6:7: no declaration for "missing"`},
		"a library":     {"library acme;\n" + core("", ""), `core.vhd:1:9: cannot find resource library "acme"; name each of its files with --library acme=FILE`},
		"a package":     {"use work.gone.all;\n" + core("", ""), "give the file that declares it"},
		"a black box":   {core("component ip port (q : out std_logic); end component;", "u : ip port map (q);"), "core.vhd:6:1: u is an instance of the component ip, which is bound to no entity"},
		"a wait":        {core("", "process begin q <= d; wait for 1 ns; end process;"), "core.vhd:6:"},
		"a latch":       {core("", "q <= d when clk = '1';"), "q is a latch"},
		"a lost latch":  {core("signal s : std_logic;", "s <= d when clk = '1'; q <= s;"), "s is a latch"},
		"both edges":    {core("", "q <= d when rising_edge(clk) else '0' when falling_edge(clk);"), "more than one clock edge"},
		"a waveform":    {core("", "q <= d, '0' after 2 ns;"), "core.vhd:6:7: a waveform of several values"},
		"a test for Z":  {core("", "q <= '1' when d = 'Z' else '0';"), "core.vhd:6:17: hardware cannot compare"},
		"an inout":      {strings.Replace(core("", "q <= d when clk = '1' else 'Z';"), ": out", ": inout", 1), "core.vhd:2:45: this inout port"},
		"a bus":         {core("", "q <= d when clk = '1' else 'Z'; q <= '0' when clk = '0' else 'Z';"), "core.vhd:"},
		"an assertion":  {core("", `assert false report "too wide" severity failure;`), "too wide"},
		"no generic":    {strings.Replace(core("", ""), "is port", "is generic (Size : natural); port", 1), "core.vhd:2:25: the generic Size (natural) has no value; give it one with -G Size=VALUE"},
		"no such top":   {"entity other is end;", `the VHDL files have no entity "core"; they have other`},
		"an empty file": {"", "they declare none"},
	} {
		t.Run(name, func(t *testing.T) {
			_, err := synthesize(t, c.vhdl, Options{})
			require.ErrorContains(t, err, c.want)
			assert.NotContains(t, err.Error(), "perigee-ghdl")
		})
	}
}

// GHDL 2.0 drops these choices, and its simulation does too.
func TestMatchingCaseIsRightOrRefused(t *testing.T) {
	n, err := synthesize(t, core("signal v : std_logic_vector(1 downto 0);",
		`v <= clk & d; process (v) begin case? v is when "1-" => q <= '1'; when others => q <= '0'; end case?; end process;`), Options{})
	if err != nil {
		assert.ErrorContains(t, err, "core.vhd:6:44: this release of GHDL takes no '-'")
		return
	}
	assert.Contains(t, string(n.Verilog), "==")
}

// Before 6.0, GHDL's netlist does not say which architecture an instance has.
func TestTwoArchitecturesAreBothThereOrRefused(t *testing.T) {
	const other = "entity other is port (q : out bit); end;\n" +
		"architecture a of other is begin q <= '0'; end; architecture b of other is begin q <= '1'; end;\n"
	n, err := synthesize(t, other+core("signal s, t : bit;", "u : entity work.other(a) port map (s); v : entity work.other(b) port map (t);"), Options{})
	if err != nil {
		assert.ErrorContains(t, err, "core.vhd:1:8: GHDL gives one name, other, to two")
		return
	}
	assert.Equal(t, 3, strings.Count(string(n.Verilog), "endmodule"))
}

func TestErrorsAreCutShort(t *testing.T) {
	_, err := synthesize(t, core("", strings.Repeat("q <= missing;\n", 50)), Options{})
	require.Error(t, err)
	assert.Less(t, strings.Count(err.Error(), "\n"), 15)
}

func TestGenerics(t *testing.T) {
	// The condition goes in an assertion, which fails the synthesis if it is false.
	withCondition := func(condition string) string {
		return clauses + "package p is type mode is (slow, fast); subtype slv is std_logic_vector; end;\n" + clauses + `use work.p.all;
entity core is generic (
  M, N : integer := 1; on_off : boolean := false; level : std_logic := '0';
  v : slv(4 downto 0) := "00000"; -- a comment; with ) in it
  octet : unsigned(7 downto 0) := x"00"; name : string := ";"; speed : mode := slow; delay : time := 1 ns);
  port (q : out bit);
end;
architecture rtl of core is begin assert ` + condition + " severity failure; q <= '0'; end;"
	}
	for setting, condition := range map[string]string{
		"m=64": "M = 64 and N = 1", "n=0x1f": "M = 1 and N = 31", "N=-3": "N = -3", "on_off=TRUE": "on_off", "on_off=1": "on_off",
		"level='1'": "level = '1'", "level=1": "level = '1'", `v="00101"`: `v = "00101"`, "v=00101": `v = "00101"`, "v=0x1e": `v = "11110"`,
		`octet=x"ff"`: "octet = 255", "octet=xff": "octet = 255", "octet=64": "octet = 64", "speed=Fast": "speed = fast",
		`name=a "b"; --`: `name = "a ""b""; --"`, `name="a"`: `name = "a"`, "name=": `name = ""`, "delay=2 ns": "delay = 2 ns",
	} {
		t.Run(setting, func(t *testing.T) {
			_, err := synthesize(t, withCondition(condition), Options{Generics: []string{setting}})
			assert.NoError(t, err)
		})
	}
	for setting, want := range map[string]string{
		"m=2": "core.vhd:11:", "m=many": `in the value of the generic M=many: no declaration for "many"`, "v=101": "generic v=101", "v=0x20": "generic v=0x20",
		"m=1); port (x : bit": "is not a VHDL value", "m=1 --": "is not a VHDL value", "m=": "is not a VHDL value", "m": "NAME=VALUE",
	} {
		t.Run(setting, func(t *testing.T) {
			_, err := synthesize(t, withCondition("M = 1"), Options{Generics: []string{setting}})
			assert.ErrorContains(t, err, want)
		})
	}
	_, err := synthesize(t, withCondition("true"), Options{Generics: []string{"Width=1", "m=1", "depth=2"}})
	var unknown *NoGenericsError
	require.ErrorAs(t, err, &unknown)
	assert.Equal(t, []string{"Width", "depth"}, unknown.Names)
}

func TestStandards(t *testing.T) {
	only1993 := core("signal default : std_logic;", "default <= d; q <= default;")
	for _, standard := range []string{"", "93", "1993", "02"} {
		_, err := synthesize(t, only1993, Options{Standard: standard})
		require.NoError(t, err, standard)
	}
	_, err := synthesize(t, only1993, Options{Standard: "2008"})
	require.ErrorContains(t, err, "core.vhd:4:")
	_, err = synthesize(t, strings.Replace(only1993, "<= d;", "<= e;", 1), Options{})
	require.ErrorContains(t, err, "As VHDL-1993:\ncore.vhd:6:12: no declaration")
	_, err = synthesize(t, only1993, Options{Standard: "95"})
	assert.ErrorContains(t, err, `"95" is not a VHDL standard`)
}

func TestLibraries(t *testing.T) {
	dir := t.TempDir()
	user := write(t, dir, "user.vhd", "library acme; use acme.sizes.all; entity user is port (d : in bit_vector(size downto 0)); end; architecture a of user is begin end;")
	part := write(t, dir, "part.vhd", "use work.sizes.all; entity Part is port (d : in bit_vector(size downto 0)); end; architecture a of part is begin end;")
	sizes := write(t, dir, "sizes.vhd", "package sizes is constant size : natural := 6; end;")
	files := []File{{part, "Acme"}, {user, ""}, {sizes, "acme"}, {sizes, "acme"}}
	for top, module := range map[string]string{"USER": "user", "work.user": "user", "part": "Part", "ACME.part": "Part", "part(a)": "Part"} {
		n, err := Synthesize(t.Context(), Options{Files: files, Top: top})
		require.NoError(t, err, top)
		assert.Equal(t, module, n.Module)
		assert.Contains(t, string(n.Verilog), "[6:0] d")
	}
	_, err := Synthesize(t.Context(), Options{Files: []File{{part, "one"}, {part, "two"}}, Top: "part"})
	require.ErrorContains(t, err, "one.Part or two.Part")
	_, err = Synthesize(t.Context(), Options{Files: []File{{part, ""}, {write(t, dir, "copy.vhd", read(t, part)), ""}}, Top: "part"})
	require.ErrorContains(t, err, "is also declared at")

	run(t, dir, "ghdl", "-a", "--work=acme", "--std=93c", "sizes.vhd")
	_, err = Synthesize(t.Context(), Options{Files: []File{{Path: user}}, Top: "user", Libraries: []string{dir}})
	assert.NoError(t, err)
}

func TestPortNames(t *testing.T) {
	n, err := synthesize(t, `package p is type pair is record Valid, last : bit; end record; end;
use work.p.all;
entity Core is port (Rx : in pair; Rx_Valid, input, \a.b c\ : in bit; none : in bit_vector(1 to 0); q : out bit); end;
architecture a of core is begin q <= rx.valid; end;`, Options{})
	require.NoError(t, err)
	want := map[string]string{"Rx.Valid": "Rx_Valid_2", "Rx.last": "Rx_last", "Rx_Valid": "Rx_Valid", "input": "input_", `\a.b c\`: "a_b_c", "q": "q"}
	assert.Equal(t, want, n.Ports)
}

func TestRegisterWithNoInitialValueGetsNone(t *testing.T) {
	n, err := synthesize(t, core("", "q <= d when rising_edge(clk);"), Options{})
	require.NoError(t, err)
	assert.NotContains(t, string(n.Verilog), "initial")
}

func TestMemoryIsAnArray(t *testing.T) {
	n, err := synthesize(t, core("type words is array (0 to 4095) of unsigned(7 downto 0); signal m : words; signal i : unsigned(11 downto 0);",
		"process (clk) begin if rising_edge(clk) then i <= i + 1; q <= m(to_integer(i))(0) xor xor m(to_integer(not i)); "+
			"if d = '1' then m(to_integer(i)) <= i(7 downto 0); end if; end if; end process;"), Options{})
	require.NoError(t, err)
	assert.Contains(t, string(n.Verilog), "[0:4095]")
}

func TestFilesAsTheyAreSaved(t *testing.T) {
	plain := core("-- Größe – €", "q <= d;")
	wide := []byte{0xff, 0xfe}
	for _, unit := range utf16.Encode([]rune(plain)) {
		wide = binary.LittleEndian.AppendUint16(wide, unit)
	}
	t.Chdir(t.TempDir())
	files := map[string]string{
		"-a $HOME b.VHD": plain, "bom.vhdl": "\ufeff" + plain, "wide.vhd": string(wide),
		"crlf.vhd": strings.ReplaceAll(plain, "\n", "\r\n"), "latin.vhd": core("-- Gr\xf6\xdfe \x96", "q <= d;"),
	}
	for name, content := range files {
		assert.True(t, IsVHDL(name))
		_, err := Synthesize(t.Context(), Options{Files: []File{{Path: write(t, ".", name, content)}}, Top: "core", Standard: "93"})
		require.NoError(t, err, name)
	}
	entries, err := os.ReadDir(".")
	require.NoError(t, err)
	assert.Len(t, entries, len(files))
	assert.False(t, IsVHDL("core.v"))
}

func TestNoToolNoFileNoTime(t *testing.T) {
	o := Options{Files: []File{{Path: write(t, t.TempDir(), "core.vhd", core("", ""))}}, Top: "core"}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, err := Synthesize(ctx, o)
	require.ErrorIs(t, err, context.Canceled)

	_, err = Synthesize(t.Context(), Options{Files: []File{{Path: filepath.Join(t.TempDir(), "gone.vhd")}}})
	require.ErrorContains(t, err, "gone.vhd")

	t.Setenv("PATH", t.TempDir())
	_, err = Synthesize(t.Context(), o)
	require.ErrorIs(t, err, verilate.ErrMissingTool)
	assert.ErrorContains(t, err, "apt-get install ghdl")
}

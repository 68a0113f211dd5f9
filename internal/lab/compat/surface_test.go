package compat

import (
	"encoding/json"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const nowRequired = " must now be supplied, and users of the release do not"

// An edit replaces some text of a sample, and must give exactly one break, or none.
type edit struct{ from, to, want string }

func checkEdits(t *testing.T, read func(text []byte) (surface, error), sample string, edits []edit) {
	t.Helper()
	was, err := read([]byte(sample))
	require.NoError(t, err)
	for _, e := range edits {
		require.Contains(t, sample, e.from)
		now, err := read([]byte(strings.Replace(sample, e.from, e.to, 1)))
		require.NoError(t, err)
		assert.Equal(t, e.want, strings.Join(breaks(was, now), "\n"), "%q became %q", e.from, e.to)
	}
}

func TestJSONKeys(t *testing.T) {
	checkEdits(t, jsonKeys, `{"blocks": [{"clocks": 1}, {"error": "x"}]} {"valid": true}`, []edit{
		{`"clocks": 1`, `"clocks": 2, "beats": 3`, ""},
		{`"clocks"`, `"ticks"`, "the key .blocks[].clocks (number) is gone"},
		{`1`, `"1"`, "the key .blocks[].clocks (number) is gone"},
		{`"error"`, `"Error"`, "the key .blocks[].error (string) is gone"},
		{`{"valid": true}`, ``, "the key .valid (boolean) is gone"},
	})
	_, err := jsonKeys([]byte(`{} done`))
	assert.ErrorContains(t, err, "not JSON")
}

func TestJSONValues(t *testing.T) {
	checkEdits(t, jsonValues, `{"seed": 9007199254740993} {"flags": ["long"]}`, []edit{
		{`{"flags"`, `{"new": 1, "flags"`, ""},
		{`93`, `92`, ".seed of object 1 was 9007199254740993, and is now 9007199254740992"},
		{`"long"`, `"short"`, `.flags[0] of object 2 was "long", and is now "short"`},
		{`"long"`, `"long", "more"`, ".flags of object 2 was a list of 1, and is now a list of 2"},
	})
}

func TestExactLines(t *testing.T) {
	checkEdits(t, exactLines, "a\nb\n", []edit{
		{"b", "c", `line 2 was "b\n", and is now "c\n"`},
		{"b\n", "b\nc\n", "the count of lines was 2, and is now 3"},
	})
}

const helpPage = `Usage:
  perigee vectors [command]

Examples:
  perigee vectors gen
      --example only

Available Commands:
  gen         Generate

Flags:
      --json          print JSON
  -o, --output FILE   the FILE

Global Flags:
      --seed uint   the seed
`

func TestHelp(t *testing.T) {
	assert.Equal(t, help{
		subcommands: []string{"gen"},
		flags:       []flag{{"--json", "", false}, {"--output", "-o", true}, {"--seed", "", true}},
	}, parseHelp(helpPage))
	read := func(page []byte) (surface, error) {
		s := surface{}
		s.addCommand("perigee", parseHelp(string(page)))
		return s, nil
	}
	checkEdits(t, read, helpPage, []edit{
		{"    --json          print JSON", "-j, --json   reworded\n      --new N   more", ""},
		{"FILE", "PATH", ""},
		{"--json", "--as-json", "perigee --json is gone"},
		{"-o,", "-O,", "perigee -o is gone"},
		{"--json ", "--json STYLE", "perigee --json was a switch, and is now a flag with a value"},
	})
}

func TestModules(t *testing.T) {
	const assembly = `S_0x1 .scope module, "pg_top" "pg_top" 5 10;
    .port_info 0 /INPUT 1 "clk";
    .port_info 1 /OUTPUT 8 "data";
P_0x2 .param/l "RANGES" 0 5 13, +C4<010000>;
P_0x3 .param/l "LOCAL" 1 5 63, C4<011>;
S_0x4 .scope module, "inner" "pg_inner" 5 20, 6 1 0, S_0x1;
    .port_info 0 /INPUT 1 "hidden";
`
	read := func(text []byte) (surface, error) {
		s := surface{}
		return s, s.addModule("pg_top", "pg_top", string(text))
	}
	checkEdits(t, read, assembly, []edit{
		{"hidden", "other", ""},
		{"LOCAL", "OTHER", ""},
		{`"data";`, `"data";` + "\n  .port_info 2 /OUTPUT 1 \"busy\";", ""},
		{`"data";`, `"data";` + "\n  .port_info 2 /INPUT 1 \"enable\";", "port enable of pg_top" + nowRequired},
		{`"data"`, `"octet"`, "port data of pg_top is gone"},
		{"OUTPUT 8", "OUTPUT 9", "port data of pg_top was an output of width 8, and is now an output of width 9"},
		{"INPUT", "OUTPUT", "port clk of pg_top was an input of width 1, and is now an output of width 1"},
		{"010000", "001000", "parameter RANGES of pg_top was 16, and is now 8"},
		{`"RANGES" 0`, `"RANGES" 1`, "parameter RANGES of pg_top is gone"},
	})
	assert.ErrorContains(t, surface{}.addModule("pg_other", "pg_other", assembly), "no module pg_other")
}

func TestCoreFile(t *testing.T) {
	read := func(text []byte) (surface, error) {
		c, err := parseCore(text)
		s := surface{}
		s.addCore(c)
		return s, err
	}
	checkEdits(t, read, "CAPI=2:\nname: a::b\ntargets:\n  snack: {toplevel: pg_snack, parameters: [RANGES]}\n", []edit{
		{"RANGES", "RANGES, MORE", ""},
		{"RANGES", "HOLES", "parameter RANGES of the FuseSoC target snack is gone"},
		{"a::b", "a::c", "the FuseSoC core's name was a::b, and is now a::c"},
		{"pg_snack", "pg_sack", `the FuseSoC target snack was for the top "pg_snack", and is now for the top "pg_sack"`},
	})
}

func TestDPIPackage(t *testing.T) {
	const source = `package dpi;
  import "DPI-C" function int put(input int handle);
  typedef byte octets[$];
  class predictor;
    function void reset();
    local function void check(int result);
`
	checkEdits(t, func(text []byte) (surface, error) { return dpiSurface(string(text)), nil }, source, []edit{
		{"check", "verify", ""},
		{"reset()", "reset(bit hard = 0)", ""},
		{"local function", "function", ""},
		{"reset()", "reset(bit hard)", "argument 1 of function reset" + nowRequired},
		{"reset", "clear", "function reset is gone"},
		{"int handle", "longint handle", "argument 1 of function put was input int handle, and is now input longint handle"},
		{"octets", "bytes", "type octets is gone"},
		{"predictor", "model", "class predictor is gone"},
	})
}

// Whatever the text, reading it does not panic, and it does not break itself.
func FuzzSurfaces(f *testing.F) {
	f.Add(helpPage)
	f.Add(`{"a": [null, {"b": 1e9}]}`)
	f.Add(".scope module, \"t\" \"t\"\n .port_info 0 /INPUT 1 \"clk\"\nP .param/l \"N\" 0 1 1, C4<1>;\nfunction f(a, b = 1)")
	f.Fuzz(func(t *testing.T, text string) {
		s := dpiSurface(text)
		s.addCommand("perigee", parseHelp(text))
		_ = s.addModule("t", "t", text) // most texts have no module
		values, err := jsonValues([]byte(text))
		if json.Valid([]byte(text)) {
			require.NoError(t, err)
		}
		assert.Empty(t, breaks(s, s))
		assert.Empty(t, breaks(values, values))
	})
}

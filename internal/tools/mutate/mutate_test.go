package main

import (
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/internal/hw/verilate"
	"github.com/perigee-hdl/perigee/model/block"
)

func mutationsOf(t *testing.T, body string) []mutation {
	t.Helper()
	found, _, err := parse("m.sv", "module m;\n"+body+"\nendmodule\n")
	require.NoError(t, err)
	return found
}

func TestTheMutationsOfEachConstruct(t *testing.T) {
	for body, want := range map[string][]string{
		"x i (.p(a + b * c), .q(d), .r);":      {"(a) - (b * c)"},
		"x i (.p(a || b && c));":               {"(b) || (c)", "|(b)", "|(c)", "(a) && (b && c)", "|(a)", "|(b && c)"},
		"x i (.p(!a ? ~b : p::K));":            {"|(a)", "1'b0", "1'b1", "(b)", "p::K ^ 1'b1"},
		"always_ff @(posedge c) q <= '0;":      {"'1", ""},
		"x i (.p({N + 1{(N - 1)'(a[i+1])}}));": nil,
		"x #(.W(N + 1)) i (.p(a)); // a + b":   nil,
		"if (N > 1) begin : g end":             nil,
		"`ifdef A\nassign a = b + c;\n`endif":  nil,
	} {
		var got []string
		for _, m := range mutationsOf(t, body) {
			got = append(got, m.text)
		}
		assert.Equal(t, want, got, body)
	}
}

func TestAFunctionThatALocalparamCallsIsLeftAlone(t *testing.T) {
	const function = "function automatic logic [7:0] f(input int n); f = n + n; endfunction\n"
	assert.Empty(t, mutationsOf(t, function+"localparam logic [7:0] K = f(1);"))
	assert.NotEmpty(t, mutationsOf(t, "localparam int K = 1;\n"+function+"localparam int L = 2;"))
}

func TestUnknownSyntaxIsRefused(t *testing.T) {
	_, _, err := parse("m.sv", "module m;\nalways_comb i++;\nendmodule")
	assert.ErrorContains(t, err, "m.sv:2: cannot mutate")
}

func TestAnIDChangesOnlyWithItsStatement(t *testing.T) {
	last := func(body string) string {
		all := mutationsOf(t, body)
		return all[len(all)-1].id
	}
	id := last("assign a = b + c;")
	assert.Equal(t, id, last("assign z = y - x;\n// why\nassign a  =\n b + c;"))
	assert.NotEqual(t, id, last("assign a = b + d;"))
	assert.NotEqual(t, id, last("assign a = b + c; assign a = b + c;"))
}

func TestASampleDependsOnTheSeedAndNotOnTheRest(t *testing.T) {
	all := mutationsOf(t, strings.Repeat("assign a = b && c;", 20))
	five := sample(all, 1, "b", 5)
	assert.NotEqual(t, five, sample(all, 2, "b", 5))
	assert.Equal(t, five[1:], sample(slices.DeleteFunc(all, func(m mutation) bool { return m == five[0] }), 1, "b", 4))
}

func TestMutationsNest(t *testing.T) {
	const body = "always_ff @(posedge c) if (a && b) q <= '0;"
	all := mutationsOf(t, body)
	d := withMutations(verilate.Design{Files: []verilate.File{{Path: "m.sv", Content: []byte("module m;\n" + body)}}}, all[len(all)-2:])
	assert.Contains(t, string(d.Files[1].Content),
		"if (a && b) begin if (pg_mutant::selected != 2) q <= (pg_mutant::selected == 1 ? ('1) : '0); end")
}

func TestMutantsAreCaughtOrSurvive(t *testing.T) {
	tools, err := verilate.FindTools(t.Context())
	require.NoError(t, err)
	d, err := verilate.BlockDesign(block.Checksum, block.DefaultParams(), 64)
	require.NoError(t, err)
	possible, err := candidates(t.Context(), tools, d)
	require.NoError(t, err)
	find := func(statement, text string) mutation {
		i := slices.IndexFunc(possible, func(m mutation) bool { return strings.HasPrefix(m.statement, statement) && m.text == text })
		require.GreaterOrEqual(t, i, 0, statement)
		return possible[i]
	}
	assert.False(t, slices.ContainsFunc(possible, func(m mutation) bool { return strings.Contains(m.file, "pg_narrow") }),
		"the module is used only at 8 bits")

	chosen := []mutation{
		find("sum <= once[15:0]", "(once[15:0]) - ({15'd0, once[16]})"),
		find("first <= between", ""), // the block does not use it
		find("ended <= rst", "1'b1"),
		find("level <= '0", "'1"),
	}
	got, err := tryAll(t.Context(), tools, block.Checksum, d, chosen, func(string) bool { return true }, 3000)
	require.NoError(t, err)
	assert.Equal(t, []outcome{{chosen[0], "mismatch", false}, {chosen[1], "", false}, {chosen[2], "hang", false}, {chosen[3], "", true}}, got)

	// The same design, with a fault that is always selected.
	for i, f := range d.Files {
		d.Files[i].Content = []byte(strings.Replace(string(f.Content), "~sum[7:0]", "sum[7:0]", 1))
	}
	_, err = tryAll(t.Context(), tools, block.Checksum, d, nil, nil, 0)
	assert.ErrorContains(t, err, "fail with no mutation selected")
}

func TestReasons(t *testing.T) {
	_, err := parseReasons(equivalent)
	require.NoError(t, err)
	for _, list := range []string{"snack a same", "snack a alike why", "snak a same why", "snack a same why\nsnack a same why"} {
		_, err := parseReasons(list)
		assert.Error(t, err, list)
	}

	all, err := parseReasons("snack a same why\nsnack b same why\nsnack c same why\nsnack d timing why\nsnack e same why\nsnack f same why")
	require.NoError(t, err)
	a, b, c, d, e := mutation{id: "a"}, mutation{id: "b"}, mutation{id: "c"}, mutation{id: "d"}, mutation{id: "e"}
	assert.Equal(t, []string{
		"b has a reason, but was caught (hang)",
		"c is listed as the same, but changes the number of clocks",
		"f has a reason, but its statement has changed or gone",
	}, stale(all["snack"], []mutation{a, b, c, d, e}, []outcome{{a, "", false}, {b, "hang", false}, {c, "", true}, {d, "", true}}))
}

func TestTheScoreCountsEverySurvivorWithoutAReason(t *testing.T) {
	check := func(caught, explained, unexplained int) error {
		var s score
		s.count(io.Discard, "b", 0, slices.Concat(
			slices.Repeat([]outcome{{caught: "hang"}}, caught),
			slices.Repeat([]outcome{{mutation: mutation{id: "a"}}}, explained),
			make([]outcome, unexplained),
		), map[string]reason{"a": {text: "why"}})
		return s.check(true)
	}
	assert.NoError(t, check(294, 50, 6))
	assert.ErrorContains(t, check(293, 50, 6), "below 98%")
	assert.ErrorContains(t, check(299, 0, 0), "only 299")
}

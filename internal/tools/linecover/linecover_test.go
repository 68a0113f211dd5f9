package main

import (
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/internal/hw/counting"
	"github.com/perigee-hdl/perigee/model/block"
)

func TestCountsAreSummedOverInstances(t *testing.T) {
	record := func(instance, kind string, hits int) string {
		return fmt.Sprintf("C '\x01f\x02a.sv\x01l\x027\x01n\x025\x01o\x02%s\x01h\x02%s' %d\n", kind, instance, hits)
	}
	c := counts{}
	require.NoError(t, c.add("# SystemC::Coverage-3\n"+record("x", "if", 2)+record("y", "if", 3)+record("x", "else", 0)))
	assert.Equal(t, counts{{"a.sv", 7, 5, "if"}: 5, {"a.sv", 7, 5, "else"}: 0}, c)
	assert.ErrorContains(t, c.add("C 'cut short"), "cannot read")
}

func TestAPointNeedsAHitOrAReason(t *testing.T) {
	for _, c := range []struct {
		source string
		hits   uint64
		want   string
	}{
		{"\nif (x) y;", 1, ""},
		{"\nif (x) y;", 0, `a.sv:2: this "if" was never reached`},
		{"\nif (x) y;  // Not covered: x is tied low", 0, ""},
		{"  // Not covered: x is tied low\nif (x) y;", 0, ""},
		{"\nif (x) y;  // Not covered:", 0, "never reached"},
		{"z;  // Not covered: z is not y\nif (x) y;", 0, "never reached"},
		{"\nif (x) y;  // Not covered: x is tied low", 1, "a.sv:2: this line has an exception, and needs none"},
	} {
		err := report(io.Discard, counts{{"a.sv", 2, 1, "if"}: c.hits}, map[string]string{"a.sv": c.source})
		if c.want == "" {
			assert.NoError(t, err, c.source)
		} else {
			assert.ErrorContains(t, err, c.want, c.source)
		}
	}
}

func TestPointsMayNotGoMissing(t *testing.T) {
	sources := map[string]string{"a.sv": ""}
	assert.Error(t, report(io.Discard, counts{}, sources))
	assert.Error(t, report(io.Discard, counts{{"a.sv", 1, 1, "if"}: 1, {"b.sv", 1, 1, "if"}: 0}, sources))
}

func TestAnArgumentChoosesAPart(t *testing.T) {
	for args, want := range map[string][]string{"": {"blocks", "card"}, "blocks": {"blocks"}, "card": {"card"}, "cards": nil, "card snack": nil} {
		chosen, err := choose(strings.Fields(args))
		assert.Equal(t, want == nil, err != nil, args)
		var names []string
		for _, p := range chosen {
			names = append(names, p.name)
		}
		assert.Equal(t, want, names, args)
	}
}

// hits returns the count of a point on the first line of a file that has the text.
func (m meter) hits(file, text, kind string) uint64 {
	line := 1 + slices.IndexFunc(strings.Split(m.sources[file], "\n"), func(s string) bool { return strings.Contains(s, text) })
	for p, hits := range m.counts {
		if p.file == file && p.line == line && p.kind == kind {
			return hits
		}
	}
	return 0
}

func TestARunCountsItsBeats(t *testing.T) {
	t.Setenv(counting.Variable, "")
	taken := func(count int) uint64 {
		m := newMeter()
		require.NoError(t, m.measure(t.Context(), block.Checksum, 64, count))
		return m.hits("hdl/rtl/common/pg_request.sv", "if (take)", "if")
	}
	few := taken(0)
	assert.Positive(t, few)
	assert.GreaterOrEqual(t, taken(3000), few+3000)
}

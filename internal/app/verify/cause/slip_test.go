package cause

import (
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestEachSlipIsFoundOnlyWhereItIs(t *testing.T) {
	const nowhere = -1
	place := func(at int, found bool) int {
		if !found {
			return nowhere
		}
		return at
	}
	want := strings.Split("abcdefghijkl", "")
	for answers, c := range map[string]struct{ lost, repeated, extra int }{
		"abcdefghijkl": {nowhere, nowhere, nowhere},
		"abc?efghijkl": {nowhere, nowhere, nowhere},
		"abcefghijkl":  {3, nowhere, nowhere},
		"abccdefghijk": {nowhere, 3, 3},
		"abc?defghijk": {nowhere, nowhere, 3},
	} {
		got := strings.Split(answers, "")
		assert.Equal(t, c.lost, place(Lost(want, got)), answers)
		assert.Equal(t, c.repeated, place(Repeated(want, got)), answers)
		assert.Equal(t, c.extra, place(Extra(want, got)), answers)
	}
}

func TestAWrongAnswerAmongAFewThatRecurIsNoSlip(t *testing.T) {
	want := strings.Split(strings.Repeat("abcbacacb", 40), "")
	got := slices.Clone(want)
	got[4] = "c"
	_, found := Lost(want, got)
	assert.False(t, found)
}

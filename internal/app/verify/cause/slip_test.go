package cause

import (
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

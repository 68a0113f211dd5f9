package export

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/status"
	"github.com/perigee-hdl/perigee/vectors"
)

func textOf(t *testing.T, s vectors.Suite) string {
	t.Helper()
	var text strings.Builder
	_, err := Text(&text, s)
	require.NoError(t, err)
	return text.String()
}

// Users' own benches read this, so a change needs a new version.
func TestTheTextFormatIsFrozen(t *testing.T) {
	suite := suiteOf(vectors.Header{Block: block.SNACK, Params: block.Params{Contexts: 4, Ranges: 2}},
		vectors.Vector{Name: "plain", Request: block.Request{Op: 1, Flags: 2, Arg: 0xabc, Data: []byte{0, 0xfe}}, Response: []byte{9}},
		vectors.Vector{Name: "a \"b\"\r\nend\x1b é€\u2028", Reset: true, Status: status.BadSlot},
		vectors.Vector{Name: strings.Repeat("é", 128)},
	)
	assert.Equal(t, `perigee-text 1 snack 4 2
# reset tuser status length request length response name
0 01020abc 00 2 00fe 1 09 "plain"
1 00000000 83 0 0 "a "b"??end? é€?"
0 00000000 00 0 0 "`+strings.Repeat("é", 127)+`"
end 3 957227
`, textOf(t, suite))
}

func TestAnEmptySuiteWritesNoText(t *testing.T) {
	var text strings.Builder
	_, err := Text(&text, suiteOf(vectors.Header{Block: block.Checksum}))
	assert.ErrorIs(t, err, ErrEmpty)
	assert.Empty(t, text.String())
}

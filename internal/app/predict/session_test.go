package predict

import (
	"cmp"
	"encoding/hex"
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/vectors"
)

// converse sends the first of each pair of lines, and wants the second in reply.
func converse(t *testing.T, b *block.Block, pairs [][2]string) {
	t.Helper()
	in, want := "", fmt.Sprintf("perigee-predict 2 %s 2 3\n", b.Name)
	for _, pair := range pairs {
		in += pair[0] + "\n"
		want += pair[1] + "\n"
	}
	out, err := serveVersion(b, block.Params{Contexts: 2, Ranges: 3}, VersionJudge, in)
	require.NoError(t, err)
	assert.Equal(t, want, out)
}

func TestJudgeAndRequestLinesShareTheirContexts(t *testing.T) {
	converse(t, block.SNACK, [][2]string{
		{"judge 01000001 000000000400 00 -", "allowed"},
		{"request 00000001 00000400 00000800", "response 00 00000000"},
		{"judge 00000001 00000c0000001000 00 00000000", "allowed"},
		{"request 03000001 28", "response 00 00000000150600000001150600020001"},
		{"judge 03000001 28 00 000000000101150600000001", "allowed"},
		{"judge 03000001 28 00 00000000", "refused no SNACK reports the first hole, which has offset 0 and size 1"},
		{"reset", "reset"},
		{"judge 03000001 28 84 -", "allowed"},
		{"request 03000001 28", "response 84"},
	})
}

func TestOtherBlocksAreJudgedExactly(t *testing.T) {
	converse(t, block.SDNVDecode, [][2]string{
		{"judge 00000000 05 00 0000000000000005", "allowed"},
		{"judge 00000000 - 00 -", "allowed"},
		{"judge 00000000 85 8A 1234", "allowed"},
		{"judge 00000000 85 00 -", "refused the status is ok, expected truncated"},
		{"judge 00000000 05 00 0000000000000006", "refused octet 7 is 0x06, expected 0x05"},
		{"judge 00000000 05 00 00", "refused the response's length is 1, expected 8"},
	})
}

func TestTheModelsAnswersAreAllowed(t *testing.T) {
	const count = 500
	word := func(b []byte) string { return cmp.Or(hex.EncodeToString(b), noOctets) }
	params := block.Params{Contexts: 5, Ranges: 3}
	for _, b := range block.All() {
		var in strings.Builder
		for v, err := range vectors.Generate(b, params, 7, count).Vectors {
			require.NoError(t, err)
			if v.Reset {
				in.WriteString("reset\n")
			}
			fmt.Fprintf(&in, "judge %08x %s %02x %s\n", v.Request.User(), word(v.Request.Data), uint8(v.Status), word(v.Response))
		}
		out, err := serveVersion(b, params, VersionJudge, in.String())
		require.NoError(t, err)
		assert.Equal(t, count, strings.Count(out, "\nallowed"), b.Name)
	}
}

func TestABadJudgeLineEndsTheAnswers(t *testing.T) {
	for line, cause := range map[string]string{
		"judge 00000000 - 00":         judgeLine,
		"judge 00000000 00 00 00 ff":  judgeLine,
		"judge - - 00 ffff":           "tuser must be eight hex digits",
		"judge 00000000 123 00 ffff":  "the request's octets",
		"judge 00000000 - - ffff":     "the status must be two hex digits",
		"judge 00000000 - 0000 ffff":  "the status must be two hex digits",
		"judge 00000000 - 00 nothing": "the response's octets",
	} {
		out, err := serveVersion(block.Checksum, block.DefaultParams(), VersionJudge, "reset\n"+line+"\nreset\n")
		require.ErrorContains(t, err, "in:2: ")
		assert.ErrorContains(t, err, cause)
		assert.Equal(t, 1, strings.Count(out, "reset"))
	}
}

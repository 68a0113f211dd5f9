package meaning

import (
	"encoding/binary"
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/internal/base/text"
	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/status"
	"github.com/perigee-hdl/perigee/vectors"
)

func octets(t *testing.T, digits string) []byte {
	b, err := text.Hex(digits)
	require.NoError(t, err)
	return b
}

func TestSDNVsMayHaveLeadingZeros(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	padded := func(v *vectors.Vector) (status.Status, []byte) {
		if v.Status.IsError() {
			return v.Status, nil
		}
		var run []byte
		for word := range slices.Chunk(v.Request.Data, 8) {
			value := binary.BigEndian.Uint64(word)
			shortest := max(1, (bits.Len64(value)+6)/7)
			for group := shortest + random.IntN(11-shortest) - 1; group > 0; group-- {
				run = append(run, 0x80|uint8(value>>(7*group)))
			}
			run = append(run, uint8(value)&0x7f)
		}
		return status.OK, run
	}
	for _, seed := range seeds {
		refusals, different := run(t, block.SDNVEncode, small, generate(t, block.SDNVEncode, seed), padded)
		assert.Empty(t, refusals)
		assert.Greater(t, different, suiteLen/2)
	}
}

func TestWrongSDNVsAreRefused(t *testing.T) {
	request := block.Request{Data: octets(t, "0000000000000abc 0000000000000001")}
	for response, refusal := range map[string]string{
		"953c 80808080808080808001":   "",
		"953c 8080808080808080808001": "at octet 2 exceeds 64 bits or 10 octets",
		"953c 82808080808080808001":   "at octet 2 exceeds 64 bits",
		"bc15 01":                     "decodes to 0x1e15, expected 0xabc",
		"953c 81":                     "has no last octet",
		"953c":                        "ends after 1 of 2 SDNVs",
		"953c 01 00":                  "should end at 3",
	} {
		play(t, block.SDNVEncode, exchange{request, status.OK, octets(t, response), refusal})
	}
	play(t, block.SDNVEncode, exchange{request, status.Overflow, nil, "the status is overflow, expected ok"})
}

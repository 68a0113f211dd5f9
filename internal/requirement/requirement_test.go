package requirement

import (
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/model/block"
)

func TestEveryRowIsWhole(t *testing.T) {
	const clause = `(RFC \d+|SCPS-TP|I-PEP|TCONS|CCSDS [\d.]+)( [^;]+)?`
	seen := map[string]bool{}
	for _, r := range All() {
		assert.False(t, seen[r.ID], "two rows have the ID %s", r.ID)
		seen[r.ID] = true
		assert.Regexp(t, `^[A-Z]+(-[A-Z0-9]+)+$`, r.ID)
		assert.Regexp(t, `^[A-Z][^|]+\.$`, r.Text, r.ID)
		assert.NotEmpty(t, r.Blocks, r.ID)
		assert.Contains(t, []Kind{Standard, Choice}, r.Kind, r.ID)
		if r.Kind == Standard || r.Clause != Contract {
			assert.Regexp(t, "^"+clause+"(; "+clause+")*$", r.Clause, r.ID)
		}
	}
}

// Add a new ID to the file. Never take one out, since people's records cite them.
func TestNoIDIsLost(t *testing.T) {
	recorded, err := os.ReadFile("testdata/ids.txt")
	require.NoError(t, err)
	var ids []string
	for _, r := range All() {
		ids = append(ids, r.ID)
	}
	assert.ElementsMatch(t, strings.Fields(string(recorded)), ids)
}

func TestBlocksInWords(t *testing.T) {
	for id, want := range map[string]string{
		Stream:             "all",
		"BLOCK-PRECEDENCE": "all but checksum and crc16",
		"SDNV-MINIMAL":     "sdnv-encode, ltp-build, ltp-report",
	} {
		r, found := Find(id)
		require.True(t, found, id)
		assert.Equal(t, want, r.BlocksInWords())
	}
}

func TestARequirementOfTwoBlocksIsListedOnce(t *testing.T) {
	assert.Equal(t, All(), Of(append(block.All(), block.SNACK)...))
}

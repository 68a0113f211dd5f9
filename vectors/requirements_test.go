package vectors_test

import (
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/internal/requirement"
	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/vectors"
)

func idsOf(b *block.Block) (ids []string) {
	for _, r := range requirement.Of(b) {
		ids = append(ids, r.ID)
	}
	return ids
}

// The default run hits every bin, and so exercises every requirement that has one.
func TestEachBlocksBinsCiteAllItsRequirementsAndNoOther(t *testing.T) {
	for _, b := range block.All() {
		cited := map[string]bool{}
		for _, bin := range vectors.NewCoverage(b, block.DefaultParams()).Bins() {
			assert.True(t, slices.Contains(idsOf(b), bin.Requirement), "%s: the bin %q cites %q", b.Name, bin.Name, bin.Requirement)
			cited[bin.Requirement] = true
		}
		for _, id := range idsOf(b) {
			assert.True(t, cited[id], "%s: nothing covers %s", b.Name, id)
		}
	}
}

// eachExercising calls f with each vector and the requirements that it exercises.
func eachExercising(t *testing.T, s vectors.Suite, f func(v vectors.Vector, ids []string)) {
	coverage := vectors.NewCoverage(s.Block, s.Params)
	for v, err := range s.Vectors {
		require.NoError(t, err)
		coverage.Add(v)
		ids, expectsModel := coverage.Exercised()
		require.True(t, expectsModel, v.Name)
		f(v, ids)
	}
}

func TestAWrittenCaseExercisesWhatItCites(t *testing.T) {
	for _, b := range block.All() {
		suite, err := vectors.Cases(b)
		require.NoError(t, err)
		eachExercising(t, suite, func(v vectors.Vector, ids []string) {
			assert.Subset(t, ids, strings.Split(v.Covers, ", "), "%s: %s", b.Name, v.Name)
		})
	}
}

func TestASceneExercisesWhatItCites(t *testing.T) {
	for _, b := range block.All() {
		t.Run(b.Name, func(t *testing.T) {
			t.Parallel()
			cited, exercised := map[string]string{}, map[string]map[string]bool{}
			// The limit brings in the scenes that run only under one.
			limits := vectors.Limits{}
			if b == block.Checksum || b == block.IPChecksum {
				limits.MaxPacket = 65535
			}
			suite := vectors.GenerateWithin(b, block.DefaultParams(), limits, 1, vectors.DefaultCount)
			eachExercising(t, suite, func(v vectors.Vector, ids []string) {
				scene := v.Name[:strings.LastIndexByte(v.Name, '-')]
				if exercised[scene] == nil {
					cited[scene] = v.Covers
					// The handshake is at work in every vector, whatever bins it hits.
					exercised[scene] = map[string]bool{requirement.Stream: true}
				}
				for _, id := range ids {
					exercised[scene][id] = true
				}
			})
			for scene, ids := range cited {
				assert.Subset(t, slices.Collect(maps.Keys(exercised[scene])), strings.Split(ids, ", "), scene)
			}
		})
	}
}

func TestAChoiceIsNeverShownAsAClause(t *testing.T) {
	const choice = "Perigee's choice"
	for _, c := range []struct {
		block             *block.Block
		bin, cites, shown string
	}{
		{block.Decompress, "numbers kept straight after ok", "COMP-KEPT", choice},
		{block.Decompress, "malformed compressed with TS2 and not TS1", "COMP-LONE-TIMESTAMP", choice},
		{block.Decompress, "compressed of odd length", "COMP-ODD", choice},
		{block.SNACK, "segment merges with 2 ranges", "SNACK-RANGES", choice},
		{block.SNACK, "short form with a first hole of 65535 units", "SNACK-SIZE", "SCPS-TP 3.5.2.4.2"},
		{block.SNACK, "short form with a first hole of 65536 units", "SNACK-CLAMP", choice},
		{block.SCPSOptions, "first vendor is 254", "IPEP-VENDOR", "I-PEP 5.2.7"},
		{block.SCPSOptions, "first vendor is 255", "IPEP-VENDOR-ESCAPE", choice},
		{block.SCPSOptions, "header: Target Address in lane 0", "IPEP-TARGET", "I-PEP 5.2.6"},
		{block.SCPSOptions, "a target's port and address", "IPEP-TARGET-LAYOUT", choice},
		{block.TCONSCheck, "status expired", "TCONS-TTL", "TCONS 4.2.4"},
	} {
		bins := vectors.NewCoverage(c.block, block.DefaultParams()).Bins()
		at := slices.IndexFunc(bins, func(bin vectors.Bin) bool { return bin.Name == c.bin })
		require.NotEqual(t, -1, at, c.bin)
		assert.Equal(t, vectors.Bin{Name: c.bin, Clause: c.shown, Requirement: c.cites}, bins[at])
	}
}

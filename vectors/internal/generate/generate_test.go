package generate

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/model/block"
)

// The claim that every variant is played on any seed rests on this margin.
func TestTheDealtVariantsFitInTheirEpisode(t *testing.T) {
	for _, b := range block.All() {
		for _, p := range []block.Params{block.DefaultParams(), {Contexts: 1 << 16, Ranges: 64}} {
			most := 0
			for seed := range uint64(2) {
				g, err := New(b, p, seed)
				require.NoError(t, err)
				for index := range Round {
					e := g.start(index, func(Step) bool { return true })
					g.playDealt(e, index)
					most = max(most, e.steps)
				}
			}
			assert.Less(t, most, EpisodeLen*3/4, "%s with %+v", b.Name, p)
		}
	}
}

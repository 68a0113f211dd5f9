package generate

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/status"
	"github.com/perigee-hdl/perigee/vectors/internal/limit"
)

func mostDealtSteps(t *testing.T, b *block.Block, p block.Params, l limit.Limits) (most int) {
	for seed := range uint64(2) {
		g, err := New(b, p, l, seed)
		require.NoError(t, err)
		for index := range Round {
			e := g.start(index, func(Step) bool { return true })
			g.playDealt(e, index)
			most = max(most, e.steps)
		}
	}
	return most
}

// The claim that every variant is played on any seed rests on this margin.
func TestTheDealtVariantsFitInTheirEpisode(t *testing.T) {
	for _, b := range block.All() {
		for _, p := range []block.Params{block.DefaultParams(), {Contexts: 1 << 16, Ranges: 64}} {
			assert.Less(t, mostDealtSteps(t, b, p, limit.Limits{}), EpisodeLen*3/4, "%s with %+v", b.Name, p)
		}
	}
}

func TestTheScenesThatLimitsAddFitInTheirEpisode(t *testing.T) {
	loosest := limit.Limits{MaxPacket: ip.MaxPacket}
	for _, b := range []*block.Block{block.Checksum, block.IPChecksum} {
		assert.Less(t, mostDealtSteps(t, b, block.DefaultParams(), loosest), EpisodeLen*3/4, b.Name)
	}
}

func TestAnEpisodeThatRunsOutOfPatienceIsStillWhole(t *testing.T) {
	// The scenes that send so long a packet never fill an episode.
	l := limit.Limits{Statuses: []status.Status{status.TooLong}}
	g, err := New(block.IPChecksum, block.DefaultParams(), l, 1)
	require.NoError(t, err)
	steps := 0
	g.Episode(0, func(s Step) bool {
		require.Equal(t, status.TooLong, s.Status)
		steps++
		return true
	})
	assert.Equal(t, EpisodeLen, steps)
}

package vectors

import (
	"strconv"

	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/vectors/internal/generate"
	"github.com/perigee-hdl/perigee/vectors/internal/limit"
)

// DefaultCount is the number of generated vectors that hits every coverage bin of
// a block, whatever the seed.
const DefaultCount = generate.Round * generate.EpisodeLen

// Generate returns count vectors that aim at b's corners, with the model's
// answers. The same arguments give the same vectors on every machine, and a
// smaller count gives the first of them. There is a Reset at least every 1,000
// vectors, so a run can be split at any Reset. If p is out of range, the suite
// yields only that error. docs/vectors.md describes what is generated.
func Generate(b *block.Block, p block.Params, seed uint64, count int) Suite {
	return GenerateWithin(b, p, Limits{}, seed, count)
}

// GenerateWithin is Generate for a core that has limits. All count vectors are inside
// them, and aim at the corners that are. If the generator can make no request that is
// inside them, the suite yields only an error.
func GenerateWithin(b *block.Block, p block.Params, l Limits, seed uint64, count int) Suite {
	return Suite{Header{Block: b, Params: p, Seed: seed}, func(yield func(Vector, error) bool) {
		g, err := generate.New(b, p, limit.Limits(l), seed)
		if err != nil {
			yield(Vector{}, err)
			return
		}
		made := 0
		emit := func(s generate.Step) bool {
			made++
			return yield(Vector{
				Name: s.Scene + "-" + strconv.Itoa(made), Covers: s.Covers, Reset: s.Reset,
				Request: s.Request, Status: s.Status, Response: s.Response,
			}, nil) && made < count
		}
		for episode, more := 0, count > 0; more; episode++ {
			more = g.Episode(episode, emit)
		}
	}}
}

// Package generate makes seeded requests that aim at each block's corners.
// docs/vectors.md describes the method.
//
// A block's generator is a list of scenes. A scene is a few requests with one
// purpose, and has variants: the points of a small grid, such as every SDNV
// length at every alignment. The variants are dealt out over a round of
// episodes, so each is played whatever the seed. The seed chooses all that a
// variant leaves open, and the scenes that fill the rest of each episode.
//
// A core's limits bind the scenes, which take their lengths, arguments, flags and
// kinds of packet from them. See within.go.
//
// A block's scenes start in the file that has its name.
package generate

import (
	"fmt"
	"slices"

	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/status"
	"github.com/perigee-hdl/perigee/vectors/internal/limit"
)

const (
	// EpisodeLen is the number of steps in an episode.
	EpisodeLen = 1000
	// Round is the number of episodes that play every variant of every scene.
	Round = 40
)

// Step is a request with the model's answer. It owns its octets.
type Step struct {
	Scene, Covers string
	Reset         bool
	Request       block.Request
	Status        status.Status
	Response      []byte
}

type scene struct {
	name string
	// covers lists the IDs of the requirements that the scene aims at.
	covers string
	// weight is the scene's share of the filling. Scenes with long packets have
	// none, and so are played once a round.
	weight int
	axes   grid
	play   func(e *episode, k grid)
}

var scenesOf = map[*block.Block]func(*limit.Limits) []scene{
	block.Checksum:    checksumScenes,
	block.IPChecksum:  ipChecksumScenes,
	block.SDNVEncode:  always(sdnvEncodeScenes),
	block.SDNVDecode:  always(sdnvDecodeScenes),
	block.SNACK:       always(snackScenes),
	block.Compress:    always(compressScenes),
	block.Decompress:  always(decompressScenes),
	block.LTPParse:    always(ltpParseScenes),
	block.LTPBuild:    always(ltpBuildScenes),
	block.LTPReport:   always(ltpReportScenes),
	block.TCONSFrame:  always(tconsFrameScenes),
	block.TCONSCheck:  always(tconsCheckScenes),
	block.SCPSOptions: always(scpsOptionsScenes),
	block.CRC16:       always(crc16Scenes),
}

// always is for a block that has the same scenes under any limits.
func always(scenes func() []scene) func(*limit.Limits) []scene {
	return func(*limit.Limits) []scene { return scenes() }
}

// Generator makes the episodes of one block. It is not safe for concurrent use.
type Generator struct {
	block   *block.Block
	params  block.Params
	limits  limit.Limits
	lengths limit.Lengths
	seed    uint64
	model   *block.Model
	scenes  []scene
	filling []*scene // each as often as its weight
	spare   []Step   // the first steps that the limits allow, for an episode that finds too few
}

// New returns the generator for a block.
func New(b *block.Block, p block.Params, l limit.Limits, seed uint64) (*Generator, error) {
	scenes, ok := scenesOf[b]
	if !ok {
		return nil, fmt.Errorf("block %s has no generator", b.Name)
	}
	model, err := b.New(p)
	if err != nil {
		return nil, err
	}
	lengths, possible := l.Lengths()
	if !possible {
		return nil, fmt.Errorf("no length of request is inside the limits (%s)", l.Describe(b))
	}
	g := &Generator{block: b, params: p, limits: l, lengths: lengths, model: model}
	// The limits may leave a scene no routes, and so no variants.
	g.scenes = slices.DeleteFunc(scenes(&l), func(s scene) bool { return s.axes.size() == 0 })
	for i, s := range g.scenes {
		for range s.weight {
			g.filling = append(g.filling, &g.scenes[i])
		}
	}
	if l.Bound() {
		g.spare = g.firstSteps()
		if len(g.spare) == 0 {
			return nil, fmt.Errorf("the generator of %s has no request that is inside the limits (%s)", b.Name, l.Describe(b))
		}
	}
	g.seed = seed
	return g, nil
}

// Episode yields the EpisodeLen steps of an episode, which depend on no other,
// and reports whether yield wanted them all.
func (g *Generator) Episode(index int, yield func(Step) bool) bool {
	e := g.start(index, yield)
	g.playDealt(e, index)
	g.playFilling(e)
	for !e.over() {
		e.repeat(g.spare)
	}
	return !e.stopped
}

// Limits may refuse all or nearly all that a scene sends.
const (
	scenePatience   = 50              // plays in a row that send nothing, after which a scene leaves the episode
	episodePatience = 20 * EpisodeLen // refused requests, after which they all do
)

// playFilling plays scenes at random until the episode is full, or the limits leave too little.
func (g *Generator) playFilling(e *episode) {
	filling := slices.Clone(g.filling)
	fruitless := map[*scene]int{}
	for !e.over() && len(filling) > 0 && e.refused < episodePatience {
		s := pick(e, filling...)
		before := e.steps
		e.play(s, e.below(s.axes.size()))
		if e.steps > before {
			delete(fruitless, s)
			continue
		}
		fruitless[s]++
		if fruitless[s] == scenePatience {
			filling = slices.DeleteFunc(filling, func(other *scene) bool { return other == s })
		}
	}
}

// playDealt plays the episode's share of the variants, in a random order.
func (g *Generator) playDealt(e *episode, index int) {
	type card struct {
		scene   *scene
		variant int
	}
	var hand []card
	next := (index%Round + int(g.seed%Round)) % Round
	for i, s := range g.scenes {
		size := s.axes.size()
		for ; next < size; next += Round {
			hand = append(hand, card{&g.scenes[i], next})
		}
		next -= size
	}
	shuffle(e, hand)
	for _, c := range hand {
		if e.stopped {
			return
		}
		e.play(c.scene, c.variant)
	}
}

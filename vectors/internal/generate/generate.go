// Package generate makes seeded requests that aim at each block's corners.
// docs/vectors.md describes the method.
//
// A block's generator is a list of scenes. A scene is a few requests with one
// purpose, and has variants: the points of a small grid, such as every SDNV
// length at every alignment. The variants are dealt out over a round of
// episodes, so each is played whatever the seed. The seed chooses all that a
// variant leaves open, and the scenes that fill the rest of each episode.
//
// A block's scenes start in the file that has its name.
package generate

import (
	"fmt"

	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/status"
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
	name, covers string
	// weight is the scene's share of the filling. Scenes with long packets have
	// none, and so are played once a round.
	weight int
	axes   grid
	play   func(e *episode, k grid)
}

var scenesOf = map[*block.Block]func() []scene{
	block.Checksum:    checksumScenes,
	block.IPChecksum:  ipChecksumScenes,
	block.SDNVEncode:  sdnvEncodeScenes,
	block.SDNVDecode:  sdnvDecodeScenes,
	block.SNACK:       snackScenes,
	block.Compress:    compressScenes,
	block.Decompress:  decompressScenes,
	block.LTPParse:    ltpParseScenes,
	block.LTPBuild:    ltpBuildScenes,
	block.LTPReport:   ltpReportScenes,
	block.TCONSFrame:  tconsFrameScenes,
	block.TCONSCheck:  tconsCheckScenes,
	block.SCPSOptions: scpsOptionsScenes,
	block.CRC16:       crc16Scenes,
}

// Generator makes the episodes of one block. It is not safe for concurrent use.
type Generator struct {
	block   *block.Block
	params  block.Params
	seed    uint64
	model   *block.Model
	scenes  []scene
	filling []*scene // each as often as its weight
}

// New returns the generator for a block.
func New(b *block.Block, p block.Params, seed uint64) (*Generator, error) {
	scenes, ok := scenesOf[b]
	if !ok {
		return nil, fmt.Errorf("block %s has no generator", b.Name)
	}
	model, err := b.New(p)
	if err != nil {
		return nil, err
	}
	g := &Generator{block: b, params: p, seed: seed, model: model, scenes: scenes()}
	for i, s := range g.scenes {
		for range s.weight {
			g.filling = append(g.filling, &g.scenes[i])
		}
	}
	return g, nil
}

// Episode yields the EpisodeLen steps of an episode, which depend on no other,
// and reports whether yield wanted them all.
func (g *Generator) Episode(index int, yield func(Step) bool) bool {
	e := g.start(index, yield)
	g.playDealt(e, index)
	for !e.over() {
		s := pick(e, g.filling...)
		e.play(s, e.below(s.axes.size()))
	}
	return !e.stopped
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

package generate

import (
	"encoding/binary"
	"math/rand/v2"

	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/vectors/internal/shadow"
)

var be = binary.BigEndian

// episode is what a scene plays on: the random source, the block and its state.
type episode struct {
	pcg    rand.PCG
	block  *block.Block
	params block.Params
	model  *block.Model
	slots  *shadow.Slots
	recent [4]uint16 // the slots in use, the latest first

	scene   *scene
	point   grid
	scratch []byte
	reset   bool // the next step asks for a reset
	steps   int
	stopped bool
	yield   func(Step) bool
}

func (g *Generator) start(index int, yield func(Step) bool) *episode {
	e := &episode{block: g.block, params: g.params, model: g.model, slots: shadow.New(g.block), yield: yield}
	e.pcg.Seed(scatter(g.seed), scatter(uint64(g.block.ID)<<56|uint64(index)))
	e.recent = [...]uint16{0, uint16(g.params.Contexts - 1), e.anySlot(), e.anySlot()}
	e.resetBlock()
	return e
}

func (e *episode) over() bool { return e.stopped || e.steps >= EpisodeLen }

func (e *episode) play(s *scene, variant int) {
	e.scene, e.point = s, s.axes.point(e.point[:0], variant)
	s.play(e, e.point)
}

func (e *episode) resetBlock() {
	e.model.Reset()
	e.slots.Reset()
	e.reset = true
}

// send gives the block a request, whose data the scene must not touch again.
// Past the episode's end the state still moves, so that a scene can finish.
func (e *episode) send(r block.Request) {
	response, answer := e.model.Process(e.scratch[:0], r)
	e.scratch = response
	e.slots.Follow(r, answer, response)
	if !e.over() {
		e.stopped = !e.yield(Step{
			Scene: e.scene.name, Covers: e.scene.covers, Reset: e.reset,
			Request: r, Status: answer, Response: append([]byte(nil), response...),
		})
	}
	e.reset = false
	e.steps++
}

// sendData sends the block's main operation.
func (e *episode) sendData(data []byte) { e.send(block.Request{Data: data}) }

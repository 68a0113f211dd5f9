package generate

import (
	"encoding/binary"
	"math/rand/v2"

	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/vectors/internal/limit"
	"github.com/perigee-hdl/perigee/vectors/internal/shadow"
)

var be = binary.BigEndian

// episode is what a scene plays on: the random source, the block and its state.
type episode struct {
	pcg     rand.PCG
	block   *block.Block
	params  block.Params
	limits  *limit.Limits
	lengths limit.Lengths
	model   *block.Model
	slots   *shadow.Slots
	recent  [4]uint16 // the slots in use, the latest first
	// histories are the requests that made each slot's state. They are kept only if the
	// limits can refuse an answer.
	histories map[uint16][]block.Request

	scene   *scene
	point   grid
	scratch []byte
	reset   bool // the next step asks for a reset
	steps   int
	refused int // requests that were outside the limits
	stopped bool
	yield   func(Step) bool
}

func (g *Generator) start(index int, yield func(Step) bool) *episode {
	e := &episode{block: g.block, params: g.params, model: g.model, slots: shadow.New(g.block), yield: yield}
	e.limits, e.lengths = &g.limits, g.lengths
	if g.limits.NoArgument { // which leaves the scenes only slot 0
		e.params.Contexts = 1
	}
	if g.block.HasContexts && g.limits.BoundsAnswers() {
		e.histories = map[uint16][]block.Request{}
	}
	e.pcg.Seed(scatter(g.seed), scatter(uint64(g.block.ID)<<56|uint64(index)))
	e.recent = [...]uint16{0, uint16(e.params.Contexts - 1), e.anySlot(), e.anySlot()}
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
	clear(e.histories)
	e.reset = true
}

// send gives the block a request, whose data the scene must not touch again.
// Past the episode's end the state still moves, so that a scene can finish.
// It reports false, and leaves no trace, if the request is outside the limits.
func (e *episode) send(r block.Request) bool {
	r = e.conformed(r)
	if !e.limits.AllowsRequest(e.block, r) {
		e.refused++
		return false
	}
	response, answer := e.model.Process(e.scratch[:0], r)
	e.scratch = response
	if !e.limits.AllowsAnswer(answer, response) {
		e.takeBack(r, answer)
		e.refused++
		return false
	}
	e.remember(r, answer)
	e.slots.Follow(r, answer, response)
	if !e.over() {
		e.stopped = !e.yield(Step{
			Scene: e.scene.name, Covers: e.scene.covers, Reset: e.reset,
			Request: r, Status: answer, Response: append([]byte(nil), response...),
		})
	}
	e.reset = false
	e.steps++
	return true
}

// sendData sends the block's main operation.
func (e *episode) sendData(data []byte) { e.send(block.Request{Data: data}) }

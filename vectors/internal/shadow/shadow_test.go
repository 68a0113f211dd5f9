package shadow_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/ltp"
	"github.com/perigee-hdl/perigee/model/snack"
	"github.com/perigee-hdl/perigee/model/status"
	"github.com/perigee-hdl/perigee/vectors/internal/generate"
	"github.com/perigee-hdl/perigee/vectors/internal/limit"
	"github.com/perigee-hdl/perigee/vectors/internal/shadow"
)

// A model that is given only the shadow's copy of a slot must answer as the model
// that saw the whole history did.
func TestASlotIsAllThatAnAnswerDependsOn(t *testing.T) {
	p := block.Params{Contexts: 5, Ranges: 6}
	for _, b := range []*block.Block{block.SNACK, block.Compress, block.Decompress, block.LTPReport} {
		g, err := generate.New(b, p, limit.Limits{}, 1)
		require.NoError(t, err)
		model, err := b.New(p)
		require.NoError(t, err)
		slots, succeeded := shadow.New(b), 0
		for episode := range 10 {
			g.Episode(episode, func(s generate.Step) bool {
				if s.Reset {
					slots.Reset()
				}
				model.Reset()
				for _, r := range rebuild(b, s.Request.Arg, slots.At(s.Request.Arg)) {
					_, answer := model.Process(nil, r)
					require.Equal(t, status.OK, answer)
				}
				response, answer := model.Process(nil, s.Request)
				require.Equal(t, append(s.Response, byte(s.Status)), append(response, byte(answer)), "%s: %s", b.Name, s.Scene)
				slots.Follow(s.Request, s.Status, s.Response)
				if s.Status == status.OK {
					succeeded++
				}
				return true
			})
		}
		require.Greater(t, succeeded, 1000)
	}
}

func rebuild(b *block.Block, slot uint16, c *shadow.Slot) []block.Request {
	if c.Phase != shadow.Open {
		return nil
	}
	if b == block.LTPReport {
		requests := []block.Request{{Op: block.OpOpen, Arg: slot}}
		for _, s := range c.Between(0, ltp.MaxRed) {
			requests = append(requests, block.LTPSegment(slot, uint64(s.Start), uint64(s.End)))
		}
		return requests
	}
	if b != block.SNACK {
		return []block.Request{block.HeaderOpen(slot, c.Header)}
	}
	requests := []block.Request{block.SNACKOpen(slot, c.Ack, uint16(c.Unit))}
	for _, s := range c.Ranges {
		requests = append(requests, block.SNACKSegment(slot, snack.Range{Start: c.Ack + uint32(s.Start), End: c.Ack + uint32(s.End)}))
	}
	return requests
}

func TestANewBlockWithContextsHasItsPhasesFollowed(t *testing.T) {
	slots := shadow.New(&block.Block{Name: "new", HasContexts: true})
	for _, step := range []struct {
		op   uint8
		want shadow.Phase
	}{{block.OpOpen, shadow.Open}, {0, shadow.Open}, {block.OpClose, shadow.Closed}} {
		slots.Follow(block.Request{Op: step.op, Arg: 3}, status.OK, nil)
		require.Equal(t, step.want, slots.At(3).Phase)
	}
}

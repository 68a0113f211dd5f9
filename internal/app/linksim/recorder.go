package linksim

import (
	"fmt"
	"slices"

	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/status"
	"github.com/perigee-hdl/perigee/vectors"
)

// Recorder is a block.Device that keeps, in memory, each request that it passes on and its answer.
type Recorder struct {
	device block.Device
	params block.Params
	kept   map[*block.Block][]vectors.Vector
}

// NewRecorder records a device that has those limits and has just been reset.
func NewRecorder(d block.Device, p block.Params) *Recorder {
	return &Recorder{d, p, map[*block.Block][]vectors.Vector{}}
}

// Process passes a request on.
func (r *Recorder) Process(b *block.Block, dst []byte, request block.Request) ([]byte, status.Status, error) {
	out, s, err := r.device.Process(b, dst, request)
	if err == nil {
		v := vectors.Vector{Name: fmt.Sprintf("link request %d", len(r.kept[b])+1), Request: request, Status: s}
		v.Request.Data = slices.Clone(request.Data)
		if !s.IsError() {
			v.Response = slices.Clone(out[len(dst):])
		}
		r.kept[b] = append(r.kept[b], v)
	}
	return out, s, err
}

// Suite returns what a block has been asked so far.
func (r *Recorder) Suite(b *block.Block) vectors.Suite {
	kept := r.kept[b]
	return vectors.Suite{
		Header: vectors.Header{Block: b, Params: r.params},
		Vectors: func(yield func(vectors.Vector, error) bool) {
			for _, v := range kept {
				v.Request.Data, v.Response = slices.Clone(v.Request.Data), slices.Clone(v.Response)
				if !yield(v, nil) {
					return
				}
			}
		},
	}
}

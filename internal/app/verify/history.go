package verify

import (
	"slices"

	"github.com/perigee-hdl/perigee/vectors"
)

const (
	historyVectors = 4096
	historyOctets  = 4 << 20
	// historyAfter is for a fault that needs the next requests to be pressing in.
	historyAfter = 256
)

// A history is the latest vectors of a suite, up to a little past a failure. A suite
// may be of any length, and may come from a pipe, so it cannot be read again.
type history struct {
	header   vectors.Header
	vectors  []vectors.Vector
	octets   int
	isMarked bool
	failing  int // the place in vectors, once marked; -1 is before them all
}

func size(v vectors.Vector) int { return len(v.Request.Data) + len(v.Response) }

func (h *history) add(v vectors.Vector) {
	if h.isMarked && (len(h.vectors) > h.failing+historyAfter || h.octets > historyOctets*3/2) {
		return
	}
	h.vectors = append(h.vectors, v)
	h.octets += size(v)
	if h.isMarked {
		return
	}
	for len(h.vectors) > 1 && (len(h.vectors) > historyVectors || h.octets > historyOctets) {
		h.octets -= size(h.vectors[0])
		h.vectors[0] = vectors.Vector{}
		h.vectors = h.vectors[1:]
	}
}

// marked returns a copy in which the latest vector is the one that failed.
func (h *history) marked() *history {
	return &history{header: h.header, vectors: slices.Clone(h.vectors), octets: h.octets, isMarked: true, failing: len(h.vectors) - 1}
}

// near returns the vector that failed and its close neighbours, which are what the junk before
// a reset repeats.
func (h *history) near() []vectors.Vector {
	const neighbours = 8
	return h.vectors[max(0, h.failing-neighbours):min(len(h.vectors), h.failing+1+neighbours)]
}

// alone returns the vector that failed, if there is one.
func (h *history) alone() []vectors.Vector { return h.vectors[max(0, h.failing) : h.failing+1] }

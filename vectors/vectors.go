// Package vectors reads, writes and generates test vectors for the blocks.
// docs/vectors.md describes the format.
package vectors

import (
	"iter"

	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/status"
)

// Header says what a suite is for.
type Header struct {
	Block  *block.Block
	Params block.Params
	Seed   uint64 // of a generated suite; otherwise zero
}

// Vector is one request and the answer that it must get.
type Vector struct {
	Name   string
	Covers string // the IDs of the requirements that it is there for, or any note
	// Reset asks for the block to be reset first, so that this vector and those
	// after it depend on none before. A suite always starts from reset.
	Reset    bool
	Request  block.Request
	Status   status.Status
	Response []byte // empty if Status is an error
}

// Suite is an ordered list of vectors, streamed. Each vector owns its octets.
type Suite struct {
	Header
	// Vectors yields the suite from its start each time that it is ranged over.
	// An error is the last thing that it yields.
	Vectors iter.Seq2[Vector, error]
}

package vectors

import (
	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/vectors/internal/cover"
)

// Bin is one thing that a run should make a block do.
type Bin struct {
	Name   string
	Clause string // of the standard that asks for it, or else "Perigee's choice"
	Hits   int
	// Requirement is the ID of the requirement that the bin is there for, as
	// "perigee requirements" lists them.
	Requirement string
}

// Coverage counts the functional coverage of one block. It runs the requests
// through a model of its own, so a vector's name and expected answer count for
// no bin. It is not safe for concurrent use.
type Coverage struct {
	counter      *cover.Counter
	allowed      *AllowedBins // nil for all; a pointer keeps the type comparable
	expectsModel bool         // the last vector does
}

// NewCoverage returns b's bins with no hits, less those that p puts out of reach.
// If p is out of range there is one bin, which says so and is never hit.
func NewCoverage(b *block.Block, p block.Params) *Coverage {
	return &Coverage{counter: cover.New(b, p)}
}

// Add counts a vector. Give it a suite's vectors in order, and set Reset on the
// first of each suite after the first.
func (c *Coverage) Add(v Vector) {
	if v.Reset {
		c.counter.Reset()
	}
	c.counter.Add(v.Request)
	c.expectsModel = c.counter.Answered(v.Status, v.Response)
}

// Exercised returns the IDs of the requirements that the last vector exercised, and whether
// that vector expects the model's answer. They are those whose bins it hit, less the
// standard's if its answer rests on a departure from one. The slice holds until the next call.
func (c *Coverage) Exercised() (ids []string, expectsModel bool) {
	return c.counter.Exercised(), c.expectsModel
}

// Bins returns the bins and their hits so far, always in the same order.
func (c *Coverage) Bins() []Bin {
	var bins []Bin
	for i, b := range c.counter.Bins() {
		if c.allowed == nil || c.allowed.has(i) {
			cited := b.Requirement()
			bins = append(bins, Bin{Name: b.Name, Clause: cited.Authority(), Hits: b.Hits, Requirement: cited.ID})
		}
	}
	return bins
}

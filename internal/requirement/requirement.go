// Package requirement lists what the blocks must do. Coverage bins, generators and
// written cases cite its IDs, and a report gives a result for each.
package requirement

import (
	"slices"

	"github.com/perigee-hdl/perigee/model/block"
)

// Kind says whose rule a requirement is.
type Kind string

// The kinds.
const (
	Standard Kind = "standard"
	Choice   Kind = "choice" // Perigee's, where a standard is silent, unclear or leaves room
)

// Requirement is one thing that some blocks must do.
type Requirement struct {
	ID   string // never changes its meaning, and is never used again for another
	Kind Kind
	// Clause states a standard's requirement. For a choice it is the clause that leaves
	// the room, or that the choice departs from.
	Clause string
	Blocks []*block.Block
	Text   string
}

// Contract is the clause of the requirements that come from the blocks' ports, and from no protocol.
const Contract = "Block contract"

// Stream is the requirement that a broken handshake or a hang fails, and a wrong answer does not.
const Stream = "BLOCK-STREAM"

// All returns the table.
func All() []Requirement { return slices.Clone(table) }

// Of returns the requirements of any of those blocks, in the table's order.
func Of(blocks ...*block.Block) []Requirement {
	return slices.DeleteFunc(All(), func(r Requirement) bool { return !slices.ContainsFunc(blocks, r.Binds) })
}

// Find returns the requirement that has an ID.
func Find(id string) (Requirement, bool) {
	at := slices.IndexFunc(table, func(r Requirement) bool { return r.ID == id })
	if at < 0 {
		return Requirement{}, false
	}
	return table[at], true
}

// Binds reports whether b must meet the requirement.
func (r Requirement) Binds(b *block.Block) bool { return slices.Contains(r.Blocks, b) }

// Authority says in a few words whose rule it is, and never passes a choice off as a clause.
func (r Requirement) Authority() string {
	if r.Kind == Choice {
		return "Perigee's choice"
	}
	return r.Clause
}

package block

import (
	"github.com/perigee-hdl/perigee/model/status"
)

// Model is one block with its state. It is not safe for concurrent use.
type Model struct {
	block   *Block
	params  Params
	process process
}

// process handles a request whose operation, flags, slot and length are valid.
type process func(dst []byte, r Request) ([]byte, status.Status)

func stateless(p process) func(Params) process { return func(Params) process { return p } }

// New returns the block as it is after reset.
func (b *Block) New(p Params) (*Model, error) {
	if err := p.Check(); err != nil {
		return nil, err
	}
	return &Model{block: b, params: p, process: b.start(p)}, nil
}

// Reset closes every context.
func (m *Model) Reset() { m.process = m.block.start(m.params) }

// Process appends the response to dst, which must not overlap the request's
// data. With an error status it appends nothing and changes nothing.
func (m *Model) Process(dst []byte, r Request) ([]byte, status.Status) {
	op, refusal := m.block.admit(r)
	switch {
	case op == nil:
		return dst, refusal
	case m.block.HasContexts && int(r.Arg) >= m.params.Contexts:
		return dst, status.BadSlot
	case !op.Request.Fits(len(r.Data)):
		return dst, status.BadRequest
	}
	out, s := m.process(dst, r)
	if s.IsError() {
		return out[:len(dst)], s
	}
	return out, s
}

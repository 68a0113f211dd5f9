// Package meaning judges a core's answers by what the standard allows, for the
// blocks whose standard leaves the core a choice. Clauses are those of SCPS-TP
// (CCSDS 714.0) unless another document is named.
package meaning

import (
	"errors"
	"fmt"

	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/status"
	"github.com/perigee-hdl/perigee/vectors"
)

// rules are one block's, with their record of what the core has been told and has said.
type rules interface {
	// open starts the record of a context, from a request that is valid.
	open(r block.Request)
	// check judges a request other than open and close, which has passed the checks
	// that every block makes. want is the model's status.
	check(r block.Request, want, got status.Status, response []byte) error
	// settled reports whether the answer just allowed shows the core's context to be right.
	settled(slot uint16) bool
}

var newRules = map[*block.Block]func(block.Params) rules{
	block.Compress:   newCompressRules,
	block.SNACK:      newSNACKRules,
	block.SDNVEncode: newSDNVRules,
}

// Applies reports whether a request to b can have more than one right answer.
func Applies(b *block.Block) bool { return newRules[b] != nil }

// Judge follows one core through a suite. It is not safe for concurrent use.
type Judge struct {
	block    *block.Block
	params   block.Params
	model    *block.Model // says which requests the block contract refuses
	scratch  []byte       // for the model's response
	rules    rules
	diverged map[uint16]bool // the slots for which a divergence has been reported
}

// divergence is a fault which shows that the core's context is not what it should be.
// Later answers from that context would be wrong for the same reason.
type divergence struct{ error }

// NewJudge returns a judge for a core that has just been reset.
func NewJudge(b *block.Block, p block.Params) (*Judge, error) {
	if !Applies(b) {
		return nil, fmt.Errorf("%s has one right answer to each request, so it cannot be compared by meaning", b.Name)
	}
	model, err := b.New(p)
	if err != nil {
		return nil, err
	}
	j := &Judge{block: b, params: p, model: model}
	j.Reset()
	return j, nil
}

// Reset closes every context, as a vector's Reset does.
func (j *Judge) Reset() {
	j.model.Reset()
	j.rules = newRules[j.block](j.params)
	j.diverged = map[uint16]bool{}
}

// Check is given every vector of a suite in order, with the core's answer. It reads only
// the vector's Reset and Request. Its error says what the standard does not allow.
//
// A context that has gone wrong is reported once. Until it is opened again, or is seen
// to be right, its answers fail only for faults that do not depend on its state.
func (j *Judge) Check(v *vectors.Vector, got status.Status, response []byte) error {
	if v.Reset {
		j.Reset()
	}
	slot := v.Request.Arg
	err := j.check(v.Request, got, response)
	if !errors.As(err, new(divergence)) {
		return err
	}
	if j.diverged[slot] {
		return nil
	}
	j.diverged[slot] = true
	return err
}

// Follow takes the place of Check for a request whose answer is not to be judged.
func (j *Judge) Follow(r block.Request, got status.Status, response []byte) {
	_ = j.check(r, got, response)
}

func (j *Judge) check(r block.Request, got status.Status, response []byte) error {
	var want status.Status
	j.scratch, want = j.model.Process(j.scratch[:0], r)
	opensOrCloses := j.block.HasContexts && (r.Op == block.OpOpen || r.Op == block.OpClose)
	switch {
	case got == status.BadOperation && want != status.TooLong && j.mayDecline(r):
		return nil
	case want == status.NoContext && got != want:
		return divergence{sameStatus(want, got)}
	case refusedByContract(want):
		return sameStatus(want, got)
	case opensOrCloses:
		return j.checkOpenOrClose(r, got, response)
	}
	err := j.rules.check(r, want, got, response)
	if err == nil && !got.IsError() && j.rules.settled(r.Arg) {
		delete(j.diverged, r.Arg)
	}
	lostContext := j.block.HasContexts && (got == status.NoContext || got == status.WrongContext)
	if err != nil && lostContext {
		return divergence{err}
	}
	return err
}

// mayDecline reports whether r asks for a dialect or a policy that is not the standard's.
// A core that lacks it takes the flag for an unknown one.
func (j *Judge) mayDecline(r block.Request) bool {
	return j.block == block.Compress && r.Op == block.OpPacket && r.Flags != 0
}

// refusedByContract reports whether the model's status is one that no choice of the
// core's can change. The table's errors depend on what the core has taken before.
func refusedByContract(want status.Status) bool {
	return want.IsError() && want != status.TableFull && want != status.OutOfWindow
}

func (j *Judge) checkOpenOrClose(r block.Request, got status.Status, response []byte) error {
	if r.Op == block.OpOpen {
		j.rules.open(r)
	}
	delete(j.diverged, r.Arg)
	if got != status.OK {
		return divergence{sameStatus(status.OK, got)}
	}
	if len(response) > 0 {
		return fmt.Errorf("the response's length is %d, expected an empty one", len(response))
	}
	return nil
}

func sameStatus(want, got status.Status) error {
	if got != want {
		return fmt.Errorf("the status is %s, expected %s", got.String(), want.String())
	}
	return nil
}

// requestLayout returns the fields of one of b's requests.
func requestLayout(b *block.Block, code uint8) block.Layout {
	op, _ := b.Op(code)
	return op.Request
}

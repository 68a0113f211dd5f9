package cover

import (
	"math/bits"
	"slices"

	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/status"
	"github.com/perigee-hdl/perigee/vectors/internal/shadow"
)

const (
	beatLen  = 8
	allSlots = 1 << 16
)

// singleBit returns the place of x's one set bit, or none.
func singleBit(x uint64) int { return only(bits.OnesCount64(x) == 1, bits.TrailingZeros64(x)) }

func (e *event) ok() bool { return e.answer == status.OK }

func (e *event) flag(mask uint8) bool { return e.Flags&mask != 0 }

// follows reports whether the request before this one was for the same slot.
func (e *event) follows() bool { return e.before[0].seen && e.before[0].arg == e.Arg }

// requestBins are about what all blocks have in common.
func requestBins(t *table, e *event) {
	statusBins(t, e)
	t.cite("BLOCK-LENGTH").each("request of %d octets", 0, 2*beatLen+1, func() int { return len(e.Data) })
	t.cite("BLOCK-STREAM").bin("three requests of one beat in a row", func() bool {
		return e.before[1].seen && max(len(e.Data), e.before[0].length, e.before[1].length) <= beatLen
	})
	if slices.Contains(e.block.Statuses(), status.BadOperation) {
		operationBins(t.when("", func() bool { return e.answer == status.BadOperation }).cite("BLOCK-OPERATION"), e)
		t.cite("BLOCK-ERROR").bin("success straight after an error", func() bool { return e.ok() && e.before[0].answer.IsError() })
	}
	if e.block.HasContexts {
		slotBins(t, e)
	}
	if e.block.HasRanges {
		refusalBins(t, e)
	}
}

// lengthBins want requests that are a little too long or too short, for each operation that
// takes one length. The distances are how far off each is.
func lengthBins(t *table, e *event, distances ...int) {
	bad := t.when("", func() bool { return e.answer == status.BadRequest }).cite("BLOCK-REQUEST")
	for _, op := range e.block.Ops {
		var lengths []int
		for _, distance := range distances {
			if length := op.Request.Len() + distance; length >= 0 {
				lengths = append(lengths, length)
			}
		}
		bad.among(op.Name+" of %d octets", lengths, func() int { return only(e.Op == op.Code, len(e.Data)) })
	}
}

// refusalBins want a report from a context whose table has been full, since only a report
// shows what the table still holds.
func refusalBins(t *table, e *event) {
	refused := map[uint16]bool{} // by slot, since it was opened
	t.cite(requirementOf(e.block, status.TableFull)).bin("report after a range was refused", func() bool {
		switch {
		case e.answer == status.TableFull:
			refused[e.Arg] = true
		case e.Op == block.OpOpen && e.ok():
			delete(refused, e.Arg)
		}
		return e.Op == block.OpReport && !e.answer.IsError() && refused[e.Arg]
	})
}

// takes returns the condition that a request is for that operation, with no flags, and of its length.
func (e *event) takes(code uint8) func() bool {
	op, _ := e.block.Op(code)
	return func() bool { return e.Op == code && e.Flags == 0 && op.Request.Fits(len(e.Data)) }
}

func operationBins(t *table, e *event) {
	t.each("unknown operation with only bit %d set above the lowest two", 2, 7, func() int { return singleBit(uint64(e.Op &^ 3)) })
	for _, op := range e.block.Ops {
		offered := uint8(0)
		for _, f := range op.Flags {
			offered |= f.Mask
		}
		var unknown []int
		for bit := range 8 {
			if offered>>bit&1 == 0 {
				unknown = append(unknown, bit)
			}
		}
		t.when(op.Name, func() bool { return e.Op == op.Code }).
			among(" with unknown flag bit %d", unknown, func() int { return singleBit(uint64(e.Flags &^ offered)) })
	}
}

func slotBins(t *table, e *event) {
	n := e.params.Contexts
	good := t.when("", e.ok).cite("BLOCK-CONTEXT")
	good.bin("first slot", func() bool { return e.Arg == 0 })
	good.bin("last slot", func() bool { return int(e.Arg) == n-1 })
	good.bin("open on a slot that is open", func() bool { return e.Op == block.OpOpen && e.slot.Phase == shadow.Open })
	good.bin("open on a slot that was closed", func() bool { return e.Op == block.OpOpen && e.slot.Phase == shadow.Closed })
	good.bin("use straight after open", func() bool { return e.Op != block.OpOpen && e.follows() && e.before[0].op == block.OpOpen })
	if n > 1 {
		good.bin("return to a slot after one request for another", func() bool {
			return e.before[1].seen && e.before[1].arg == e.Arg && !e.follows()
		})
		good.each("slot differs from the one before only in bit %d", 0, bits.Len(uint(n))-2, func() int {
			return singleBit(uint64(e.Arg ^ e.before[0].arg))
		})
	}
	for _, s := range e.block.Statuses() {
		if s != status.OK && s != status.BadSlot && s != status.NoContext {
			after := good
			switch {
			case s == status.Damaged, s == status.BadChecksum: // whose requirements say that nothing is kept
				after = good.cite(requirementOf(e.block, s))
			case s.IsError():
				after = good.cite("BLOCK-ERROR")
			}
			after.bin("use of a slot straight after "+s.String(), func() bool {
				return e.before[0].answer == s && e.follows() && e.Op != block.OpOpen && e.Op != block.OpClose
			})
		}
	}

	const cleared = int(shadow.Cleared - shadow.Closed)
	t.when("no context: ", func() bool { return e.answer == status.NoContext }).cite("BLOCK-NO-CONTEXT").
		oneOf("%s", []string{"closed", "open before a reset"}, func() int { return int(e.slot.Phase) - int(shadow.Closed) }).
		except("BLOCK-RESET", cleared)
	t.cite("BLOCK-RESET").each("no context: nothing opened since reset, in part %d of the table", 0, min(n, 8)-1, func() int {
		return only(e.answer == status.NoContext && !e.opened, int(e.Arg)*min(n, 8)/n)
	})
	for _, op := range e.block.Ops {
		mine := t.when(op.Name+" ", func() bool { return e.Op == op.Code })
		mine.cite("BLOCK-CONTEXT").bin("succeeds", e.ok)
		if op.Code != block.OpOpen {
			mine.cite("BLOCK-NO-CONTEXT").bin("straight after close", func() bool {
				return e.answer == status.NoContext && e.follows() && e.before[0].op == block.OpClose
			})
		}
		if n < allSlots {
			mine.cite("BLOCK-SLOT").bin("on the slot after the last", func() bool { return e.answer == status.BadSlot && int(e.Arg) == n })
		}
	}

	t = t.cite("BLOCK-PRECEDENCE")
	t.bin("bad-request before no-context", func() bool {
		return e.answer == status.BadRequest && e.Op != block.OpOpen && e.slot.Phase != shadow.Open
	})
	t.bin("bad-operation before no-context", func() bool {
		return e.answer == status.BadOperation && int(e.Arg) < n && e.slot.Phase != shadow.Open
	})
	if n < allSlots {
		t.bin("bad-operation before bad-slot", func() bool { return e.answer == status.BadOperation && int(e.Arg) >= n })
		t.bin("bad-slot before bad-request", func() bool {
			return e.answer == status.BadSlot && e.Op == block.OpClose && len(e.Data) > 0
		})
	}
}

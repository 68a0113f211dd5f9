package engine

import (
	"cmp"
	"fmt"
	"io"
	"math"

	"github.com/perigee-hdl/perigee/model/ltp"
)

const unknown = math.MaxUint64

type receiver struct {
	session
	sink     io.WriterAt
	zones    []zone
	contexts int    // that its zones have
	lastTurn uint64 // Engine.arrivals at its last segment

	sawRed            bool
	redTop, greenFrom uint64 // the end of the highest red data, and the start of the lowest green
	redEnd, blockEnd  uint64
	delivered         bool // the red part is whole
	confirmed         bool // and the sender has acknowledged a report that says so

	primaryUpper uint64
	reports      map[uint64]*awaited
	answers      map[uint64][]*awaited // by checkpoint
}

func (e *Engine) onData(id ID, s *ltp.Segment) bool {
	rx := e.receivers[id]
	if rx == nil {
		rx = e.startReception(id, s.Client)
	}
	if rx == nil || rx.cancel != nil || s.Client != rx.client {
		return false
	}
	e.noteArrival(rx)
	r := span{s.Offset, s.Offset + uint64(len(s.Data))}
	red := s.Type < ltp.Green
	switch {
	case red && r.end > rx.greenFrom, !red && r.start < rx.redTop: // 6.21
		e.cancel(&rx.session, ltp.Miscoloured, nil)
		return false
	case r.end > e.config.MaxBlock:
		e.cancel(&rx.session, ltp.SystemError, fmt.Errorf("the block is longer than the limit of %d octets", e.config.MaxBlock))
		return false
	case r.end > rx.blockEnd:
		return false
	case red:
		return e.onRed(rx, s, r)
	}
	return e.onGreen(rx, s, r)
}

func (e *Engine) startReception(id ID, client uint64) *receiver {
	if len(e.receivers) >= e.config.Sessions || e.closed.has(id, e.now) {
		return nil
	}
	rx := &receiver{
		session: e.newSession(id, client), greenFrom: unknown, redEnd: unknown, blockEnd: unknown,
		reports: map[uint64]*awaited{}, answers: map[uint64][]*awaited{},
	}
	rx.receiver, e.receivers[id] = rx, rx
	if e.config.Accept != nil {
		rx.sink = e.config.Accept(id, client)
	}
	if rx.sink == nil {
		e.cancelAtPeer(&rx.session, ltp.Unreachable)
	} else {
		e.notify(&rx.session, Notice{Kind: ReceptionStarted})
	}
	return rx
}

func (e *Engine) onRed(rx *receiver, s *ltp.Segment, r span) bool {
	endsRed := s.Type == ltp.RedEndOfRed || s.Type == ltp.RedEndOfBlock
	if r.end > rx.redEnd || endsRed && r.end < rx.redTop {
		return false
	}
	rx.sawRed, rx.redTop = true, max(rx.redTop, r.end)
	if endsRed {
		rx.redEnd = r.end
	}
	if s.Type == ltp.RedEndOfBlock {
		rx.blockEnd = r.end
	}
	recorded := true
	if from := max(r.start, rx.prefix()); from < r.end {
		if !e.write(rx, s.Data[from-r.start:], from) {
			return false
		}
		recorded = e.record(rx, span{from, r.end})
	}
	if e.blocks.fault != nil {
		return false
	}
	completes := !rx.delivered && rx.prefix() == rx.redEnd
	if completes { // 6.9
		rx.delivered = true
		e.notify(&rx.session, Notice{Kind: RedReceived, Length: rx.redEnd, EndOfBlock: rx.redEnd == rx.blockEnd})
	}
	_, repeated := rx.answers[s.Checkpoint]
	switch {
	case s.Type.IsCheckpoint() && !repeated:
		e.onCheckpoint(rx, s, r)
	case completes && len(rx.zones) > 0:
		// The data came late. Unless it is told, the sender will send it again.
		e.issueReport(rx, span{0, rx.redEnd}, 0)
	case repeated: // 6.8
		for _, a := range rx.answers[s.Checkpoint] {
			e.retransmit(a)
		}
	}
	return recorded
}

// 6.10
func (e *Engine) onGreen(rx *receiver, s *ltp.Segment, r span) bool {
	if !e.write(rx, s.Data, r.start) {
		return false
	}
	rx.greenFrom = min(rx.greenFrom, r.start)
	last := s.Type == ltp.GreenEndOfBlock
	if last {
		rx.blockEnd = r.end
	}
	e.notify(&rx.session, Notice{Kind: GreenArrived, Offset: r.start, Length: r.end - r.start, EndOfBlock: last})
	e.finishIfDone(rx)
	return true
}

// write stores data, or cancels the session.
func (e *Engine) write(rx *receiver, data []byte, offset uint64) bool {
	n, err := rx.sink.WriteAt(data, int64(offset))
	if err != nil || n != len(data) {
		e.cancel(&rx.session, ltp.SystemError, fmt.Errorf("writing the block at %d: %w", offset, cmp.Or(err, io.ErrShortWrite)))
		return false
	}
	e.stats.WrittenOctets += uint64(n)
	return true
}

// finishIfDone takes a block to have no red part only if green data starts it. 8.2 would
// also close one whose red part was lost whole, and is about to be sent again.
func (e *Engine) finishIfDone(rx *receiver) {
	if rx.blockEnd != unknown && (rx.confirmed || rx.greenFrom == 0) {
		e.finishReception(rx)
	}
}

func (e *Engine) finishReception(rx *receiver) {
	e.notify(&rx.session, Notice{Kind: ReceptionClosed})
	e.close(&rx.session)
}

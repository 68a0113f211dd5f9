package engine

import (
	"cmp"
	"errors"
	"fmt"
	"io"

	"github.com/perigee-hdl/perigee/model/internal/fifo"
	"github.com/perigee-hdl/perigee/model/ltp"
	"github.com/perigee-hdl/perigee/model/sdnv"
)

// Block is a transmission request (4.1).
type Block struct {
	Client      uint64
	Data        io.ReaderAt // must not change until the session's last notice
	Length, Red uint64      // of the block, which is not empty, and of the prefix that is red
}

type sender struct {
	session
	block Block
	room  uint64 // in a datagram, for data and the fields that vary

	next, checkpointed uint64 // how far the first transmission, and its checkpoints, have got
	inLine             bool   // in Engine.turns
	repairs            fifo.Queue[repair]

	checkpoints map[uint64]*awaited
	primaries   []primary // ascending, from the first that awaits an answer
	peer        peerView
	forgotten   run // of the view before this one
}

func (tx *sender) redSent() uint64 { return min(tx.next, tx.block.Red) }

// Send starts a session. Its error is ErrBusy if there is no room for one yet.
func (e *Engine) Send(b Block) (ID, error) {
	if b.Data == nil {
		return ID{}, errors.New("the block has no data")
	}
	if err := cmp.Or(within("the block's length", b.Length, 1, ltp.MaxRed), within("the red part's length", b.Red, 0, b.Length)); err != nil {
		return ID{}, err
	}
	if len(e.senders) >= e.config.Sessions || e.notices.Len() >= maxNotices {
		return ID{}, ErrBusy
	}
	id := e.nextSession()
	header := controlAndCounts + sdnv.Len(id.Engine) + sdnv.Len(id.Session) + sdnv.Len(b.Client) + sdnv.Len(uint64(e.config.MTU)) + serialLen
	tx := &sender{
		session: e.newSession(id, b.Client), block: b, room: uint64(e.config.MTU - header),
		checkpoints: map[uint64]*awaited{},
	}
	tx.sender, e.senders[id] = tx, tx
	e.notify(&tx.session, Notice{Kind: TransmissionStarted})
	e.schedule(tx)
	return id, nil
}

// fit returns as much of r as a segment holds, should it turn out to be a checkpoint.
func (tx *sender) fit(r span, report uint64) span {
	r.end = min(r.end, r.start+tx.room-uint64(sdnv.Len(r.start)+sdnv.Len(report)))
	return r
}

func (e *Engine) windowFull(tx *sender) bool {
	return e.config.Window != 0 && tx.next < tx.block.Red && tx.next-tx.peer.claimed.prefix() >= e.config.Window
}

// sendFresh sends the next segment of a block's first transmission (4.1).
func (e *Engine) sendFresh(dst []byte, tx *sender) []byte {
	red := tx.next < tx.block.Red
	r := tx.fit(span{tx.next, tx.block.Length}, 0)
	if red {
		r.end = min(r.end, tx.block.Red)
	}
	if !e.read(tx, r) {
		return dst
	}
	tx.next = r.end
	e.stats.FirstOctets += r.end - r.start

	var checkpoint *awaited
	every := e.config.CheckpointEvery
	due := every != 0 && r.end-tx.checkpointed >= every
	if red && (r.end == tx.block.Red || e.windowFull(tx) || due) {
		checkpoint = e.newPrimary(tx, r)
	}
	dst = e.buildData(dst, tx, r, checkpoint)
	if r.end == tx.block.Length && e.blocks.fault == nil {
		e.notify(&tx.session, Notice{Kind: InitialTransmissionComplete})
		e.completeIfDone(tx)
	}
	return dst
}

func (e *Engine) resend(dst []byte, tx *sender, r span, checkpoint *awaited) []byte {
	e.stats.ResentOctets += r.end - r.start
	if !e.read(tx, r) {
		return dst
	}
	return e.buildData(dst, tx, r, checkpoint)
}

// read fills e.payload, or cancels the session.
func (e *Engine) read(tx *sender, r span) bool {
	e.payload = e.payload[:r.end-r.start]
	n, err := tx.block.Data.ReadAt(e.payload, int64(r.start))
	if n != len(e.payload) {
		e.cancel(&tx.session, ltp.SystemError, fmt.Errorf("reading the block at %d: %w", r.start, cmp.Or(err, io.ErrUnexpectedEOF)))
	}
	return n == len(e.payload)
}

func (e *Engine) buildData(dst []byte, tx *sender, r span, checkpoint *awaited) []byte {
	s := ltp.Segment{Engine: tx.id.Engine, Session: tx.id.Session, Client: tx.client, Offset: r.start, Data: e.payload}
	last := r.end == tx.block.Length
	switch {
	case r.start >= tx.block.Red && last:
		s.Type = ltp.GreenEndOfBlock
	case r.start >= tx.block.Red:
		s.Type = ltp.Green
	case checkpoint == nil:
		s.Type = ltp.Red
	case last:
		s.Type = ltp.RedEndOfBlock
	case r.end == tx.block.Red:
		s.Type = ltp.RedEndOfRed
	default:
		s.Type = ltp.RedCheckpoint
	}
	if checkpoint != nil {
		s.Checkpoint, s.Report = checkpoint.serial, checkpoint.report
	}
	e.touch(&tx.session)
	return e.blocks.build(dst, &s)
}

// 6.12
func (e *Engine) completeIfDone(tx *sender) {
	if tx.next == tx.block.Length && tx.peer.claimed.prefix() == tx.block.Red {
		e.notify(&tx.session, Notice{Kind: TransmissionCompleted})
		e.close(&tx.session)
	}
}

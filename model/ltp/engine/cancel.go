package engine

import (
	"cmp"
	"maps"
	"slices"

	"github.com/perigee-hdl/perigee/model/ltp"
)

// Cancel cancels a session in either direction (4.2), and reports whether it was open.
func (e *Engine) Cancel(id ID) bool {
	s := cmp.Or(e.find(id, true), e.find(id, false))
	if s == nil || s.cancel != nil {
		return false
	}
	e.cancel(s, ltp.UserCancelled, nil)
	_ = e.settle() // the notices carry it
	return true
}

func (e *Engine) find(id ID, sending bool) *session {
	if tx := e.senders[id]; sending && tx != nil {
		return &tx.session
	}
	if rx := e.receivers[id]; !sending && rx != nil {
		return &rx.session
	}
	return nil
}

// cancel tells the client service and the peer (6.19).
func (e *Engine) cancel(s *session, reason ltp.Reason, err error) {
	if s.cancel != nil {
		return
	}
	e.notifyCancelled(s, Notice{Reason: reason, Err: err})
	if s.sender != nil && s.sender.next == 0 { // the peer cannot know of it (4.2)
		e.close(s)
		return
	}
	e.cancelAtPeer(s, reason)
}

func (e *Engine) cancelAtPeer(s *session, reason ltp.Reason) {
	e.release(s)
	s.cancel = s.await(&awaited{kind: ltp.CancelFromReceiver, reason: reason})
	if s.sender != nil {
		s.cancel.kind = ltp.CancelFromSender
	}
	e.enqueue(s.cancel)
}

func (e *Engine) notifyCancelled(s *session, n Notice) {
	n.Kind = ReceptionCancelled
	if s.sender != nil {
		n.Kind = TransmissionCancelled
	}
	e.notify(s, n)
}

// 6.17
func (e *Engine) onCancel(id ID, seg *ltp.Segment) bool {
	sending := seg.Type == ltp.CancelFromReceiver
	if sending {
		e.acknowledge(ack{kind: ltp.CancelAckToReceiver, id: id})
	} else {
		e.acknowledge(ack{kind: ltp.CancelAckToSender, id: id})
		e.closed.add(id, e.now+e.idleTime()) // it may have overtaken the data
	}
	s := e.find(id, sending)
	if s == nil {
		return false
	}
	if s.cancel == nil {
		e.notifyCancelled(s, Notice{Reason: seg.Reason, ByPeer: true})
	}
	e.close(s)
	return true
}

// 6.18
func (e *Engine) onCancelAck(id ID, kind ltp.Type) bool {
	s := e.find(id, kind == ltp.CancelAckToSender)
	if s == nil || s.cancel == nil {
		return false
	}
	e.close(s)
	return true
}

// settle ends every session after a device fault, since what the contexts hold is no longer
// known and a claim cannot be taken back (6.22). The next request tries the device again.
func (e *Engine) settle() error {
	err := e.blocks.fault
	if err == nil {
		return nil
	}
	for _, id := range sortedIDs(e.senders) {
		e.cancel(&e.senders[id].session, ltp.SystemError, err)
	}
	for _, id := range sortedIDs(e.receivers) {
		e.cancel(&e.receivers[id].session, ltp.SystemError, err)
	}
	e.blocks.fault = nil
	return err
}

func sortedIDs[T any](m map[ID]T) []ID {
	return slices.SortedFunc(maps.Keys(m), func(a, b ID) int {
		return cmp.Or(cmp.Compare(a.Engine, b.Engine), cmp.Compare(a.Session, b.Session))
	})
}

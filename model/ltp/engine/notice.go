package engine

import (
	"fmt"

	"github.com/perigee-hdl/perigee/model/ltp"
)

// ID names a session: the engine that sends the block, and its number for it.
type ID struct{ Engine, Session uint64 }

func (id ID) String() string { return fmt.Sprintf("%d/%d", id.Engine, id.Session) }

// Kind is the kind of a notice.
type Kind uint8

// The notices of section 7, and one of Perigee's.
const (
	TransmissionStarted         Kind = iota + 1 // 7.1
	ReceptionStarted                            // 7.1
	GreenArrived                                // 7.2
	RedReceived                                 // 7.3
	TransmissionCompleted                       // 7.4
	TransmissionCancelled                       // 7.5
	ReceptionCancelled                          // 7.6
	InitialTransmissionComplete                 // 7.7
	ReceptionClosed                             // the session ended uncancelled: nothing more will be written
)

// Notice tells the client service of an event. A transmission's last notice is
// TransmissionCompleted or TransmissionCancelled, and a reception's is ReceptionClosed or
// ReceptionCancelled. A red part that was received stays good whichever follows.
type Notice struct {
	Kind   Kind
	ID     ID
	Client uint64

	// GreenArrived and RedReceived: what has been written, and whether it ends the block.
	Offset, Length uint64
	EndOfBlock     bool

	// Cancellations.
	Reason ltp.Reason
	ByPeer bool
	Err    error // the cause of a local ltp.SystemError
}

// maxNotices is how many may wait before the engine takes no more work.
const maxNotices = 1 << 16

// Notice returns the oldest notice not yet taken. Take them all after each other call.
func (e *Engine) Notice() (n Notice, ok bool) { return e.notices.Pop() }

func (e *Engine) notify(s *session, n Notice) {
	n.ID, n.Client = s.id, s.client
	e.notices.Push(n)
}

package ltpudp

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net"
	"net/netip"
	"time"

	"github.com/perigee-hdl/perigee/model/ltp"
	"github.com/perigee-hdl/perigee/model/ltp/engine"
)

const (
	baseWindow           = 2 << 20
	checkpointsPerWindow = 4 // so that one lost checkpoint does not stall the sender
	lastAckCopies        = 2
	// runsAbove is the rate from which datagrams go in runs. A capture on the sending host
	// shows a run as one datagram, so slower transfers do without.
	runsAbove = 500e6
)

// ErrCheckpointRefused is how ION 4.1.3 answers a checkpoint before the end of the red part:
// it allows no report until it knows the part's length. Sending with no window avoids it.
// A receiver whose reports are all lost cancels in the same words.
var ErrCheckpointRefused = errors.New("either its reports were lost, or it takes no checkpoint before the end of the red part")

// Sender sends a block.
type Sender struct {
	Config   engine.Config // Send sets Seed, Reports and CheckpointEvery, and may lower MTU
	To       netip.AddrPort
	Rate     uint64           // bits of UDP payload a second; zero is no limit
	Progress func(octets int) // is told of data sent for the first time; may be nil
}

// Window returns a window that a receiver's socket can hold, plus two round trips of data.
func Window(rate uint64, lightTime time.Duration) uint64 {
	if rate == 0 && lightTime > 0 {
		return 0
	}
	return baseWindow + uint64(min(float64(rate)/8*4*max(lightTime.Seconds(), 0), ltp.MaxRed))
}

// Send returns once the whole block has been sent and its red part has been claimed.
func (s Sender) Send(ctx context.Context, conn *net.UDPConn, b engine.Block) (engine.Stats, error) {
	if b.Red <= s.Config.Window {
		s.Config.Window = 0
	}
	s.Config.CheckpointEvery = (s.Config.Window + checkpointsPerWindow - 1) / checkpointsPerWindow
	s.Config.MTU = pacedMTU(s.Config, s.Rate)
	t := &transmission{Sender: s, outbox: outbox{conn: conn, to: s.To, runs: s.Rate == 0 || s.Rate > runsAbove}}
	l, err := newLink(conn, s.Config, t)
	if err != nil {
		return engine.Stats{}, err
	}
	defer l.close()
	t.engine, l.pacer.rate = l.engine, s.Rate
	if t.id, err = l.engine.Send(b); err != nil {
		return engine.Stats{}, err
	}
	err = l.run(ctx, func() bool { return t.over })
	if !t.over {
		l.engine.Cancel(t.id)
		t.failure = err
	}
	l.leave()
	err = cmp.Or(t.failure, err)
	if err != nil {
		return l.engine.Stats(), Error{err}
	}
	// Nobody will be here to answer a repeated report, and a receiver that misses the
	// acknowledgment has to wait for all of its retries.
	for i := 0; i < lastAckCopies && len(t.lastAck) > 0; i++ {
		_, _ = conn.WriteToUDPAddrPort(t.lastAck, s.To)
	}
	return l.engine.Stats(), nil
}

type transmission struct {
	Sender
	outbox       outbox
	engine       *engine.Engine
	id           engine.ID
	checkpointed bool // before the end of the red part
	lastAck      []byte
	counted      uint64
	over         bool
	failure      error
}

// admit goes by the session's random number and not by the address, since a peer may
// answer from another socket, as ION does. After success it admits nothing, so that
// lastAck stays that of the final report.
func (t *transmission) admit(id engine.ID, _ netip.AddrPort) bool {
	return id == t.id && (!t.over || t.failure != nil)
}

func (t *transmission) emit(datagram []byte) error {
	switch ltp.Type(datagram[0]) {
	case ltp.ReportAck:
		t.lastAck = append(t.lastAck[:0], datagram...)
	case ltp.RedCheckpoint:
		t.checkpointed = true
	}
	return t.outbox.send(datagram)
}

func (t *transmission) notice(n engine.Notice) {
	switch n.Kind {
	case engine.TransmissionCompleted:
		t.over = true
	case engine.TransmissionCancelled:
		err := cancellation(n, t.To)
		if n.ByPeer && n.Reason == ltp.RetransmissionLimit && t.checkpointed && t.engine.Stats().ClaimedOctets == 0 {
			err = fmt.Errorf("%v cancelled the transfer: %w", t.To, ErrCheckpointRefused)
		}
		t.over, t.failure = true, cmp.Or(t.failure, err)
	}
}

func (t *transmission) settle() {
	t.outbox.flush()
	if t.Progress != nil {
		sent := t.engine.Stats().FirstOctets
		t.Progress(int(sent - t.counted))
		t.counted = sent
	}
}

package ltpudp

import (
	"cmp"
	"context"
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
)

// Sender sends a block.
type Sender struct {
	Config   engine.Config // Send sets Seed, Reports and CheckpointEvery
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
	s.Config.CheckpointEvery = (s.Config.Window + checkpointsPerWindow - 1) / checkpointsPerWindow
	t := &transmission{Sender: s, conn: conn}
	l, err := newLink(conn, s.Config, t)
	if err != nil {
		return engine.Stats{}, err
	}
	defer l.close()
	t.engine, l.pacer.rate = l.engine, s.Rate
	if t.id, err = l.engine.Send(b); err != nil {
		return engine.Stats{}, err
	}
	if err = l.run(ctx, func() bool { return t.over }); !t.over {
		l.engine.Cancel(t.id)
		t.failure = err
	}
	l.leave()
	if err = cmp.Or(t.failure, err); err != nil {
		return l.engine.Stats(), Error{err}
	}
	// Nobody will be here to answer a repeated report, and a receiver that misses the
	// acknowledgment has to wait for all of its retries.
	for i := 0; i < lastAckCopies && len(t.lastAck) > 0; i++ {
		t.write(t.lastAck)
	}
	return l.engine.Stats(), nil
}

type transmission struct {
	Sender
	conn    *net.UDPConn
	engine  *engine.Engine
	id      engine.ID
	reached bool // the system has taken a datagram for the peer
	lastAck []byte
	counted uint64
	over    bool
	failure error
}

// admit goes by the session's random number and not by the address, since a peer may
// answer from another socket, as ION does.
func (t *transmission) admit(id engine.ID, _ netip.AddrPort) bool { return id == t.id }

// emit fails only on a path that has never worked. Later, an error is an outage or a full
// queue, and LTP repairs the loss.
func (t *transmission) emit(datagram []byte) error {
	if ltp.Type(datagram[0]) == ltp.ReportAck {
		t.lastAck = append(t.lastAck[:0], datagram...)
	}
	if t.reached {
		t.write(datagram)
		return nil
	}
	_, err := t.conn.WriteToUDPAddrPort(datagram, t.To)
	t.reached = err == nil
	return err
}

func (t *transmission) write(datagram []byte) { _, _ = t.conn.WriteToUDPAddrPort(datagram, t.To) }

func (t *transmission) notice(n engine.Notice) {
	switch n.Kind {
	case engine.TransmissionCompleted:
		t.over = true
	case engine.TransmissionCancelled:
		t.over, t.failure = true, cmp.Or(t.failure, cancellation(n, t.To))
	}
}

func (t *transmission) settle() {
	if t.Progress != nil {
		sent := t.engine.Stats().FirstOctets
		t.Progress(int(sent - t.counted))
		t.counted = sent
	}
}

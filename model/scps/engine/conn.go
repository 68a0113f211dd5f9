package engine

import (
	"io"
	"net/netip"
	"time"

	"github.com/perigee-hdl/perigee/model/internal/timer"
)

// State is a connection's state, as in RFC 9293 3.3.2.
type State uint8

// The states. In Requested, a peer's SYN waits for Accept or Abort.
const (
	Closed State = iota
	Requested
	SynSent
	SynReceived
	Established
	FinWait1
	FinWait2
	CloseWait
	Closing
	LastAck
	TimeWait
)

// String returns the state's name.
func (s State) String() string {
	names := [...]string{
		"closed", "requested", "syn-sent", "syn-received", "established", "fin-wait-1", "fin-wait-2",
		"close-wait", "closing", "last-ack", "time-wait",
	}
	if int(s) >= len(names) {
		return "unknown"
	}
	return names[s]
}

// Conn is one connection. No method blocks. It counts against Config.Connections until it is
// aborted or fails, or until both ends have closed and all of its data has been read.
//
// Inside, places in a stream are offsets from its first octet: the SYN is at -1, and the FIN
// takes the offset after the last octet.
type Conn struct {
	engine *Engine
	route  *route
	pair
	options  Options
	features Features
	unit     int64 // the data in a full segment
	place    int   // in route.conns

	// phase stays Established from the handshake to TimeWait or Closed; State tells the rest.
	phase         State
	err, trouble  error
	notified      bool
	counted       bool // against Config.Connections
	openedAt      time.Duration
	heardAt       time.Duration
	timeWaitTimer timer.Timer

	// Each mechanism's state is declared in its own file.
	handshake
	sender
	flight
	receiver
	window
	delayedAck
	retry
	roundTrip
	timestamps
	congestion
	corruption
	explicitCongestion
	selectiveAck
	negativeAck
	compression
	bestEffort
	multiple
	keepAlive
	turn
}

// Info describes a connection.
type Info struct {
	Local, Remote netip.AddrPort
	Target        netip.AddrPort // the Target Address on the SYN, if any
	Features      Features
	Precedence    uint8
	Congestion    Algorithm
	Unit          int // octets of data in a full segment

	RTT, RTTVar, RTO time.Duration
	Window           int // the congestion window, in octets; zero with RateControl
	Unacknowledged   int // octets written that the peer has not acknowledged
	// Trouble is a soft error (RFC 1122 4.2.4.1): an ICMP message, or three timeouts in a row.
	// An acknowledgment of new data clears it.
	Trouble error
}

// Info describes the connection.
func (c *Conn) Info() Info {
	i := Info{
		Local: c.local, Remote: c.remote, Target: c.options.Target, Features: c.features,
		Precedence: c.options.Precedence, Congestion: c.route.Congestion, Unit: int(c.unit),
		RTT: c.srtt, RTTVar: c.rttvar, RTO: c.rto(), Unacknowledged: int(max(c.written-c.una, 0)), Trouble: c.trouble,
	}
	if c.route.Congestion != RateControl {
		i.Window = int(c.cwnd)
	}
	return i
}

// State returns the connection's state.
func (c *Conn) State() State {
	switch {
	case c.phase != Established:
		return c.phase
	case !c.closing && !c.finReceived():
		return Established
	case !c.closing:
		return CloseWait
	case c.finReceived() && c.closedFirst:
		return Closing
	case c.finReceived():
		return LastAck
	case c.finAcked():
		return FinWait2
	}
	return FinWait1
}

// Err returns why the connection failed, or nil if it is open or has closed in good order.
func (c *Conn) Err() error { return c.err }

// Writable returns how many octets Write would take now. If that is little or none, Ready
// gives the connection when it has grown. Writes to other connections can lower it.
func (c *Conn) Writable() int {
	if c.writeError() != nil {
		return 0
	}
	n := c.sendRoom()
	c.wantsRoom = n < c.enoughRoom()
	return int(n)
}

// Write queues as much of p as there is room for, which may be none: that is no error. It may
// be called before the handshake ends.
func (c *Conn) Write(p []byte) (int, error) { return c.write(p, false) }

func (c *Conn) write(p []byte, endsRecord bool) (int, error) {
	if err := c.writeError(); err != nil {
		return 0, err
	}
	n := c.out.write(c.written, p[:min(len(p), c.Writable())])
	if c.written += n; endsRecord && n == int64(len(p)) {
		c.out.mark(c.written)
	}
	c.wantsRoom = c.sendRoom() < c.enoughRoom()
	c.update()
	return int(n), nil
}

func (c *Conn) writeError() error {
	if c.err == nil && (c.closing || c.phase == Requested) {
		return ErrState
	}
	return c.err
}

// CloseWrite ends the stream that this end sends, after what has been written. Reading goes on.
func (c *Conn) CloseWrite() error {
	if err := c.writeError(); err != nil {
		return err
	}
	c.closing = true
	c.update()
	return nil
}

// Read takes the octets that have arrived in order. With none yet it returns zero and no error.
// The error is io.EOF only after the whole stream, a *Gap once for each run of octets that the
// best-effort service has given up, or else that of Err.
func (c *Conn) Read(p []byte) (int, error) {
	n, _, err := c.read(p, false)
	return n, err
}

func (c *Conn) read(p []byte, records bool) (n int, endsRecord bool, err error) {
	switch {
	case c.discarded:
		return 0, false, c.err
	case c.finReceived() && c.in.first == c.finAt:
		return 0, false, io.EOF
	}
	start, end := c.in.first, min(c.rcvNxt, c.finAt, c.in.first+int64(len(p)))
	if c.gaps.Len() > 0 {
		if end = min(end, c.gaps.At(0).First); c.gaps.At(0).First == start {
			end, err = c.takeGap()
		}
	}
	if err == nil {
		if records {
			end, endsRecord = c.in.recordEnd(start, end)
		}
		n = len(c.in.appendTo(p[:0], start, end))
	}
	if end > start {
		c.in.release(end, end >= min(c.highest, c.finAt))
		c.announceRoom()
		c.update()
	}
	return n, endsRecord, err
}

// Abort resets the connection, or refuses one that is Requested, and drops its data.
func (c *Conn) Abort() { c.abort(ErrAborted) }

func (c *Conn) has(f Features) bool { return c.features&f != 0 }

func (c *Conn) now() time.Duration { return c.engine.now }

func (c *Conn) start(t *timer.Timer, after time.Duration) { c.engine.timers.Start(t, c.now()+after) }

func (c *Conn) stop(t *timer.Timer) { c.engine.timers.Stop(t) }

func (c *Conn) notify() {
	if !c.notified {
		c.notified = true
		c.engine.ready.Push(c)
	}
}

// update follows every event. It brings the timers and the connection's place in the route's
// queues into line with its state.
func (c *Conn) update() {
	if c.phase == Established {
		c.updateBestEffort()
		c.finishIfDone()
	}
	if c.phase == Closed || c.phase == TimeWait {
		c.releaseIfRead()
	} else {
		c.armRetry()
	}
	if c.wantsRoom && c.sendRoom() >= c.enoughRoom() {
		c.wantsRoom = false
		c.notify()
	}
	c.queue()
}

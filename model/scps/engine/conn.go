package engine

import (
	"cmp"
	"net/netip"
	"time"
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

const synOffset = -1

// Conn is one connection. No method blocks. It counts against Config.Connections until it is
// aborted or fails, or until both ends have closed and all of its data has been read.
//
// Inside, places in a stream are offsets from its first octet: the SYN is at -1, and the FIN
// takes the offset after the last octet.
type Conn struct {
	engine     *Engine
	route      *route
	routeIndex int   // in route.conns
	settings   Route // the route's when the connection began, which SetRoutes leaves alone
	pair       pair
	options    Options
	features   Features
	unit       int64 // the data in a full segment

	// phase stays Established from the handshake to TimeWait or Closed; State tells the rest.
	phase        State
	err, trouble error
	counted      bool // against Config.Connections
	discarded    bool // what had not been read is gone
	heardAt      time.Duration

	// Opening and closing.
	handshake handshake
	keepAlive keepAlive
	timeWait  alarm

	// Sending.
	snd        sendSpace
	sndWindow  sendWindow
	flight     flight
	rto        rtoEstimator
	retry      retry
	persist    persist
	linkProbe  linkProbe
	recovery   recovery
	sendOrder  sendOrder
	duplicates duplicateCount
	congestion congestion
	copies     copies
	remainder  remainder
	queued     queued

	// Receiving.
	rcv        receiveSpace
	rcvWindow  receiveWindow
	readerPace readerPace
	delayedAck delayedAck
	snack      negativeAck
	challenges challengeLimit

	// Both directions.
	timestamps  timestamps
	returnPath  returnPath
	sack        selectiveAck
	ecn         ecn
	corruption  corruption
	compression compression
	bestEffort  bestEffort
}

// newConn takes the phase Requested or SynSent.
func (e *Engine) newConn(r *route, between pair, phase State, o Options, initial initialNumbers) *Conn {
	c := &Conn{
		engine:     e,
		route:      r,
		routeIndex: len(r.conns),
		settings:   r.Route,
		pair:       between,
		phase:      phase,
		counted:    true,
		heardAt:    e.now,

		handshake:   newHandshake(phase == Requested),
		keepAlive:   newKeepAlive(&e.timers),
		timeWait:    newAlarm(&e.timers, nil),
		snd:         newSendSpace(initial.sequence, &e.sendPool, &r.Route),
		rto:         newRTOEstimator(&r.Route),
		congestion:  newCongestion(&r.Route),
		rcv:         newReceiveSpace(&e.receivePool, &r.Route),
		rcvWindow:   newReceiveWindow(r.ReceiveBuffer),
		readerPace:  newReaderPace(r.ReceiveBuffer),
		timestamps:  newTimestamps(initial.timestamp, e.now, r.Dialect),
		corruption:  newCorruption(&e.timers, &r.Route),
		compression: newCompression(r.Dialect),
		bestEffort:  newBestEffort(&e.timers),
	}
	c.retry = newRetry(newAlarm(&e.timers, c.onRetryTimer), e.now)
	c.delayedAck = newDelayedAck(newAlarm(&e.timers, c.onAckTimer), &r.Route)
	c.sendOrder = newSendOrder(newAlarm(&e.timers, c.onReorderingTimer))
	c.snack = newNegativeAck(newAlarm(&e.timers, c.onSNACKTimer))
	c.setOptions(o)

	r.conns = append(r.conns, c)
	e.conns[between] = c
	e.stats.Connections++
	return c
}

// Info describes a connection.
type Info struct {
	Local, Remote netip.AddrPort
	Target        netip.AddrPort // the Target Address on the SYN, if any
	Features      Features
	Precedence    uint8
	DSCP          uint8 // on the peer's SYN
	Congestion    Algorithm
	Unit          int // octets of data in a full segment

	RTT, RTTVar, RTO time.Duration
	Window           int // the congestion window, in octets; zero with RateControl
	Unacknowledged   int // octets written that the peer has not acknowledged
	// Trouble is a soft error (RFC 1122 4.2.4.1): an ICMP message, or three timeouts in a row.
	// An acknowledgment of new data clears it.
	Trouble error
	// SlowReader says that the receive window is held to the rate at which the application reads.
	// Ready gives the connection when that first happens.
	SlowReader bool
}

// Info describes the connection.
func (c *Conn) Info() Info {
	i := Info{
		Local:          c.pair.local,
		Remote:         c.pair.remote,
		Target:         c.options.Target,
		Features:       c.features,
		Precedence:     c.options.Precedence,
		DSCP:           c.handshake.peer.dscp,
		Congestion:     c.congestion.algorithm,
		Unit:           int(c.unit),
		RTT:            c.rto.srtt,
		RTTVar:         c.rto.rttvar,
		RTO:            c.rto.timeout(),
		Unacknowledged: int(max(c.snd.written-c.snd.una, 0)),
		Trouble:        c.trouble,
		SlowReader:     c.isSlowReader(),
	}
	switch c.congestion.algorithm {
	case Adaptive:
		i.Window = int(c.adaptiveWindow())
	case VanJacobson, Vegas:
		i.Window = int(c.congestion.cwnd)
	}
	return i
}

// State returns the connection's state.
func (c *Conn) State() State {
	closing, finReceived := c.snd.closing, c.rcv.finReceived()
	switch {
	case c.phase != Established:
		return c.phase
	case !closing && !finReceived:
		return Established
	case !closing:
		return CloseWait
	case finReceived && c.snd.closedFirst:
		return Closing
	case finReceived:
		return LastAck
	case c.snd.finAcked():
		return FinWait2
	}
	return FinWait1
}

// Err returns why the connection failed, or nil if it is open or has closed in good order.
func (c *Conn) Err() error { return c.err }

// has says whether any of the features is agreed.
func (c *Conn) has(f Features) bool { return c.features&f != 0 }

// class is the traffic class of the connection's packets, without the bits of ECN.
func (c *Conn) class() uint8 {
	return cmp.Or(classOfDSCP(c.options.DSCP), trafficClass(c.options.Precedence))
}

func (c *Conn) now() time.Duration { return c.engine.now }

// notify has Ready give the connection.
func (c *Conn) notify() {
	if !c.queued.isIn(readyQueue) {
		c.queued.join(readyQueue)
		c.engine.ready.Push(c)
	}
}

// update follows every event. It brings the timers and the connection's place in the route's
// queues into line with its state.
func (c *Conn) update() {
	if c.phase == Established {
		if c.has(BestEffortService) {
			c.updateBestEffort()
		}
		c.paceReader()
		c.finishIfDone()
	}
	if c.phase == Closed || c.phase == TimeWait {
		c.releaseIfRead()
	} else {
		c.updateRetryTimer()
	}
	if c.snd.wakeWriter() {
		c.notify()
	}
	c.joinSchedule()
}

func (c *Conn) setOptions(o Options) {
	c.options = o
	c.options.Precedence = cmp.Or(o.Precedence, c.engine.config.Precedence)
}

// raisePrecedence takes a higher level from the peer's SYN, or resets the connection if that
// is not allowed (3.2.2.2.3).
func (c *Conn) raisePrecedence() (ok bool) {
	asked, limit := c.handshake.peer.precedence, c.engine.config.MaxPrecedence
	if limit == 0 || asked <= c.options.Precedence {
		return true
	}
	if asked > limit {
		c.abort(ErrPrecedence)
		return false
	}
	c.options.Precedence = asked
	return true
}

// agree records what the two SYNs have settled.
func (c *Conn) agree(f Features, unit int64) { c.features, c.unit = f, unit }

func (c *Conn) enter(phase State) { c.phase = phase }

func (c *Conn) noteHeard() { c.heardAt = c.now() }

// warn tells the application of a soft error.
func (c *Conn) warn(trouble error) {
	c.trouble = trouble
	c.notify()
}

// noteProgress follows an acknowledgment of the SYN or of new data.
func (c *Conn) noteProgress() {
	c.trouble = nil
	c.retry.resetTimeouts()
	c.corruption.onProgress(c.now())
}

// fail closes the connection. A stream that has arrived whole can still be read.
func (c *Conn) fail(err error) {
	switch c.State() {
	case SynSent, SynReceived:
		c.engine.stats.AttemptFails++
	case Established, CloseWait:
		c.engine.stats.EstabResets++
	}
	c.err = err
	c.stopSending()
	c.forget()
	c.notify()
	if c.rcv.finReceived() {
		c.releaseIfRead()
	} else {
		c.discardUnread(err)
	}
}

// forget takes the connection out of the engine's and the route's tables.
func (c *Conn) forget() {
	c.enter(Closed)
	c.timeWait.stop()
	c.releaseContext()
	delete(c.engine.conns, c.pair)

	conns := c.route.conns
	last := len(conns) - 1
	moved := conns[last]
	moved.routeIndex = c.routeIndex
	conns[c.routeIndex] = moved
	conns[last] = nil
	c.route.conns = conns[:last]
}

// discardUnread makes Read give the error from now on.
func (c *Conn) discardUnread(err error) {
	c.err = err
	c.discarded = true
	c.release()
}

func (c *Conn) releaseIfRead() {
	if c.counted && c.rcv.readToFIN() {
		c.release()
	}
}

// release gives back the connection's memory, and its place among Config.Connections.
func (c *Conn) release() {
	c.rcv.discard()
	c.counted = false
	c.engine.stats.Connections--
}

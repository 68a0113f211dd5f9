package node

import (
	"cmp"
	"errors"
	"time"

	"github.com/perigee-hdl/perigee/model/tcons"
)

const (
	longest   = 10000 * time.Hour
	endOfTime = 1 << 62 // leaves room to add any interval
	maxCount  = 1 << 16
)

// Overflow says what a full receive queue does with a PDU of the lowest priority that it
// holds (TCONS 4.2.6). Under either rule, a higher priority displaces a lower one.
type Overflow uint8

// The rules.
const (
	DropNewest Overflow = iota
	DropOldest
)

// NoRetries is the QoS.Retries that sends each PDU once.
const NoRetries = -1

// QoS is a connection's quality of service. A zero field takes the default.
type QoS struct {
	Timeout time.Duration // for an answer, from the start of a PDU's last frame; 100 ms
	Retries int           // of one PDU; 5
}

func (q QoS) or(defaults QoS) (QoS, error) {
	q = QoS{cmp.Or(q.Timeout, defaults.Timeout), cmp.Or(q.Retries, defaults.Retries)}
	return q, errors.Join(interval("the timeout", q.Timeout), within("the number of retries", q.Retries, NoRetries, maxCount))
}

// Config holds a node's management parameters. A zero field takes the default that is given.
type Config struct {
	Address uint16
	Network Network // the same at every node
	Routes  []Route // stations of this node's sub-networks need none
	Device  Device  // required; see NewModel

	TTL      uint8 // 16
	Priority uint8 // what DefaultPriority stands for
	// Each sub-network has room for TransmitQueue best-effort PDUs of this node's own, and
	// for ReceiveQueue PDUs that wait to be forwarded; 64 each.
	TransmitQueue, ReceiveQueue int
	Overflow                    Overflow

	// SendTimeout limits the wait of a best-effort message for the medium, and of a guaranteed
	// one for its confirmation. ReceiveTimeout limits that of a buffer for a message to begin.
	// Zero is no limit.
	SendTimeout, ReceiveTimeout time.Duration
	Buffers                     int // registered at once, in all services; 4,096

	QoS         QoS // of accepted connections, and the default for Open
	Connections int // quiet ones included, and as many listens; 256
	Messages    int // unconfirmed, for each connection; 256
	// Quiet is how long a pair of SAPs rests after its connection ends. It must be at least
	// twice as long as a PDU can last in the network; 2 s.
	Quiet time.Duration
}

func (c Config) withDefaults() (Config, error) {
	if c.Device == nil {
		return c, invalid("a device is required")
	}
	if err := c.Network.Check(); err != nil {
		return c, err
	}
	c.Network = c.Network.withDefaults()
	c.TTL = cmp.Or(c.TTL, 16)
	c.TransmitQueue = cmp.Or(c.TransmitQueue, 64)
	c.ReceiveQueue = cmp.Or(c.ReceiveQueue, 64)
	c.Buffers = cmp.Or(c.Buffers, 4096)
	c.Connections = cmp.Or(c.Connections, 256)
	c.Messages = cmp.Or(c.Messages, 256)
	c.Quiet = cmp.Or(c.Quiet, 2*time.Second)
	var err error
	c.QoS, err = c.QoS.or(QoS{100 * time.Millisecond, 5})
	return c, errors.Join(err,
		within("the priority", int(c.Priority), 0, tcons.MaxPriority),
		within("the overflow rule", int(c.Overflow), 0, int(DropOldest)),
		within("the transmit queue", c.TransmitQueue, 1, maxCount),
		within("the receive queue", c.ReceiveQueue, 1, maxCount),
		within("the number of buffers", c.Buffers, 1, maxCount),
		within("the number of connections", c.Connections, 1, maxCount),
		within("the number of messages", c.Messages, 1, maxCount),
		interval("the send timeout", c.SendTimeout),
		interval("the receive timeout", c.ReceiveTimeout),
		interval("the quiet time", c.Quiet))
}

func within(what string, v, low, high int) error {
	if v < low || v > high {
		return invalid("%s is %d, and must be from %d to %d", what, v, low, high)
	}
	return nil
}

func interval(what string, d time.Duration) error {
	if d < 0 || d > longest {
		return invalid("%s must be from 0 to 10,000 hours", what)
	}
	return nil
}

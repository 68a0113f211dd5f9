package node

import (
	"bytes"
	"errors"
	"fmt"
	"time"

	"github.com/perigee-hdl/perigee/model/tcons"
)

// SendTo sends a copy of a best-effort message from a port (TCONS 3.2.2.1). Success is the
// confirmation; a notice follows only if Config.SendTimeout passes before the message leaves.
// A full transmit queue gives ErrFull.
func (n *Node) SendTo(now time.Duration, port uint16, to SAP, priority uint8, data []byte) (ID, error) {
	if err := n.begin(now); err != nil {
		return 0, err
	}
	k, room := pair{port, to}, n.config.Network.MTU-tcons.BestEffort.Overhead()
	priority, err := n.priority(priority)
	switch {
	case err != nil:
		return 0, err
	case !k.specific():
		return 0, invalid("port 0 is reserved")
	case len(data) > room:
		return 0, fmt.Errorf("%w: the MTU leaves room for %d octets", ErrTooLong, room)
	}
	e := &entry{pdu: n.newPDU(tcons.BestEffort, k, priority), class: own}
	e.pdu.Data = bytes.Clone(data)
	if err := n.enqueue(e); err != nil {
		if errors.Is(err, ErrFull) {
			n.stats.BestEffort.Refused++
		}
		return 0, err
	}
	n.stats.BestEffort.Sent++
	about := k.about(tcons.BestEffort, 0, n.newID())
	about.Priority = priority
	if wait := n.config.SendTimeout; wait > 0 {
		n.startTimer(&e.expiry, n.now+wait, func() {
			e.leave()
			n.stats.BestEffort.TimedOut++
			n.notify(SendFailed, about, ErrTimeout)
		})
	}
	return about.Request, nil
}

// PostFrom registers a buffer for one best-effort message to a port, from one SAP or, with
// the zero SAP, from any that has no buffer of its own (TCONS 3.2.2). The buffer is the node's
// until a Received or ReceiveFailed notice returns it.
func (n *Node) PostFrom(now time.Duration, port uint16, from SAP, buffer []byte) (ID, error) {
	if err := n.begin(now); err != nil {
		return 0, err
	}
	k := pair{port, from}
	if port == 0 || from.Port == 0 && from.Address != 0 {
		return 0, invalid("port 0 is reserved")
	}
	queue := n.registered[k]
	if queue == nil {
		queue = &buffers{emptied: func() { delete(n.registered, k) }}
	}
	id, err := n.register(queue, k.about(tcons.BestEffort, 0, 0), buffer)
	if err == nil {
		n.registered[k] = queue
	}
	return id, err
}

func (n *Node) onBestEffort(p *tcons.PDU) {
	queue := n.registered[pairOf(p)]
	if queue == nil {
		queue = n.registered[pair{port: p.DestinationPort}]
	}
	n.deliver(queue, p, &n.stats.BestEffort)
}

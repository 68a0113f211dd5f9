package tconssim

import (
	"bytes"
	"encoding/binary"
	"math/rand/v2"
	"time"

	"github.com/perigee-hdl/perigee/model/tcons"
)

// messageID is a message's flow, in the top octet, and its number in that flow.
type messageID uint32

func idOf(flow, number int) messageID { return messageID(flow)<<24 | messageID(number) }

func (id messageID) flow() int   { return int(id >> 24) }
func (id messageID) number() int { return int(id & 0xffffff) }

// stream is the messages whose order is judged together. Guaranteed flows between two nodes
// share a connection, so those of one priority are one stream.
type stream struct {
	from, to, flow int
	priority       uint8
}

// fate is what is known of a message.
type fate struct {
	order                        int // among all that were offered, from 1
	delivered, failed, confirmed bool
}

// ledger judges what the users of the services see, and trusts none of their counters.
type ledger struct {
	flows     []flow
	reports   []FlowReport
	fates     [][]fate
	latencies [][]time.Duration
	offered   int
	newest    map[stream]int // the highest order delivered
}

func newLedger(flows []flow) *ledger {
	n := len(flows)
	return &ledger{
		flows: flows, reports: make([]FlowReport, n), fates: make([][]fate, n),
		latencies: make([][]time.Duration, n), newest: map[stream]int{},
	}
}

// contents follow from the ID, so that no message need be kept to be compared.
func (l *ledger) contents(id messageID) []byte {
	size := l.flows[id.flow()].size
	b := binary.BigEndian.AppendUint32(make([]byte, 0, size+8), uint32(id))
	for random := rand.NewPCG(uint64(id), 0); len(b) < size; {
		b = binary.BigEndian.AppendUint64(b, random.Uint64())
	}
	return b[:size]
}

func (l *ledger) offer(flow int) messageID {
	l.offered++
	l.fates[flow] = append(l.fates[flow], fate{order: l.offered})
	return idOf(flow, len(l.fates[flow])-1)
}

func (l *ledger) fail(id messageID) { l.fates[id.flow()][id.number()].failed = true }

// confirm holds the service to its word: a message is confirmed only once it has arrived.
func (l *ledger) confirm(id messageID) {
	m := &l.fates[id.flow()][id.number()]
	m.confirmed = m.delivered
}

// deliver notes data that a node's user was given. If it is no message for that node, it is
// counted against the flow that it names or, failing that, the suspect.
func (l *ledger) deliver(now time.Duration, node, suspect int, data []byte) {
	if len(data) < minSize {
		l.reports[suspect].Damaged++
		return
	}
	id := messageID(binary.BigEndian.Uint32(data))
	i := id.flow()
	if i >= len(l.flows) || l.flows[i].to != node || id.number() >= len(l.fates[i]) {
		l.reports[suspect].Damaged++
		return
	}
	f, r, m := &l.flows[i], &l.reports[i], &l.fates[i][id.number()]
	if !bytes.Equal(data, l.contents(id)) {
		r.Damaged++
		return
	}
	if m.delivered {
		r.Duplicated++
		return
	}
	m.delivered = true
	s := stream{flow: i}
	if f.service == tcons.Guaranteed {
		s = stream{f.from, f.to, -1, f.priority}
	}
	if m.order < l.newest[s] {
		r.Reordered++
	}
	l.newest[s] = max(l.newest[s], m.order)
	latency := now - f.offeredAt(id.number())
	l.latencies[i] = append(l.latencies[i], latency)
	if f.bound > 0 && latency > f.bound {
		r.Late++
	}
}

func (l *ledger) report() []FlowReport {
	reports := make([]FlowReport, len(l.flows))
	for i, f := range l.flows {
		r := l.reports[i]
		r.Name, r.Service, r.Bound, r.Latency = f.name, f.service.String(), f.bound, summarise(l.latencies[i])
		r.Sent, r.Delivered = len(l.fates[i]), len(l.latencies[i])
		r.Dropped = r.Sent - r.Delivered
		for _, m := range l.fates[i] {
			if m.failed {
				r.Failed++
			} else if !m.confirmed && f.service == tcons.Guaranteed {
				r.Silent++
			}
		}
		reports[i] = r
	}
	return reports
}

package node

// Stats holds the statistics of each layer and service (TCONS 3.2.6, 3.3.6, 4.2.6).
type Stats struct {
	Convergence ConvergenceStats
	Network     NetworkStats
	BestEffort  DatagramStats
	Guaranteed  GuaranteedStats
	Scheduled   ScheduledStats

	// What the node holds now. Connections includes quiet ones.
	Queued, Buffers, Connections, Timers int
}

// ConvergenceStats counts frames.
type ConvergenceStats struct {
	Sent, Received uint64
	Strangers      uint64 // from a physical address that no station has
	BadFrames      uint64 // of an impossible size, repeated, or part of no PDU
	Incomplete     uint64 // PDUs given up in reassembly
}

// NetworkStats counts PDUs.
type NetworkStats struct {
	Sent, Received uint64 // those of other nodes included
	Forwarded      uint64 // offered to a queue for another node
	BadHeader      uint64 // HDR CHK or G_HDR CHK was wrong
	Damaged        uint64 // only the CRC was wrong
	Malformed      uint64 // of a wrong size or type, or with port 0
	Expired        uint64 // the TTL ran out
	NoRoute        uint64
	Overflow       uint64 // dropped from a full queue
}

// DatagramStats counts the messages of a service that has no acknowledgments.
type DatagramStats struct {
	Sent, Delivered uint64
	Refused         uint64 // with ErrFull
	TimedOut        uint64 // before they were sent
	NoBuffer        uint64
	TooLong         uint64 // for their buffers
}

// ScheduledStats counts scheduled messages.
type ScheduledStats struct {
	DatagramStats
	NoChannel uint64 // the schedule does not provide for them here
	Overrun   uint64 // outlasted their slots, or reached a router faster than the slots allow
}

// GuaranteedStats counts the work of the guaranteed service.
type GuaranteedStats struct {
	Opened, OpenFailures     uint64 // connections
	Sent, Confirmed, Failed  uint64 // messages sent
	Delivered                uint64 // messages received
	Retries                  uint64 // PDUs sent again
	Duplicates               uint64 // segments received again
	NACKsSent, NACKsReceived uint64 // for damage
	Waits                    uint64 // segments held back for a buffer or for an earlier segment
	Unexpected               uint64 // PDUs that fitted no listen, connection or window
}

// Stats returns the counts.
func (n *Node) Stats() Stats {
	s := n.stats
	s.Buffers = n.buffers
	s.Connections = len(n.connections)
	s.Timers = n.timers.Len()
	for _, l := range n.links {
		if l != nil {
			s.Queued += len(l.queue.entries) + l.scheduledWaiting
		}
	}
	return s
}

package engine

import (
	"cmp"
	"time"
)

// Values of tcpRtoAlgorithm.
const (
	rtoOther       = 1
	rtoConstant    = 2
	rtoVanJacobson = 4
)

// Stats counts what an engine has done, and what it holds now.
type Stats struct {
	// MIB-II's TCP group (5.3.1, RFC 1213).
	ActiveOpens, PassiveOpens uint64
	AttemptFails, EstabResets uint64
	InSegs, InErrs            uint64
	OutSegs, RetransSegs      uint64 // a segment counts in one or the other
	OutRsts                   uint64
	CurrEstab, MaxConn        int
	RtoAlgorithm              int           // 2 if every route's timeout is fixed, 4 if none is, and else 1
	RtoMin, RtoMax            time.Duration // over all routes; a longer round trip raises the second

	// SCPS-TP's own (5.3.2).
	BestEffortSends, BestEffortReceives         uint64 // segments given up, and gaps reported
	HeadersSent, HeadersReceived, HeadersFailed uint64 // compressed ones

	InOctets, OutOctets        uint64 // of IP packets
	FirstOctets, ResentOctets  uint64 // of data
	ReceivedOctets             uint64 // of data, in order
	SNACKsSent, SNACKsReceived uint64
	Timeouts                   uint64
	Foreign                    uint64 // packets that are not TCP or ICMP from a peer to this engine
	Refused                    uint64 // requests past the limit of connections
	NoRoom                     uint64 // segments dropped for want of memory
	Uncompressed               uint64 // connections that found no context or connection ID
	ICMPErrors                 uint64
	SlowReadersSeen            uint64 // connections that have ever been among SlowReaders

	Connections int // that count against MaxConn
	SlowReaders int // connections whose window is now held to their reader's rate
	Contexts    int
	Memory      int // octets of buffer in use
}

// Stats returns the counts. Its cost grows with the number of connections.
func (e *Engine) Stats() Stats {
	s := e.stats
	s.MaxConn = e.config.Connections
	s.Contexts = e.config.Contexts - len(e.contexts.free)
	s.Memory = (e.sendPool.used + e.receivePool.used) * pageSize
	s.RtoMin = maxDelay
	for _, r := range e.listed {
		algorithm := rtoVanJacobson
		if r.RTO != 0 {
			algorithm = rtoConstant
		}
		s.RtoAlgorithm = cmp.Or(s.RtoAlgorithm, algorithm)
		if s.RtoAlgorithm != algorithm {
			s.RtoAlgorithm = rtoOther
		}
		s.RtoMin = min(s.RtoMin, cmp.Or(r.RTO, minMargin+r.AckDelay))
		s.RtoMax = max(s.RtoMax, r.RTO, maxBackoff)
	}
	for _, c := range e.conns {
		if state := c.State(); state == Established || state == CloseWait {
			s.CurrEstab++
		}
		if c.isSlowReader() {
			s.SlowReaders++
		}
	}
	return s
}

package engine

import "github.com/perigee-hdl/perigee/model/scps"

// The ECN field of the IP header.
const (
	ecnCapable = 0x02
	ecnMarked  = 0x03
)

// The flags with which a SYN and its answer offer ECN (RFC 3168 6.1.1).
const (
	ecnSetupSYN    = scps.ECE | scps.CWR
	ecnSetupSYNACK = scps.ECE
)

// ecn is explicit congestion notification (RFC 3168).
type ecn struct {
	marked bool // a mark has arrived that the peer has not yet answered
	cwrDue bool // the next new data says that the window has been cut
}

// offersECN reads the peer's SYN. If both ends open at once, neither uses ECN.
func offersECN(s *segment, passive bool) bool {
	flags := s.Flags & (scps.ECE | scps.CWR)
	if passive {
		return flags == ecnSetupSYN
	}
	return flags == ecnSetupSYNACK && s.is(scps.ACK)
}

// onSegment reports whether the segment brings a new mark, which the peer should hear of at once.
func (e *ecn) onSegment(s *segment) (newMark bool) {
	if s.is(scps.CWR) {
		e.marked = false
	}
	if e.marked || s.class&ecnMarked != ecnMarked {
		return false
	}
	e.marked = true
	return true
}

// echoFlag goes on every segment.
func (e *ecn) echoFlag() uint8 {
	if e.marked {
		return scps.ECE
	}
	return 0
}

func (e *ecn) onWindowCut() { e.cwrDue = true }

// takeCWRFlag is for a segment of new data.
func (e *ecn) takeCWRFlag() uint8 {
	if !e.cwrDue {
		return 0
	}
	e.cwrDue = false
	return scps.CWR
}

package engine

import (
	"math"

	"github.com/perigee-hdl/perigee/model/scps"
)

// mitreSNACKUnit returns the unit of the SNACKs that travel to the end which announced that MSS.
// MITRE's implementation takes it from that MSS alone, and adds what a compressed header saves.
func mitreSNACKUnit(mss int, f Features) int64 {
	const saved, savedWithTimestamps = 12, 4
	compressed := f&Compression != 0 && f&Decompression != 0
	hasTimestamps := f&Timestamps != 0
	switch {
	case compressed && hasTimestamps:
		mss += savedWithTimestamps
	case compressed:
		mss += saved
	case hasTimestamps:
		mss -= timestampSpace
	}
	return int64(min(mss, math.MaxUint16))
}

// mitreHoleShortfall is how much too early a SNACK's hole ends, if it does not start at the ACK.
// MITRE's implementation rounds the offset down and does not grow the size to match, so the hole
// starts at some piece within the first unit named.
func mitreHoleShortfall(f *flight, start, optionUnit, unit int64) int64 {
	p := f.pieceAbove(start)
	if p == nil {
		return 0
	}
	shortfall := max(optionUnit-unit, 0)
	if p.start < start && p.end < start+optionUnit {
		shortfall += p.end - start
	}
	return shortfall
}

// mitreRepeatsSYNNumber knows the ACKs of MITRE's implementation after it has sent its SYN twice.
// They bear the SYN's sequence number until it sends data.
func mitreRepeatsSYNNumber(s *segment, start, rcvNxt int64) bool {
	return start == synOffset && rcvNxt == 0 && !s.is(scps.RST)
}

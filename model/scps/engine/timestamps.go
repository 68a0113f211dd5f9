package engine

import (
	"encoding/binary"
	"time"

	"github.com/perigee-hdl/perigee/model/compress"
	"github.com/perigee-hdl/perigee/model/scps"
)

const (
	timestampSpace = 2 + scps.TimestampsLen // the option with its padding
	timestampTick  = time.Millisecond

	// How long a timestamp can be compared with a new one (RFC 7323 5.5).
	timestampLife      = 24 * 24 * time.Hour
	mitreTimestampLife = 30 * time.Minute // its clock counts microseconds
)

// timestamps is the Timestamps option and PAWS (RFC 7323).
type timestamps struct {
	base     uint32 // this end's clock at time zero
	openedAt time.Duration
	life     time.Duration

	recent      uint32 // TS.Recent
	recentAt    time.Duration
	lastAckSent int64 // Last.ACK.sent
}

func newTimestamps(base uint32, now time.Duration, d compress.Dialect) timestamps {
	t := timestamps{base: base, openedAt: now, life: timestampLife}
	if d == compress.MITRE {
		t.life = mitreTimestampLife
	}
	return t
}

func (t *timestamps) clock(now time.Duration) uint32 { return t.base + uint32(now/timestampTick) }

func (t *timestamps) appendOption(options []byte, now time.Duration) []byte {
	options = append(options, scps.KindTimestamps, scps.TimestampsLen)
	options = binary.BigEndian.AppendUint32(options, t.clock(now))
	return binary.BigEndian.AppendUint32(options, t.recent)
}

func (t *timestamps) onAckSent(ack int64) { t.lastAckSent = ack }

func (t *timestamps) onSYN(s *segment, now time.Duration) { t.recent, t.recentAt = s.tsVal, now }

// onRepeatedSYN makes the answer echo the SYN that it answers.
func (t *timestamps) onRepeatedSYN(s *segment) { t.recent = s.tsVal }

// onSegment takes an acceptable segment that starts at that offset (RFC 7323 4.3).
func (t *timestamps) onSegment(s *segment, start int64, now time.Duration) {
	if s.hasTimestamp && !s.noSeq && start <= t.lastAckSent {
		t.recent, t.recentAt = s.tsVal, now
	}
}

// isStale is PAWS: the segment may be from before the sequence numbers wrapped.
func (t *timestamps) isStale(s *segment, now time.Duration) bool {
	return s.hasTimestamp && int32(s.tsVal-t.recent) < 0 && now-t.recentAt < t.life
}

func (t *timestamps) isNewer(s *segment) bool { return s.hasTimestamp && int32(s.tsVal-t.recent) > 0 }

// echoedRTT times an ACK for what was last sent at sentAt. An echo of an earlier sending may follow
// a lost ACK, and so include a whole timeout. It counts only if the ACK is far too quick to be for
// the last, since each timeout that is taken for a round trip makes the next one longer.
func (t *timestamps) echoedRTT(s *segment, now, sentAt, minRTT time.Duration) (rtt time.Duration, ok bool) {
	echoAge := time.Duration(int32(t.clock(now)-s.tsEcr)) * timestampTick
	sinceSent := now - sentAt
	switch {
	case !s.hasTimestamp || echoAge < 0:
		return 0, false
	case (echoAge - sinceSent).Abs() <= timestampTick:
		return sinceSent, true
	case sinceSent < minRTT/2 && echoAge <= now-t.openedAt:
		return echoAge, true
	}
	return 0, false
}

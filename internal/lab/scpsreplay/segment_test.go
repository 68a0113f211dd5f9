package scpsreplay

import (
	"encoding/binary"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/scps"
)

// span is the octets of a stream from start up to end, counted from its first.
type span struct{ start, end int }

// shortSNACK holds the option's fields, which count units.
type shortSNACK struct{ offset, size int }

// segment is a packet's header in either form. It is read without a decompressor, so that a
// number which the header leaves out stays unknown.
type segment struct {
	packet ip.Packet
	frame  int
	at     time.Duration

	syn, fin, endsRecord bool
	hasAck               bool
	seq, ack, stamp      uint32
	capabilities         scps.Capabilities
	snacks               []shortSNACK
	data                 []byte
}

func (s segment) compressed() bool { return s.packet.Protocol() == ip.Compressed }

func parse(t *testing.T, packet []byte) segment {
	t.Helper()
	p, err := ip.Parse(packet)
	require.NoError(t, err)
	s := segment{packet: p}
	var options []byte
	if s.compressed() {
		var h scps.Compressed
		require.NoError(t, h.Parse(p.Payload()))
		require.Zero(t, h.Bits&(scps.BitSNACK|scps.BitECE|scps.BitCWR), "bits that MITRE does not understand")
		s.fin, s.endsRecord, s.hasAck = h.Bits&scps.BitFIN != 0, h.Bits&scps.BitRB != 0, h.Bits&scps.BitA != 0
		s.seq, s.ack, s.stamp, s.data, options = h.Seq, h.Ack, h.TSVal, p.Payload()[h.Len():], h.Options
	} else {
		var h scps.TCP
		require.NoError(t, h.Parse(p.Payload()))
		s.syn, s.fin, s.hasAck = h.Flags&scps.SYN != 0, h.Flags&scps.FIN != 0, h.Flags&scps.ACK != 0
		s.seq, s.ack, s.data, options = h.Seq, h.Ack, p.Payload()[h.Len():], h.Options
	}
	s.capabilities, _ = scps.FindCapabilities(options)
	for o, rest, _ := scps.NextOption(options); o != nil; o, rest, _ = scps.NextOption(rest) {
		switch o[0] {
		case scps.KindTimestamps:
			s.stamp = binary.BigEndian.Uint32(o[2:])
		case scps.KindRecordBoundary:
			s.endsRecord = true
		case scps.KindSNACK:
			require.Len(t, o, scps.ShortSNACKLen, "MITRE has only the short form")
			s.snacks = append(s.snacks, shortSNACK{int(binary.BigEndian.Uint16(o[2:])), int(binary.BigEndian.Uint16(o[4:]))})
		}
	}
	return s
}

// span returns where the data lies in the stream that syn began.
func (s segment) span(syn segment) span {
	start := int(s.seq - syn.seq - 1)
	return span{start, start + len(s.data)}
}

// acked returns how much is acknowledged of the stream that syn began, with one for its FIN.
func (s segment) acked(syn segment) int { return int(s.ack - syn.seq - 1) }

// named returns what the SNACKs ask for of the stream that syn began.
func (s segment) named(syn segment, unit int) (all []span) {
	for _, o := range s.snacks {
		start := s.acked(syn) + o.offset*unit
		all = append(all, span{start, start + o.size*unit})
	}
	return all
}

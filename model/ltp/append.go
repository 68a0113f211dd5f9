package ltp

import (
	"encoding/binary"

	"github.com/perigee-hdl/perigee/model/sdnv"
)

// Append appends the segment as it goes on the wire. It checks nothing: the caller
// keeps the rules that Parse applies, and MaxExtensions.
func (s *Segment) Append(dst []byte) []byte { return s.append(writer{b: dst}) }

// AppendDescriptor is Append for descriptors, which ltp-build takes.
func (s *Segment) AppendDescriptor(dst []byte) []byte { return s.append(writer{b: dst, words: true}) }

func (s *Segment) append(w writer) []byte {
	w.octet(uint8(s.Type))
	w.numbers(s.Engine, s.Session)
	w.octet(uint8(len(s.Header)<<4 | len(s.Trailer)))
	w.extensions(s.Header)
	switch {
	case s.Type.IsData():
		w.numbers(s.Client, s.Offset, uint64(len(s.Data)))
		if s.Type.IsCheckpoint() {
			w.numbers(s.Checkpoint, s.Report)
		} else if w.words {
			w.numbers(0, 0)
		}
		w.octets(s.Data)
	case s.Type == Report:
		w.numbers(s.Report, s.Checkpoint, s.Upper, s.Lower, uint64(len(s.Claims)))
		for _, c := range s.Claims {
			w.numbers(c.Offset, c.Length)
		}
	case s.Type == ReportAck:
		w.numbers(s.Report)
	case s.Type.IsCancel():
		w.octet(uint8(s.Reason))
	}
	w.extensions(s.Trailer)
	return w.b
}

// writer is the reverse of reader.
type writer struct {
	b     []byte
	words bool
}

func (w *writer) numbers(values ...uint64) {
	for _, v := range values {
		if w.words {
			w.b = binary.BigEndian.AppendUint64(w.b, v)
		} else {
			w.b = sdnv.Append(w.b, v)
		}
	}
}

func (w *writer) octet(v uint8) {
	if w.words {
		w.numbers(uint64(v))
	} else {
		w.b = append(w.b, v)
	}
}

func (w *writer) octets(b []byte) {
	w.b = append(w.b, b...)
	if w.words {
		var zeros [wordLen]byte
		w.b = append(w.b, zeros[:padding(len(b))]...)
	}
}

func (w *writer) extensions(all []Extension) {
	for _, e := range all {
		w.octet(e.Tag)
		w.numbers(uint64(len(e.Value)))
		w.octets(e.Value)
	}
}

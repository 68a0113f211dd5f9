package inspect

import (
	"encoding/hex"
	"errors"

	"github.com/perigee-hdl/perigee/model/ltp"
	"github.com/perigee-hdl/perigee/model/status"
)

// ltp lists a datagram's segments, up to the first that is invalid or whose fields the
// capture cut off.
func (r *report) ltp(datagram segment) {
	// Zeros stand in for what was not captured, so that a data segment can be read.
	rest, missing := make([]byte, datagram.length), datagram.length-len(datagram.octets)
	copy(rest, datagram.octets)
	segments := []object{}
	for more := true; more; more = len(rest) > 0 {
		var s ltp.Segment
		after, err := s.Parse(rest)
		if err != nil {
			if missing > 0 { // blame only what was captured
				captured := rest[:max(len(rest)-missing, 0)]
				_, err = s.Parse(captured)
				if errors.Is(err, status.Truncated) {
					break
				}
			}
			r.problem("LTP segment %d: %s", len(segments)+1, err)
			break
		}
		cut := missing - len(after)
		if cut > 0 && (cut > len(s.Data) || len(s.Trailer) > 0) {
			break
		}
		segments = append(segments, ltpFields(&s))
		rest = after
	}
	r.protocols.add("ltp", segments)
}

func ltpFields(s *ltp.Segment) object {
	o := object{{"type", uint8(s.Type)}, {"engine", s.Engine}, {"session", s.Session}}
	switch {
	case s.Type.IsData():
		o = append(o, object{{"client", s.Client}, {"offset", s.Offset}, {"length", len(s.Data)}}...)
		if s.Type.IsCheckpoint() {
			o = append(o, object{{"checkpoint", s.Checkpoint}, {"report", s.Report}}...)
		}
	case s.Type == ltp.Report:
		claims := make([][2]uint64, len(s.Claims))
		for i, c := range s.Claims {
			claims[i] = [2]uint64{c.Offset, c.Length}
		}
		o = append(o, object{{"report", s.Report}, {"checkpoint", s.Checkpoint}, {"lower", s.Lower}, {"upper", s.Upper}, {"claims", claims}}...)
	case s.Type == ltp.ReportAck:
		o.add("report", s.Report)
	case s.Type.IsCancel():
		o.add("reason", uint8(s.Reason))
	}
	o.addExtensions("header_extensions", s.Header)
	o.addExtensions("trailer_extensions", s.Trailer)
	return o
}

func (o *object) addExtensions(key string, all []ltp.Extension) {
	var list []object
	for _, e := range all {
		list = append(list, object{{"tag", e.Tag}, {"value", hex.EncodeToString(e.Value)}})
	}
	if list != nil {
		o.add(key, list)
	}
}

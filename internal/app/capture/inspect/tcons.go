package inspect

import (
	"encoding/binary"
	"errors"

	"github.com/perigee-hdl/perigee/model/checksum"
	"github.com/perigee-hdl/perigee/model/status"
	"github.com/perigee-hdl/perigee/model/tcons"
)

// tcons gives each check its own verdict, where tcons.Check stops at the first that fails.
func (r *report) tcons(b []byte) {
	const headerLen, guaranteedCheckAt, crcLen = 8, 19, 2
	p, err := tcons.Parse(b)
	whole := p.Service <= tcons.Scheduled && len(b) >= p.Service.Overhead()
	switch {
	case p.Service > tcons.Scheduled:
		r.problem("the TCONS service is undefined")
	case !whole:
		r.problem("the TCONS PDU ends within its headers or its CRC")
	case errors.Is(err, status.BadType):
		r.problem("the guaranteed type is undefined")
	case errors.Is(err, status.Truncated):
		r.problem("the TCONS PDU has less user data than its header calls for")
	case err != nil:
		r.problem("the TCONS PDU has more user data than its header calls for")
	}
	if len(b) < headerLen {
		return
	}
	o := object{{"dst", p.Destination}, {"src", p.Source}, {"ttl", p.TTL}, {"priority", p.Priority}, {"service", p.Service.String()}}
	o.add("header_check", r.judge("network header", checksum.Sum(b[:headerLen], 0) == 0xffff, false))
	if whole {
		o = append(o, object{{"dst_port", p.DestinationPort}, {"src_port", p.SourcePort}}...)
		if p.Service == tcons.Guaranteed {
			o = append(o, object{{"type", p.Type.String()}, {"seq", p.Seq}, {"som", p.SOM}, {"eom", p.EOM}}...)
			o.add("guaranteed_check", r.judge("guaranteed header", tcons.CRC8(b[headerLen:guaranteedCheckAt]) == b[guaranteedCheckAt], false))
		}
		o = append(o, object{{"len", p.Length}, {"length", len(p.Data)}}...)
	}
	if at := len(b) - crcLen; at >= headerLen {
		verdict := good
		if tcons.CRC16(b[:at]) != binary.BigEndian.Uint16(b[at:]) {
			verdict = bad
			r.problem("the CRC is wrong")
		}
		o.add("crc", verdict)
	}
	r.protocols.add("tcons", o)
}

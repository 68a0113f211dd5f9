package ipep

import (
	"github.com/perigee-hdl/perigee/model/scps"
	"github.com/perigee-hdl/perigee/model/status"
)

const (
	maxOptionData = 2 * 255
	maxOptionLen  = 254 // the longest even length
	noticeLen     = 4   // of the capability that announces Option Data
)

// Append adds the options to list, which holds a header's other options, and pads it to a
// multiple of four octets. Extended capabilities that do not fit in the header are returned in
// optionData, which goes at the start of the payload; o.HasOptionData and o.OptionData are not
// looked at. The error is status.BadRequest for a value that cannot be sent, or status.TooLong.
func (o *Options) Append(list []byte) (header, optionData []byte, err error) {
	header = list
	for _, option := range o.SNACKs {
		if len(option) < scps.ShortSNACKLen || option[0] != scps.KindSNACK || int(option[1]) != len(option) {
			return list, nil, status.BadRequest
		}
		header = append(header, option...)
	}
	if o.RecordBoundary {
		header = append(header, scps.KindRecordBoundary, scps.RecordBoundaryLen)
	}
	if o.Corruption {
		header = append(header, scps.KindCorruption, scps.CorruptionLen)
	}
	if o.HasCapabilities {
		header = o.Capabilities.Append(header)
	}
	all, err := o.encodeExtended()
	if err != nil {
		return list, nil, err
	}
	if whole := appendRuns(nil, all); len(header)+len(whole) <= scps.MaxOptions {
		header = append(header, whole...)
	} else {
		header, optionData = spill(header, all)
	}
	// Figure 20 pads with End of Option List, and then NOPs.
	for pad := uint8(scps.KindEOL); len(header)%4 != 0; pad = scps.KindNOP {
		header = append(header, pad)
	}
	if len(header) > scps.MaxOptions || len(optionData) > maxOptionData {
		return list, nil, status.TooLong
	}
	return header, optionData, nil
}

func (o *Options) encodeExtended() (all [][]byte, err error) {
	add := func(x scps.Extended, failed error) {
		var b []byte
		if failed == nil {
			b, failed = x.Append(nil)
		}
		all = append(all, b)
		if err == nil {
			err = failed
		}
	}
	if o.HasSession {
		add(o.Session.extended(), nil)
	}
	if o.Target.IsValid() {
		add(targetExtended(o.Target))
	}
	for _, v := range o.Vendors {
		add(v.extended())
	}
	for _, other := range o.Others {
		add(other.extended())
	}
	if err == nil && len(all) > 0 {
		// A lone capability of two octets would make an option of length 4, which 5.2.2 forbids.
		if !o.HasCapabilities || len(all) == 1 && len(all[0]) == 2 {
			err = status.BadRequest
		}
	}
	return all, err
}

// spill keeps in the header as many capabilities as leave room to announce the rest.
func spill(header []byte, all [][]byte) (_, optionData []byte) {
	kept, room := 0, scps.MaxOptions-len(header)-2-noticeLen
	for ; kept < len(all) && len(all[kept]) <= room; kept++ {
		room -= len(all[kept])
	}
	rest := all[kept:]
	if kept > 0 && len(rest) == 1 && len(rest[0]) == 2 {
		kept--
	}
	optionData = appendRuns(nil, all[kept:])
	notice, _ := capability(TypeOptionData, []byte{uint8(len(optionData) / 2), 0}).Append(nil)
	return appendRuns(header, append(all[:kept:kept], notice)), optionData
}

// appendRuns gathers capabilities into as few Capabilities options as will hold them.
func appendRuns(dst []byte, all [][]byte) []byte {
	for len(all) > 0 {
		n, length := 0, 2
		for ; n < len(all) && length+len(all[n]) <= maxOptionLen; n++ {
			length += len(all[n])
		}
		if n == len(all)-1 && len(all[n]) == 2 { // not to be left alone
			n--
			length -= len(all[n])
		}
		dst = append(dst, scps.KindCapabilities, uint8(length))
		for _, b := range all[:n] {
			dst = append(dst, b...)
		}
		all = all[n:]
	}
	return dst
}

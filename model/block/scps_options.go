package block

import (
	"bytes"
	"errors"

	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/ipep"
	"github.com/perigee-hdl/perigee/model/scps"
	"github.com/perigee-hdl/perigee/model/status"
)

var optionsRecord = Layout{
	{
		Name: "present", Title: "presence", Octets: 1, Form: FormBits,
		Bits: []string{"Capabilities", "RB", "Corruption", "Session", "Target", "OptionData"},
	},
	{
		Name: "capabilities", Title: "Capabilities bits", Octets: 1, Form: FormBits,
		Bits: []string{"BETS", "SN1", "SN2", "Com", "NLTs"},
	},
	number("id", "connection ID", 1),
	number("snacks", "number of SNACKs", 1),
	number("hole-offset", "first SNACK's offset", 2),
	number("hole-size", "first SNACK's size", 2),
	number("vector-length", "first SNACK's bit-vector length", 1),
	number("service-tag", "Service Tag", 1),
	number("session", "Session ID", 2),
	number("option-data", "Option Data length", 2),
	number("target-port", "target port", 2),
	{Name: "target-address", Title: "target address", Octets: 4, Form: FormAddress},
	number("vendors", "number of Vendor IDs", 1),
	number("others", "number of other capabilities", 1),
	number("vendor", "first Vendor ID", 2),
	number("other-space", "first other capability's space", 2),
	number("other-type", "first other capability's type", 2),
	octets("padding", "padding", 4),
}

// SCPSOptions is the block scps-options. Its response is an ipep.Record.
var SCPSOptions = &Block{
	Name: "scps-options", ID: 12, Widths: only64,
	Summary: "Reads a TCP header's SCPS-TP and I-PEP options",
	Ops: []Op{{
		Name: "parse", Code: OpParse,
		Request:  Layout{rest("segment", "a TCP header, and any of its payload", FormTCPSegment)},
		Response: optionsRecord,
		Statuses: []status.Status{status.OK, status.BadOptions, status.MalformedTransport, status.Truncated},
		agrees:   by(recordSuitsSegment),
	}},
	start:   startOptions,
	largest: largestSYN,
}

// largestSYN returns the SYN of I-PEP's figure 20, with as much data as fits.
func largestSYN() []Request {
	const (
		header     = "\x9c\x40\x00\x50\x00\x00\x00\x01\x00\x00\x00\x00\xb0\x02\xff\xff\x00\x00\x00\x00"
		options    = "\x14\x04\x70\x05\x14\x12\x64\x31\xcc\x47\x11\x00\x64\x38\xff\x44\x02\x01\x64\x25\x0f\x00\x00\x01"
		optionData = "\x14\x1e\x64\xe8\xff\x44\x09the really cool option\x00"
		syn        = header + options + optionData
	)
	return []Request{{Data: append([]byte(syn), pattern(ip.MaxPacket-len(syn))...)}}
}

func startOptions(Params) process {
	var o ipep.Options
	return func(dst []byte, r Request) ([]byte, status.Status) {
		s := status.OK
		if err := o.Parse(r.Data); err != nil {
			var failed status.Status
			errors.As(err, &failed)
			s = failed
		}
		return o.Record().Append(dst), s
	}
}

// recordSuitsSegment refuses a record with octets that no field accounts for, or one that
// would send a caller past the end of its segment.
func recordSuitsSegment(r Request, response []byte, s status.Status) bool {
	var record ipep.Record
	var header scps.TCP
	if record.Parse(response) != nil || header.Parse(r.Data) != nil {
		return false
	}
	if s == status.BadOptions {
		return [ipep.RecordLen]byte(response) == [ipep.RecordLen]byte{}
	}
	var again [ipep.RecordLen]byte
	withinSegment := header.Len()+int(record.OptionData) <= len(r.Data)
	return withinSegment && bytes.Equal(record.Append(again[:0]), response)
}

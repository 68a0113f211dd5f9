package block

import (
	"bytes"

	"github.com/perigee-hdl/perigee/model/checksum"
	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/scps"
	"github.com/perigee-hdl/perigee/model/status"
)

// The operations of ip-checksum.
const (
	OpVerify = 0
	OpFill   = 1
)

var wholePacket = Layout{rest("packet", "one IP packet", FormIPPacket)}

// IPChecksum is the block ip-checksum.
var IPChecksum = &Block{
	Name: "ip-checksum", ID: 1, Widths: from64Up,
	Summary: "Verifies or fills an IP packet's checksums",
	Ops: []Op{{
		Name: "verify", Code: OpVerify, Flags: []Flag{mitre},
		Request: wholePacket,
		Statuses: []status.Status{
			status.OK, status.Fragment, status.ExtensionHeader, status.OtherProtocol, status.NoChecksum,
			status.MalformedIP, status.MalformedTransport, status.BadIPChecksum, status.BadChecksum,
		},
	}, {
		Name: "fill", Code: OpFill, Flags: []Flag{mitre},
		Request:  wholePacket,
		Response: wholePacket,
		Statuses: []status.Status{
			status.OK, status.Fragment, status.ExtensionHeader, status.OtherProtocol,
			status.TooLong, status.MalformedIP, status.MalformedTransport,
		},
		agrees: by(onlyChecksumsDiffer),
	}},
	start: stateless(verifyOrFill),
	largest: func() []Request {
		return []Request{{Op: OpFill, Data: examplePacket(ip.MaxStored)}}
	},
}

func verifyOrFill(dst []byte, r Request) ([]byte, status.Status) {
	mitre := r.Flags&FlagMITRE != 0
	if r.Op == OpVerify {
		return dst, checksum.Verify(r.Data, mitre)
	}
	if len(r.Data) > ip.MaxStored {
		return dst, status.TooLong
	}
	out := append(dst, r.Data...)
	return out, checksum.Fill(out[len(dst):], mitre)
}

const (
	checksumLen    = 2
	ipv4ChecksumAt = 10
	tcpChecksumAt  = 16
	udpChecksumAt  = 6
	noChecksum     = -1
)

func onlyChecksumsDiffer(r Request, response []byte, s status.Status) bool {
	p, err := ip.Parse(r.Data)
	if err != nil || len(response) != len(p) {
		return false
	}
	inHeader, inPayload := noChecksum, noChecksum
	if !p.IsV6() {
		inHeader = ipv4ChecksumAt
	}
	if s == status.OK {
		inPayload = transportChecksumAt(p)
	}
	end := p.HeaderLen()
	return equalButForChecksum(p[:end], response[:end], inHeader) && equalButForChecksum(p[end:], response[end:], inPayload)
}

func transportChecksumAt(p ip.Packet) int {
	var header scps.Compressed
	switch {
	case p.Protocol() == ip.TCP:
		return tcpChecksumAt
	case p.Protocol() == ip.UDP:
		return udpChecksumAt
	case p.Protocol() == ip.Compressed && header.Parse(p.Payload()) == nil:
		return header.Len() - checksumLen
	}
	return noChecksum
}

// equalButForChecksum compares octets of one length.
func equalButForChecksum(a, b []byte, at int) bool {
	if at == noChecksum {
		return bytes.Equal(a, b)
	}
	after := at + checksumLen
	return after <= len(a) && bytes.Equal(a[:at], b[:at]) && bytes.Equal(a[after:], b[after:])
}

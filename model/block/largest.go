package block

import (
	"github.com/perigee-hdl/perigee/model/checksum"
	"github.com/perigee-hdl/perigee/model/compress"
	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/scps"
)

// Largest returns requests that succeed in order after a reset, the last of which is as
// long as the block takes. It returns none if all the block's requests are short.
func (b *Block) Largest() []Request {
	if b.largest == nil {
		return nil
	}
	return b.largest()
}

// pattern returns n octets that do not repeat within a packet's length.
func pattern(n int) []byte {
	b := make([]byte, n)
	for i := range b {
		b[i] = byte(i + i>>8)
	}
	return b
}

// largestOfAnyOctets serves a block whose operation 0 takes any octets.
func largestOfAnyOctets() []Request { return []Request{{Data: pattern(ip.MaxPacket)}} }

var exampleConnection = compress.Context{SrcPort: 40000, DstPort: 5001, ID: 7}

// examplePacket returns an IPv4 packet of exampleConnection, of that length.
func examplePacket(length int) []byte {
	const (
		versionAndLength = 0x45
		dontFragment     = 0x40
		ttl              = 64
	)
	p := []byte{
		versionAndLength, 0, byte(length >> 8), byte(length),
		0, 0, dontFragment, 0,
		ttl, ip.TCP, 0, 0,
		192, 0, 2, 1,
		192, 0, 2, 2,
	}
	header := scps.TCP{SrcPort: exampleConnection.SrcPort, DstPort: exampleConnection.DstPort, Flags: scps.ACK}
	p = header.Append(p)
	p = append(p, pattern(length-len(p))...)
	_ = checksum.Fill(p, false) // it cannot fail on whole TCP
	return p
}

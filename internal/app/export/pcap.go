package export

import (
	"encoding/binary"
	"fmt"
	"io"
	"slices"

	"github.com/perigee-hdl/perigee/internal/app/capture"
	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/vectors"
)

// Linux's cooked link header has a direction, and an address with room for tuser.
const (
	linkCooked = 113
	cookedLen  = 16
	incoming   = 0
	outgoing   = 4
	noHardware = 0xfffe

	typeIPv4   = 0x0800
	typeIPv6   = 0x86dd
	typeOpaque = 0x88b5 // IEEE 802's local experimental EtherType
)

// takesPacket reports whether an operation's request, and so any response, is an IP packet.
func takesPacket(op block.Op) bool {
	return len(op.Request) == 1 && op.Request[0].Form == block.FormIPPacket
}

// TakesPackets reports whether Wireshark can dissect any of a block's requests.
func TakesPackets(b *block.Block) bool { return slices.ContainsFunc(b.Ops, takesPacket) }

// PcapNamed returns Pcap, packing what it writes if the file's name asks for that.
// It refuses a name that asks for anything else.
func PcapNamed(name string) (func(io.Writer, vectors.Suite) (int, error), error) {
	output, err := capture.ParseOutput(name)
	if err != nil || output.Format == capture.Pcapng {
		return nil, fmt.Errorf("%s: the extension is not one that is written; use .pcap, and then .gz, .zst or .lz4 if wanted", name)
	}
	return func(w io.Writer, s vectors.Suite) (int, error) {
		packer, err := output.Pack(w)
		if err != nil {
			return 0, err
		}
		n, err := Pcap(packer, s)
		if err != nil {
			return n, err
		}
		return n, packer.Close()
	}, nil
}

// Pcap writes a frame for each request and for each response that has octets, and
// returns the count of vectors. A frame's time in seconds is its vector's number.
func Pcap(w io.Writer, s vectors.Suite) (int, error) {
	const magic, version, snapLength = 0xa1b2c3d4, 4<<16 | 2, 262144
	b := littleEndian(nil, magic, version, 0, 0, snapLength, linkCooked)
	return each(s, func(number int, v vectors.Vector) error {
		op, _ := s.Block.Op(v.Request.Op)
		isPacket := takesPacket(op)
		b = appendFrame(b, number, &v, incoming, isPacket, v.Request.Data)
		if len(v.Response) > 0 {
			b = appendFrame(b, number, &v, outgoing, isPacket, v.Response)
		}
		_, err := w.Write(b)
		b = b[:0]
		return err
	})
}

func appendFrame(b []byte, number int, v *vectors.Vector, direction uint8, isPacket bool, data []byte) []byte {
	var microseconds, reset uint8
	if direction == outgoing {
		microseconds = 1
	}
	if v.Reset {
		reset = 1
	}
	length := uint32(cookedLen + len(data))
	b = littleEndian(b, uint32(number), uint32(microseconds), length, length)
	b = append(b, 0, direction, noHardware>>8, noHardware&0xff, 0, 8)
	b = append(binary.BigEndian.AppendUint32(b, v.Request.User()), uint8(v.Status), reset, 0, 0)
	return append(binary.BigEndian.AppendUint16(b, etherType(isPacket, data)), data...)
}

func etherType(isPacket bool, data []byte) uint16 {
	switch {
	case !isPacket || len(data) == 0:
		return typeOpaque
	case data[0]>>4 == 6:
		return typeIPv6
	}
	return typeIPv4
}

func littleEndian(b []byte, words ...uint32) []byte {
	for _, word := range words {
		b = binary.LittleEndian.AppendUint32(b, word)
	}
	return b
}

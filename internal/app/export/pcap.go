package export

import (
	"encoding/binary"
	"fmt"
	"io"
	"slices"
	"time"

	"github.com/perigee-hdl/perigee/internal/app/capture"
	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/vectors"
)

// Linux's cooked link header has a direction, and an address with room for tuser.
const (
	incoming   = 0
	outgoing   = 4
	noHardware = 0xfffe
	addressLen = 8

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
	file := capture.NewFrameWriter(w, capture.LinkCooked, time.Microsecond)
	var frame []byte
	return each(s, func(number int, v vectors.Vector) error {
		op, _ := s.Block.Op(v.Request.Op)
		isPacket := takesPacket(op)
		at := time.Duration(number) * time.Second
		frame = appendFrame(frame[:0], &v, incoming, isPacket, v.Request.Data)
		if err := file.Write(at, frame); err != nil {
			return err
		}
		if len(v.Response) == 0 {
			return nil
		}
		frame = appendFrame(frame[:0], &v, outgoing, isPacket, v.Response)
		return file.Write(at+time.Microsecond, frame)
	})
}

func appendFrame(b []byte, v *vectors.Vector, direction uint16, isPacket bool, data []byte) []byte {
	var reset uint8
	if v.Reset {
		reset = 1
	}
	b = binary.BigEndian.AppendUint16(b, direction)
	b = binary.BigEndian.AppendUint16(b, noHardware)
	b = binary.BigEndian.AppendUint16(b, addressLen)
	b = binary.BigEndian.AppendUint32(b, v.Request.User())
	b = append(b, uint8(v.Status), reset, 0, 0)
	b = binary.BigEndian.AppendUint16(b, etherType(isPacket, data))
	return append(b, data...)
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

package linksim

import (
	"encoding/binary"
	"fmt"
	"io"
	"time"

	"github.com/perigee-hdl/perigee/model/checksum"
	"github.com/perigee-hdl/perigee/model/ip"
)

// Capture writes frames as a pcap file of IP packets, stamped with the virtual time. Its Add
// is a Link's Tap.
type Capture struct {
	out  io.Writer
	port uint16
	err  error
}

// NewCapture starts a capture. Each frame goes in a UDP datagram from and to the port, between
// 192.0.2.1 and 192.0.2.2. A port of zero says that the frames are IP packets already.
func NewCapture(out io.Writer, port uint16) *Capture {
	const nanosecondMagic, version, snapLength, linkRaw = 0xa1b23c4d, 4<<16 | 2, 262144, 101
	c := &Capture{out: out, port: port}
	c.write(nil, nanosecondMagic, version, 0, 0, snapLength, linkRaw)
	return c
}

// Add writes a frame, unless there has been an error.
func (c *Capture) Add(f Frame) {
	packet := f.Data
	if c.port != 0 && c.err == nil {
		packet, c.err = inUDP(f, c.port)
	}
	c.write(packet, uint32(f.Time/time.Second), uint32(f.Time%time.Second), uint32(len(packet)), uint32(len(packet)))
}

// Err returns the first error.
func (c *Capture) Err() error { return c.err }

func (c *Capture) write(packet []byte, header ...uint32) {
	var b []byte
	for _, word := range header {
		b = binary.LittleEndian.AppendUint32(b, word)
	}
	if c.err == nil {
		_, c.err = c.out.Write(append(b, packet...))
	}
}

func inUDP(f Frame, port uint16) ([]byte, error) {
	const ipLen, udpLen = 20, 8
	length := ipLen + udpLen + len(f.Data)
	if length > ip.MaxPacket {
		return nil, fmt.Errorf("a frame of %d octets does not fit in a UDP datagram", len(f.Data))
	}
	p := []byte{0x45, 0, byte(length >> 8), byte(length), 0, 0, 0x40, 0, 64, ip.UDP, 0, 0, 192, 0, 2, byte(1 + f.From), 192, 0, 2, byte(2 - f.From)}
	for _, field := range []uint16{port, port, uint16(length - ipLen), 0} {
		p = binary.BigEndian.AppendUint16(p, field)
	}
	p = append(p, f.Data...)
	if s := checksum.Fill(p, false); s.IsError() {
		return nil, s
	}
	return p, nil
}

// Package linksimtest lets tests show the traffic of a simulated link to other tools.
package linksimtest

import (
	"encoding/binary"
	"fmt"
	"io"
	"time"

	"github.com/perigee-hdl/perigee/internal/app/capture"
	"github.com/perigee-hdl/perigee/internal/app/linksim"
	"github.com/perigee-hdl/perigee/model/checksum"
	"github.com/perigee-hdl/perigee/model/ip"
)

// Capture writes frames as a pcap file of IP packets, stamped with the virtual time. Its Add
// is a Link's Tap.
type Capture struct {
	file *capture.FrameWriter
	port uint16
	err  error
}

// NewCapture starts a capture. Each frame goes in a UDP datagram from and to the port, between
// 192.0.2.1 and 192.0.2.2.
func NewCapture(out io.Writer, port uint16) *Capture {
	return &Capture{file: capture.NewFrameWriter(out, capture.LinkRaw, time.Nanosecond), port: port}
}

// Add writes a frame, unless there has been an error.
func (c *Capture) Add(f linksim.Frame) {
	if c.err == nil {
		c.err = c.write(f)
	}
}

// Err returns the first error.
func (c *Capture) Err() error { return c.err }

func (c *Capture) write(f linksim.Frame) error {
	packet, err := inUDP(f, c.port)
	if err != nil {
		return err
	}
	return c.file.Write(f.Time, packet)
}

func inUDP(f linksim.Frame, port uint16) ([]byte, error) {
	const (
		ipLen, udpLen    = 20, 8
		versionAndLength = 0x45
		dontFragment     = 0x40
		ttl              = 64
	)
	length := ipLen + udpLen + len(f.Data)
	if length > ip.MaxPacket {
		return nil, fmt.Errorf("a frame of %d octets does not fit in a UDP datagram", len(f.Data))
	}
	p := []byte{
		versionAndLength, 0, byte(length >> 8), byte(length),
		0, 0, dontFragment, 0,
		ttl, ip.UDP, 0, 0,
		192, 0, 2, byte(1 + f.From),
		192, 0, 2, byte(2 - f.From),
	}
	for _, field := range []uint16{port, port, uint16(length - ipLen), 0} {
		p = binary.BigEndian.AppendUint16(p, field)
	}
	p = append(p, f.Data...)
	filled := checksum.Fill(p, false)
	if filled.IsError() {
		return nil, filled
	}
	return p, nil
}

package explain

import (
	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/scps"
	"github.com/perigee-hdl/perigee/model/status"
)

// packet does not use the model's parsers, which refuse a header with a wrong
// length: the very thing that needs a name here.
func (c *cutter) packet() {
	p := ip.Packet(c.rest)
	switch {
	case len(p) >= 20 && p[0]>>4 == 4:
		c.ipv4(p.HeaderLen())
	case len(p) >= 40 && p.IsV6():
		c.ipv6()
	default:
		return
	}
	if p.Transport() == status.OK {
		switch p.Protocol() {
		case ip.TCP:
			c.tcp()
		case ip.UDP:
			c.udp()
		case ip.Compressed:
			c.compressed()
		}
	}
	c.takeRest("payload")
}

func (c *cutter) ipv4(headerLen int) {
	c.take("IPv4 version and header length", 1, hexadecimal)
	c.take("IPv4 DSCP and ECN", 1, hexadecimal)
	c.take("IPv4 total length", 2, number)
	c.take("IPv4 identification", 2, hexadecimal)
	c.take("IPv4 flags and fragment offset", 2, hexadecimal)
	c.take("IPv4 time to live", 1, number)
	c.take("IPv4 protocol", 1, number)
	c.take("IPv4 header checksum", 2, hexadecimal)
	c.take("IPv4 source", 4, address)
	c.take("IPv4 destination", 4, address)
	c.take("IPv4 options", headerLen-20, hexadecimal)
}

func (c *cutter) ipv6() {
	c.take("IPv6 version, class and flow label", 4, hexadecimal)
	c.take("IPv6 payload length", 2, number)
	c.take("IPv6 next header", 1, number)
	c.take("IPv6 hop limit", 1, number)
	c.take("IPv6 source", 16, address)
	c.take("IPv6 destination", 16, address)
}

func (c *cutter) udp() {
	c.take("UDP source port", 2, number)
	c.take("UDP destination port", 2, number)
	c.take("UDP length", 2, number)
	c.take("UDP checksum", 2, hexadecimal)
}

// peek returns the next octet, or zero at the end.
func (c *cutter) peek() int { return int(bigEndian(c.rest[:min(1, len(c.rest))])) }

func (c *cutter) tcp() {
	c.take("TCP source port", 2, number)
	c.take("TCP destination port", 2, number)
	c.take("TCP sequence number", 4, number)
	c.take("TCP ACK number", 4, number)
	headerLen := (c.peek() >> 4) * 4
	c.take("TCP data offset and reserved bits", 1, hexadecimal)
	c.take("TCP flags", 1, bits("CWR ECE URG ACK PSH RST SYN FIN"))
	c.take("TCP window", 2, number)
	c.take("TCP checksum", 2, hexadecimal)
	c.take("TCP urgent pointer", 2, number)
	c.take("TCP options", headerLen-scps.TCPHeaderLen, hexadecimal)
}

// optional lists the fixed-size fields of a compressed header (SCPS-TP 3.6.2).
var optional = []struct {
	bit    uint64
	name   string
	length int
}{
	{scps.BitURG, "urgent pointer", 2},
	{scps.BitA, "window", 2},
	{scps.BitA, "ACK number", 4},
	{scps.BitS, "sequence number", 4},
	{scps.BitSNACK, "SNACK hole offset", 2},
	{scps.BitSNACK, "SNACK hole size", 2},
	{scps.BitTS1, "timestamp", 4},
	{scps.BitTS2, "timestamp echo", 4},
}

func (c *cutter) compressed() {
	c.take("compressed connection ID", 1, number)
	present, length := uint64(c.peek())<<8, 1
	if present&scps.BitMore != 0 && len(c.rest) > 1 {
		present, length = bigEndian(c.rest[:2]), 2
	}
	c.take("compressed bit-vector", length, bits("More TS1 TS2 RB SNACK Push S A Opts Pad URG AckR ECE RST CWR FIN"))
	for _, f := range optional {
		if present&f.bit != 0 {
			c.take("compressed "+f.name, f.length, number)
		}
	}
	if present&scps.BitOpts != 0 {
		n := c.peek()
		c.take("compressed options length", 1, number)
		c.take("compressed options", n, hexadecimal)
	}
	if present&scps.BitPad != 0 {
		c.take("compressed pad", 1, hexadecimal)
	}
	c.take("compressed checksum", 2, hexadecimal)
}

// Package compress implements SCPS-TP header compression (SCPS-TP 3.6, I-PEP
// 5.1.3) on whole IPv4 and IPv6 packets.
package compress

import (
	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/scps"
)

// Dialect is one of the three readings of the standard that are in use.
type Dialect uint8

const (
	// CCSDS is the standard as written.
	CCSDS Dialect = iota
	// IPEP differs only in sending the connection ID that the peer announced.
	IPEP
	// MITRE is how the reference implementation behaves: protocol 6 in the
	// pseudo-header, no SNACK, ECE or CWR bit, and AckR inverted.
	MITRE
)

// String returns the dialect's name on the command line.
func (d Dialect) String() string {
	switch d {
	case CCSDS:
		return "ccsds"
	case IPEP:
		return "ipep"
	case MITRE:
		return "mitre"
	}
	return "unknown"
}

// pseudo returns the protocol number in a compressed segment's pseudo-header.
func (d Dialect) pseudo() uint8 {
	if d == MITRE {
		return ip.TCP
	}
	return ip.Compressed
}

// Mode holds the choices that apply to one packet.
type Mode struct {
	Dialect Dialect
	// Stateless selects the policy that sends the sequence number, ACK number
	// and window in every header. Otherwise the policy is minimal.
	Stateless bool
	// Strict makes the MITRE decompressor accept only protocol 6 in the
	// pseudo-header. To accept 105 too, hardware has to hold the whole packet,
	// so packets longer than ip.MaxStored are always treated strictly.
	Strict bool
}

// Context is the state of one direction of a connection, at either end.
type Context struct {
	SrcPort, DstPort uint16
	// The fields of the last good segment, compressed or not.
	Seq, Ack uint32
	Window   uint16
	// ID is the connection ID that this direction's compressed headers carry.
	ID uint8
	// Primed is set once the compressor has sent a good compressed header.
	Primed bool
}

func (c *Context) owns(h *scps.TCP) bool { return h.SrcPort == c.SrcPort && h.DstPort == c.DstPort }

func (c *Context) remember(h *scps.TCP) { c.Seq, c.Ack, c.Window = h.Seq, h.Ack, h.Window }

// Negotiate returns the connection ID in the compressed headers that one end
// sends, given the Capabilities options of its SYN and of its peer's (SCPS-TP
// table 3-1, note 2). ok is false if that end may not send any.
func Negotiate(d Dialect, sender, peer scps.Capabilities) (id uint8, ok bool) {
	id = sender.ID
	if d == IPEP {
		id = peer.ID
	}
	if sender.ID == 0 || id == 0 || peer.Bits&scps.CapCompress == 0 {
		return 0, false
	}
	return id, true
}

// flagBits pairs the TCP flags that the bit-vector carries as they are.
var flagBits = [...]struct {
	flag uint8
	bit  uint16
}{
	{scps.PSH, scps.BitPush}, {scps.URG, scps.BitURG}, {scps.ECE, scps.BitECE},
	{scps.RST, scps.BitRST}, {scps.CWR, scps.BitCWR}, {scps.FIN, scps.BitFIN},
}

package liveness

import (
	"encoding/binary"
	"net/netip"

	"github.com/perigee-hdl/perigee/model/checksum"
	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/scps"
)

// A probe is a SYN to a peer's I-PEP port, which any TCP answers, if only with a reset. It has no
// options and no window. No real request is like that, and address translation changes neither.
// Probes are made here and not by the endpoint, so that they take no connection and no count.

// probePort is below those that the endpoint dials from.
const probePort = 1023

// farewellWindow tells a farewell from a probe. A gateway that is stopping sends one, since its
// open connections would go on showing life while it refuses new ones.
const farewellWindow = 1

const (
	hopLimit      = 64
	ipv4HeaderLen = 20
	ipv4First     = 0x45 // the version, and the header's length
	ipv6First     = 0x60
	dontFragment  = 0x4000
)

// Probe returns an IP packet that asks a peer for a sign of life.
func Probe(from netip.Addr, to netip.AddrPort, seq uint32) []byte {
	return packet(from, to.Addr(), scps.TCP{SrcPort: probePort, DstPort: to.Port(), Seq: seq, Flags: scps.SYN})
}

// Farewell returns an IP packet that tells a peer to send no new connections.
func Farewell(from netip.Addr, to netip.AddrPort, seq uint32) []byte {
	return packet(from, to.Addr(), scps.TCP{SrcPort: probePort, DstPort: to.Port(), Seq: seq, Flags: scps.SYN, Window: farewellWindow})
}

// IsFarewell says whether a segment is a farewell.
func IsFarewell(h *scps.TCP) bool { return isBareSYN(h) && h.Window == farewellWindow }

func isBareSYN(h *scps.TCP) bool { return h.Flags == scps.SYN && len(h.Options) == 0 }

// IsProbe says whether a segment is a probe.
func IsProbe(h *scps.TCP) bool { return isBareSYN(h) && h.Window == 0 }

// Answer returns the reset that answers a probe which came from one address to another.
func Answer(from, to netip.Addr, probe *scps.TCP) []byte {
	return packet(to, from, scps.TCP{SrcPort: probe.DstPort, DstPort: probe.SrcPort, Ack: probe.Seq + 1, Flags: scps.RST | scps.ACK})
}

// IsAnswer says whether a segment answers the probe with that sequence number.
func IsAnswer(h *scps.TCP, seq uint32) bool {
	return h.DstPort == probePort && h.Flags&scps.ACK != 0 && h.Ack == seq+1
}

func packet(from, to netip.Addr, h scps.TCP) []byte {
	var p []byte
	if from.Is4() {
		p = append(p, ipv4First, 0)
		p = binary.BigEndian.AppendUint16(p, uint16(ipv4HeaderLen+h.Len()))
		p = append(p, 0, 0) // no identification (RFC 6864)
		p = binary.BigEndian.AppendUint16(p, dontFragment)
		p = append(p, hopLimit, ip.TCP, 0, 0)
	} else {
		p = append(p, ipv6First, 0, 0, 0)
		p = binary.BigEndian.AppendUint16(p, uint16(h.Len()))
		p = append(p, ip.TCP, hopLimit)
	}
	p = append(p, from.AsSlice()...)
	p = append(p, to.AsSlice()...)
	p = h.Append(p)
	_ = checksum.Fill(p, false) // the packet is well formed
	return p
}

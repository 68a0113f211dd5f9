//go:build linux && netlab

package tcpinterop

import (
	"slices"
	"sync/atomic"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"

	"github.com/perigee-hdl/perigee/model/scps"
)

// wire counts kinds of segment in one direction. It reads them with gopacket, so as not to
// share a mistake with the endpoint.
type wire struct {
	capabilities, scpsOptions atomic.Int64 // on a SYN, and after it
	sacks, stamps             atomic.Int64
	ecnCapable, echoes, cuts  atomic.Int64 // the IP field, ECE and CWR
	zeroWindows               atomic.Int64
	probes                    atomic.Int64 // at most one octet, which has been sent before

	next uint32 // after the highest sequence number sent
}

func (w *wire) see(packet []byte) {
	first, ecn := layers.LayerTypeIPv4, packet[1]&3
	if packet[0]>>4 == 6 {
		first, ecn = layers.LayerTypeIPv6, packet[1]>>4&3
	}
	tcp, ok := gopacket.NewPacket(packet, first, gopacket.NoCopy).TransportLayer().(*layers.TCP)
	if !ok || tcp.RST {
		return
	}
	count := func(n *atomic.Int64, happened bool) {
		if happened {
			n.Add(1)
		}
	}
	has := func(kinds ...layers.TCPOptionKind) bool {
		return slices.ContainsFunc(tcp.Options, func(o layers.TCPOption) bool { return slices.Contains(kinds, o.OptionType) })
	}
	if tcp.SYN {
		count(&w.capabilities, has(scps.KindCapabilities))
		w.next = tcp.Seq + 1
		return
	}
	count(&w.scpsOptions, has(scps.KindCapabilities, scps.KindSNACK, scps.KindRecordBoundary, scps.KindCorruption))
	count(&w.sacks, has(layers.TCPOptionKindSACK))
	count(&w.stamps, has(layers.TCPOptionKindTimestamps))
	count(&w.ecnCapable, ecn != 0)
	count(&w.echoes, tcp.ECE)
	count(&w.cuts, tcp.CWR)
	count(&w.zeroWindows, tcp.Window == 0)
	count(&w.probes, len(tcp.Payload) <= 1 && tcp.Seq == w.next-1)
	if end := tcp.Seq + uint32(len(tcp.Payload)); int32(end-w.next) > 0 {
		w.next = end
	}
}

package meaning

import (
	"bytes"
	"errors"
	"fmt"
	"math/bits"
	"slices"

	"github.com/perigee-hdl/perigee/model/checksum"
	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/scps"
)

// The octets of an IP header that compression rewrites.
var (
	rewrittenV4 = []int{2, 3, 9, 10, 11} // Total Length, Protocol, Header Checksum
	rewrittenV6 = []int{4, 5, 6}         // Payload Length, Next Header
)

// checkEnvelope wants the request's IP header around a compressed segment.
func checkEnvelope(request ip.Packet, response []byte) (ip.Packet, error) {
	packet, err := ip.Parse(response)
	switch {
	case err != nil:
		return nil, fmt.Errorf("the response's length is %d, and it does not start with an IP header that says so", len(response))
	case packet.Protocol() == ip.TCP:
		return nil, errors.New("the packet was changed, but its IP protocol is still TCP")
	case packet.Protocol() != ip.Compressed:
		return nil, fmt.Errorf("the IP protocol is %d, expected %d", packet.Protocol(), ip.Compressed)
	}
	rewritten := rewrittenV4
	if request.IsV6() {
		rewritten = rewrittenV6
	}
	// The first octet gives the header's length, so both have one length if the loop goes on.
	for at, want := range request[:request.HeaderLen()] {
		if packet[at] != want && !slices.Contains(rewritten, at) {
			return nil, fmt.Errorf("octet %d of the IP header is 0x%02x, expected 0x%02x", at, packet[at], want)
		}
	}
	return packet, nil
}

func checkData(want, got []byte) error {
	if len(got) != len(want) {
		return fmt.Errorf("the user data's length is %d, expected %d", len(got), len(want))
	}
	for at := range want {
		if got[at] != want[at] {
			return fmt.Errorf("octet %d of the user data is 0x%02x, expected 0x%02x", at, got[at], want[at])
		}
	}
	return nil
}

// checkSums wants a good packet to stay good, and a damaged one to stay damaged.
func checkSums(s *segment, h *scps.Compressed, packet ip.Packet) error {
	protocol, source := uint8(ip.Compressed), "SCPS-TP 3.6.2.13.2"
	if s.mitre {
		protocol, source = ip.TCP, "the dialect mitre"
	}
	goodHeader := checksum.HeaderValid(packet)
	goodSegment := checksum.SegmentValid(packet, protocol)
	if h.Len()%2 == 1 && !s.mitre {
		goodSegment = goodSegment || checksum.SegmentValid(withChecksumSwapped(h, packet), protocol)
	}
	switch {
	case s.damaged && goodHeader && goodSegment:
		return errors.New("the packet came with a wrong checksum, but left with good ones, so the damage is hidden")
	case s.damaged:
		return nil
	case !goodHeader:
		return errors.New("the IPv4 header checksum is wrong")
	case !goodSegment:
		return fmt.Errorf("the checksum 0x%04x is wrong, with protocol %d in the pseudo-header (%s)", h.Checksum, protocol, source)
	}
	return nil
}

// withChecksumSwapped serves a header of odd length, whose checksum lies across two words.
// 3.6.2.13.2 stores the value as it is. MITRE's receiver, like Perigee's, sums the header
// as it lies, and so needs the two octets the other way round.
func withChecksumSwapped(h *scps.Compressed, packet ip.Packet) ip.Packet {
	swapped := *h
	swapped.Checksum = bits.ReverseBytes16(h.Checksum)
	ipHeader := bytes.Clone(packet[:packet.HeaderLen()])
	return append(swapped.Append(ipHeader), packet.Payload()[h.Len():]...)
}

package capture

import (
	"encoding/binary"
	"math/bits"
)

// Link types, from tcpdump's registry.
const (
	linkNull          = 0
	linkEthernet      = 1
	linkPPP           = 9
	linkRawDLT        = 12
	linkRawOpenBSD    = 14
	linkPPPSerial     = 50
	linkPPPoE         = 51
	linkRaw           = 101
	linkCisco         = 104
	linkLoop          = 108
	linkCiscoNetBSD   = 112
	linkSLL           = 113
	linkPPPD          = 166
	linkUSB           = 189
	linkPPPDirected   = 204
	linkCiscoDirected = 205
	linkMPLS          = 219
	linkUSBMapped     = 220
	linkIPv4          = 228
	linkIPv6          = 229
	linkNFLOG         = 239
	linkSLL2          = 276
)

// framing is what a frame's link headers say about the packet after them. Each of
// its methods reads one header, which starts at at, and goes on to the next.
type framing struct {
	frame   *Record
	at      int
	content Content // Whole if the headers lead to IP
	version uint8   // of IP, or zero if the headers do not say
	unread  label   // for UnknownLink and UnknownFraming

	// Where the length fields that count the packet are, or zero.
	llcLengthAt, pppoeLengthAt int
	inLLC                      bool // LLC within LLC is not followed

	// The header of NFLOG's payload attribute, if that holds the packet.
	attributeAt int
	swapped     bool // its byte order is not the file's
}

func (f *framing) read(r *Record) {
	f.frame = r
	switch link := r.source.link; link {
	case linkRaw, linkRawDLT, linkRawOpenBSD, linkIPv4, linkIPv6:
	case linkEthernet:
		f.ethernet()
	case linkSLL:
		f.cooked(cookedV1)
	case linkSLL2:
		f.cooked(cookedV2)
	case linkNull, linkLoop:
		f.loopback()
	case linkPPP, linkPPPSerial, linkPPPDirected:
		f.at = directionLen(link)
		f.serial()
	case linkPPPD:
		f.at = addressAndControlLen // pppd puts the direction in the address
		f.ppp()
	case linkCisco, linkCiscoNetBSD, linkCiscoDirected:
		f.at = directionLen(link)
		f.cisco()
	case linkPPPoE:
		f.pppoe()
	case linkMPLS:
		f.mpls()
	case linkNFLOG:
		f.nflog()
	default:
		f.content, f.unread = UnknownLink, label{&linkTypes, uint32(link)}
	}
}

// has reports whether the frame has n more octets, and otherwise says why not.
func (f *framing) has(n int) bool {
	if f.at+n > len(f.frame.Data) {
		f.content = f.frame.short()
		return false
	}
	return true
}

// take moves past n octets and returns them, or nil if the frame ends first.
func (f *framing) take(n int) []byte {
	if !f.has(n) {
		return nil
	}
	f.at += n
	return f.frame.Data[f.at-n : f.at]
}

// stop ends the reading at a protocol that is not followed.
func (f *framing) stop(in *registry, number uint32) {
	f.content, f.unread = UnknownFraming, label{in, number}
	if in.notIP(number) {
		f.content = NotIP
	}
}

// cookedLayout gives the length of a Linux cooked header and its fields' offsets.
type cookedLayout struct{ length, hardwareAt, protocolAt int }

var (
	cookedV1 = cookedLayout{length: 16, hardwareAt: 2, protocolAt: 14}
	cookedV2 = cookedLayout{length: 20, hardwareAt: 8, protocolAt: 0}
)

func (f *framing) cooked(layout cookedLayout) {
	const hardwareNetlink, protocolLLC = 824, 4
	h := f.take(layout.length)
	if h == nil {
		return
	}
	protocol := binary.BigEndian.Uint16(h[layout.protocolAt:])
	switch {
	case binary.BigEndian.Uint16(h[layout.hardwareAt:]) == hardwareNetlink:
		f.content = NotIP
	case protocol == protocolLLC:
		f.llc()
	case protocol <= maxLLCLength:
		f.stop(&linuxProtocols, uint32(protocol))
	default:
		f.etherType(protocol)
	}
}

func (f *framing) loopback() {
	const familyLen = 4
	h := f.take(familyLen)
	if h == nil {
		return
	}
	family := binary.BigEndian.Uint32(h) // in the byte order of the host that captured it
	family = min(family, bits.ReverseBytes32(family))
	switch family {
	case 2: // AF_INET
		f.version = 4
	case 10, 23, 24, 28, 30: // AF_INET6 on Linux, Windows, OpenBSD, FreeBSD and macOS
		f.version = 6
	default:
		f.stop(&addressFamilies, family)
	}
}

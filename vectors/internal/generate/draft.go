package generate

import (
	"math/bits"
	"slices"

	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/checksum"
	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/scps"
)

const (
	v4Len, v6Len = 20, 40
	udpLen       = 8

	// A frame's ip is the number of words of IPv4 options, or v6.
	v6      = 11
	ipForms = v6 + 1

	// Offsets in an IPv4 header.
	identification, fragmentField, ipField = 4, 6, 10

	// Offsets in a transport header.
	tcpOffsetAt, tcpFlagsAt, tcpChecksumAt = 12, 13, 16
	udpLengthAt, udpChecksumAt             = 4, 6
)

// The address families.
const (
	ipv4 = iota
	ipv6
	families
)

// frame is what goes around a transport header.
type frame struct {
	ip      int
	payload int
	total   int // if not zero, the packet's length, which then sets the payload's
}

func (e *episode) frame() frame {
	return frame{ip: pick(e, 0, 0, 0, v6, v6, e.below(v6)), payload: pick(e, 0, e.length(), e.length())}
}

// ipForm returns any value for a frame's ip.
func (e *episode) ipForm() int { return e.frame().ip }

// plainIP returns a frame's ip for a header of that family with no options.
func plainIP(family int) int { return onlyIf(family == ipv6, v6) }

// ipHeaderLen takes a frame's ip.
func ipHeaderLen(form int) int {
	if form == v6 {
		return v6Len
	}
	return v4Len + 4*form
}

func (e *episode) frameOf(family int) frame {
	f := e.frame()
	f.ip = [families]int{ipv4: f.ip % v6, ipv6: v6}[family]
	return f
}

// draft is a request that holds an IP packet whose checksums are still to be
// written. It remembers where its parts were, so that a field can be spoiled
// while the checksums stay good.
type draft struct {
	block.Request
	isV6                   bool
	protocol, pseudo       uint8
	transport, field, body int // the offsets of the header, its checksum and the user data

	ipError, transportError uint16 // added to the checksums
	noChecksum              bool   // UDP's zero
}

func (e *episode) draft(r block.Request, f frame, protocol uint8, header []byte, field int) *draft {
	f.ip = e.allowedIP(f.ip, len(header))
	d := &draft{Request: r, isV6: f.ip == v6, protocol: protocol, pseudo: protocol, transport: ipHeaderLen(f.ip)}
	d.field, d.body = d.transport+field, d.transport+len(header)
	if f.total != 0 {
		f.payload = max(f.total-d.body, 0)
	}
	f.payload = e.fitAfter(d.body, f.payload)
	d.Data = slices.Concat(e.data(d.transport), header, e.data(f.payload))
	if d.isV6 {
		d.Data[0] = 6<<4 | d.Data[0]&0x0f
	} else {
		const reservedAndDontFragment = 0xc000
		d.Data[0] = 4<<4 | byte(d.transport/4)
		be.PutUint16(d.Data[fragmentField:], be.Uint16(d.Data[fragmentField:])&reservedAndDontFragment)
	}
	d.setProtocol(e.allowedProtocol(protocol))
	d.setLength()
	return d
}

func (e *episode) tcpDraft(r block.Request, f frame, h scps.TCP) *draft {
	return e.draft(r, f, ip.TCP, h.Append(make([]byte, 0, h.Len())), tcpChecksumAt)
}

func (e *episode) udpDraft(r block.Request, f frame) *draft {
	d := e.draft(r, f, ip.UDP, e.data(udpLen), udpChecksumAt)
	d.setUDPLength()
	return d
}

// compressedDraft uses a pseudo-header that the request's flags accept.
func (e *episode) compressedDraft(r block.Request, f frame, h scps.Compressed) *draft {
	header := h.Append(make([]byte, 0, h.Len()))
	if h.Bits&scps.BitPad != 0 && e.oneIn(2) {
		header[len(header)-3] = e.octet()
	}
	d := e.draft(r, f, ip.Compressed, header, len(header)-2)
	onlyTCP := r.Op == block.OpFill || r.Flags&block.FlagStrict != 0 || len(d.Data) > ip.MaxStored
	if r.Flags&block.FlagMITRE != 0 && (onlyTCP || e.oneIn(2)) {
		d.pseudo = ip.TCP
	}
	return d
}

func (d *draft) segment() []byte { return d.Data[d.transport:] }

func (d *draft) addresses() (from, to int) {
	if d.isV6 {
		return 8, v6Len
	}
	return 12, v4Len
}

func (d *draft) setProtocol(protocol uint8) {
	if d.isV6 {
		d.Data[6] = protocol
	} else {
		d.Data[9] = protocol
	}
}

func (d *draft) lengthField() []byte {
	if d.isV6 {
		return d.Data[4:6]
	}
	return d.Data[2:4]
}

func (d *draft) setLength() {
	n := len(d.Data)
	if d.isV6 {
		n -= v6Len
	}
	be.PutUint16(d.lengthField(), uint16(n))
}

func (d *draft) setUDPLength() { be.PutUint16(d.segment()[udpLengthAt:], uint16(len(d.segment()))) }

// cut shortens the segment to at most n octets, in a packet that stays whole.
func (d *draft) cut(n int) {
	d.Data = d.Data[:min(len(d.Data), d.transport+n)]
	d.setLength()
}

func (d *draft) pseudoSum() uint16 {
	from, to := d.addresses()
	return checksum.Sum(d.Data[from:to], checksum.Add(uint16(d.pseudo), uint16(len(d.segment()))))
}

// seal writes the checksums, with the errors that the draft asks for.
func (d *draft) seal() {
	if !d.isV6 {
		be.PutUint16(d.Data[ipField:], 0)
		be.PutUint16(d.Data[ipField:], checksum.Add(^checksum.Sum(d.Data[:d.transport], 0), d.ipError))
	}
	if d.field+2 > len(d.Data) {
		return
	}
	be.PutUint16(d.Data[d.field:], 0)
	sum := checksum.Add(^checksum.Sum(d.segment(), d.pseudoSum()), d.transportError)
	switch {
	case d.noChecksum:
		sum = 0
	case d.protocol == ip.UDP && sum == 0:
		sum = 0xffff
	case d.field%2 == 1:
		sum = bits.ReverseBytes16(sum)
	}
	be.PutUint16(d.Data[d.field:], sum)
}

// steer changes the word at an even offset until measure gives want. The measure
// must be a sum that counts that word once. The draft is left sealed.
func (d *draft) steer(at int, want uint16, measure func() uint16) {
	d.seal()
	change := checksum.Add(want, ^measure())
	be.PutUint16(d.Data[at:], checksum.Add(be.Uint16(d.Data[at:]), change))
	d.seal()
}

// addressWord returns the offset of a word of the addresses.
func (e *episode) addressWord(d *draft) int {
	from, to := d.addresses()
	return from + 2*e.below((to-from)/2)
}

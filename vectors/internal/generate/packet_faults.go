package generate

import (
	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/scps"
)

var extensionHeaders = []uint8{0, 43, 51, 60, 135, 139, 140}

// faults are the ways to spoil a packet, innermost first so that none undoes one
// before it. A fault that does not apply to a packet leaves it good.
var faults = []func(e *episode, d *draft){
	wrongContext,
	malformedTransport,
	badChecksum,
	func(_ *episode, d *draft) { d.noChecksum = d.protocol == ip.UDP },
	badIPChecksum,
	func(e *episode, d *draft) { d.setProtocol(d.protocol ^ 1<<e.below(8)) },
	notWhole,
	malformedIP,
	func(e *episode, d *draft) {
		if e.block.HasContexts {
			e.send(block.Request{Op: block.OpClose, Arg: d.Arg})
		}
	},
	func(e *episode, d *draft) {
		if e.block.HasContexts {
			e.spoilSlot(&d.Request)
		}
	},
	func(e *episode, d *draft) { e.spoilOperation(&d.Request) },
}

func (via route) withFaults(e *episode, f frame, which ...int) {
	d := e.good(via, f)
	slot := d.Arg
	for _, i := range which {
		faults[i](e, d)
	}
	e.sendDraft(d)
	e.probe(slot)
}

// checksumError is mostly the least that there is, which a lost carry would hide.
func (e *episode) checksumError() uint16 {
	bit := uint16(1) << e.below(16)
	return pick(e, 0x0001, 0xfffe, 0x0100, 0xfeff, bit, ^bit)
}

func badChecksum(e *episode, d *draft)   { d.transportError = e.checksumError() }
func badIPChecksum(e *episode, d *draft) { d.ipError = e.checksumError() }

func wrongContext(e *episode, d *draft) {
	at := 0 // the connection ID
	if d.protocol != ip.Compressed {
		at = e.below(4)
	}
	d.segment()[at] ^= 1 << e.below(8)
}

func malformedTransport(e *episode, d *draft) {
	segment := d.segment()
	switch {
	case e.oneIn(2) && len(d.Data) <= ip.MaxStored: // a longer one is to stay too long
		d.cut(d.body - d.transport - 1)
	case d.protocol == ip.TCP:
		setDataOffset(segment, e.below(scps.TCPHeaderLen/4))
	case d.protocol == ip.UDP:
		segment[udpLengthAt+e.below(2)] ^= 1 << e.below(8)
	default:
		segment[1] = segment[1]&^(scps.BitTS1>>8) | scps.BitTS2>>8
	}
}

// notWhole makes a fragment, or puts an extension header in the way.
func notWhole(e *episode, d *draft) {
	const fragmentHeader = 44
	if d.isV6 {
		d.setProtocol(pick(e, fragmentHeader, pick(e, extensionHeaders...)))
	} else {
		be.PutUint16(d.Data[fragmentField:], 1<<e.below(14))
	}
}

func malformedIP(e *episode, d *draft) {
	switch e.below(3) {
	case 0:
		d.Data[0] ^= pick[byte](e, 0x10, 0x40, 0x80)
	case 1:
		d.lengthField()[1] ^= 1 << e.below(8)
	default: // link padding
		n := len(d.Data) + e.between(1, 9)
		if n <= ip.MaxPacket {
			d.Data = e.resized(d.Data, n)
		} else {
			d.Data = d.Data[:len(d.Data)-1]
		}
	}
}

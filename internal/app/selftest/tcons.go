package selftest

import (
	"context"
	"errors"
	"slices"

	"github.com/perigee-hdl/perigee/model/status"
)

// A guaranteed PDU of the written cases: unframed, framed, and after a router.
var (
	barePDU      = []byte("\x01\x02\x10\x15\x03\x04\x00\x00\x00\x07\x00\x09\x00\x00\x00\x01\x00\x03\x98\x00\x61\x62\x63")
	framedPDU    = []byte("\x01\x02\x10\x15\x03\x04\xeb\xe4\x00\x07\x00\x09\x00\x00\x00\x01\x00\x03\x98\x7c\x61\x62\x63\xe9\xd2")
	forwardedPDU = []byte("\x01\x02\x0f\x15\x03\x04\xec\xe4\x00\x07\x00\x09\x00\x00\x00\x01\x00\x03\x98\x7c\x61\x62\x63\xd3\x47")
)

func (t tester) tcons(ctx context.Context) error {
	const inAddress, inSequence, inData = 0, 15, 21
	flipped := func(pdu []byte, at int) []byte {
		pdu = slices.Clone(pdu)
		pdu[at] ^= 1
		return pdu
	}
	framed, frameErr := t.FrameTCONS(ctx, nil, barePDU)
	sound, soundErr := t.CheckTCONS(ctx, framedPDU)
	damaged, damagedErr := t.CheckTCONS(ctx, flipped(framedPDU, inData))
	forwarded, outcome, forwardErr := t.ForwardTCONS(ctx, nil, framedPDU)
	passed, passedOutcome, passErr := t.ForwardTCONS(ctx, nil, flipped(framedPDU, inData))
	_, addressErr := t.CheckTCONS(ctx, flipped(framedPDU, inAddress))
	_, sequenceErr := t.CheckTCONS(ctx, flipped(framedPDU, inSequence))
	return errors.Join(expect("framing", framed, framedPDU, frameErr),
		expect("a sound PDU is intact", sound, true, soundErr), expect("a damaged PDU is intact", damaged, false, damagedErr),
		expect("forwarding", forwarded, forwardedPDU, forwardErr),
		expect("forwarding damaged data", passed, flipped(forwardedPDU, inData), passErr),
		expect("the outcomes of forwarding", []status.Status{outcome, passedOutcome}, []status.Status{status.OK, status.Damaged}, nil),
		refused("a damaged address", addressErr, status.BadHeader),
		refused("a damaged sequence number", sequenceErr, status.BadGuaranteedHeader))
}

package facts_test

// The profile of docs/tcons.md.
const (
	ttlAt             = 2
	headerCheckAt     = 6
	networkHeaderLen  = 8
	guaranteedCheckAt = 19

	wrongHDRCHK = "HDR CHK is wrong"
)

func isGuaranteed(pdu []byte) bool { return pdu[3]&3 == 1 }

func guaranteedCheck(pdu []byte) uint8 {
	const polynomial = 0x07
	return uint8(crc(0, polynomial<<8, pdu[networkHeaderLen:guaranteedCheckAt]) >> 8)
}

// sealed writes HDR CHK and appends the CRC.
func sealed(pdu []byte) []byte {
	be.PutUint16(pdu[headerCheckAt:], internetChecksum(pdu[:headerCheckAt]))
	return be.AppendUint16(pdu, crc(0xffff, ccsdsPolynomial, pdu))
}

func checkTCONSFrame(r row) {
	pdu := r.octets("unframed")
	if isGuaranteed(pdu) {
		pdu[guaranteedCheckAt] = guaranteedCheck(pdu)
	}
	r.isOctets("pdu", sealed(pdu))
}

func checkTCONSCheck(r row) {
	pdu := r.octets("pdu")
	switch {
	case r.text("dropped") != "":
		checkRouter(r, pdu)
	case internetChecksum(pdu[:networkHeaderLen]) != 0:
		r.hasCause(wrongHDRCHK)
	case isGuaranteed(pdu) && pdu[guaranteedCheckAt] != guaranteedCheck(pdu):
		r.hasCause("G_HDR CHK is wrong")
	case crc(0xffff, ccsdsPolynomial, pdu) != 0:
		r.hasCause("the CRC is wrong")
	default:
		r.hasCause("")
	}
}

func checkRouter(r row, pdu []byte) {
	var cause, forwarded string
	switch {
	case internetChecksum(pdu[:networkHeaderLen]) != 0:
		cause = wrongHDRCHK
	case pdu[ttlAt] == 1:
		cause = "the TTL reaches zero"
	default:
		r.must(crc(0xffff, ccsdsPolynomial, pdu) == 0, "a damaged PDU is passed on")
		pdu[ttlAt]--
		forwarded = hexOf(sealed(pdu[:len(pdu)-2]))
	}
	r.is("cause", cause)
	r.is("dropped", bitOf(cause != ""))
	r.is("forwarded", forwarded)
}

package explain

import "github.com/perigee-hdl/perigee/model/tcons"

// tconsPDU trusts only the type, since a wrong response may break any rule.
func (c *cutter) tconsPDU() {
	const headerLen, crcLen = 8, 2
	h, err := tcons.ParseHeader(c.rest)
	if err != nil || len(c.rest) < headerLen+crcLen {
		return
	}
	pdu := c.rest
	c.rest = pdu[:len(pdu)-crcLen]
	c.take("ODA", 2, number)
	c.take("TTL", 1, number)
	c.take("QoS/TYPE", 1, number)
	c.take("OSA", 2, number)
	c.take("HDR CHK", 2, hexadecimal)
	if h.Service <= tcons.Scheduled && len(pdu) >= h.Service.Overhead() {
		c.tconsTransport(h.Service)
	}
	c.takeRest("user data")
	c.rest = pdu[len(pdu)-crcLen:]
	c.takeRest("CRC")
}

func (c *cutter) tconsTransport(s tcons.Service) {
	c.take("DP", 2, number)
	c.take("SP", 2, number)
	if s != tcons.Guaranteed {
		c.take("LEN", 2, number)
		return
	}
	c.take("SEQ", 4, number)
	c.take("LEN", 2, number)
	c.take("TYPE/FLAGS", 1, hexadecimal)
	c.take("G_HDR CHK", 1, hexadecimal)
}

package facts_test

func sdnvs(values ...uint64) (run []byte) {
	for _, v := range values {
		one := []byte{byte(v & 0x7f)}
		for v >>= 7; v != 0; v >>= 7 {
			one = append([]byte{byte(v) | 0x80}, one...)
		}
		run = append(run, one...)
	}
	return run
}

// cursor reads fields in order. Past the end it gives zeros, and sets short.
type cursor struct {
	rest  []byte
	short bool
}

func (c *cursor) take(n uint64) []byte {
	if n > uint64(len(c.rest)) {
		c.rest, c.short = nil, true
		return []byte{0}
	}
	taken := c.rest[:n]
	c.rest = c.rest[n:]
	return taken
}

func (c *cursor) octet() uint8 { return c.take(1)[0] }

func (c *cursor) sdnv() (v uint64) {
	for {
		octet := c.octet()
		v = v<<7 | uint64(octet&0x7f)
		if octet < 0x80 {
			return v
		}
	}
}

func checkSDNVEncode(r row) { r.isOctets("sdnv", sdnvs(r.number("value"))) }

func checkSDNVDecode(r row) {
	c := cursor{rest: r.octets("sdnv")}
	r.must(c.sdnv() == r.number("value"), "the value differs")
	r.must(len(c.rest) == 0 && !c.short, "it is not one whole SDNV")
}

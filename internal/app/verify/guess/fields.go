package guess

import "slices"

// Sizes of headers, in octets (RFC 791, 8200, 768 and 9293).
const (
	ipv4Octets = 20
	ipv6Octets = 40
	udpOctets  = 8
	tcpOctets  = 20
)

// A layer is the header that a field belongs to.
type layer int

const (
	inIPv4 layer = iota
	inIPv6
	inTransport // its offset counts from the end of the IP header
)

// A headerField is a field that is whole octets, and what its port is likely to be called.
type headerField struct {
	layer      layer
	at, octets int
	named      []vocabulary // the port's name has a word of each
}

var (
	sourceWords  = words("src source saddr sip sport")
	targetWords  = words("dst dest destination daddr dip dport")
	portWords    = words("port sport dport")
	headerFields = []headerField{
		{inTransport, 0, 2, []vocabulary{sourceWords, portWords}},
		{inTransport, 2, 2, []vocabulary{targetWords, portWords}},
		{inTransport, 4, 2, []vocabulary{udpWords, lengthWords}},
		{inTransport, 6, 2, []vocabulary{udpWords, checksumWords}},
		{inTransport, 4, 4, []vocabulary{words("seq sequence")}},
		{inTransport, 8, 4, []vocabulary{words("ack acknowledgment")}},
		{inTransport, 14, 2, []vocabulary{words("win window")}},
		{inTransport, 16, 2, []vocabulary{tcpWords, checksumWords}},
		{inTransport, 18, 2, []vocabulary{words("urg urgent")}},
		{inIPv4, 1, 1, []vocabulary{words("tos")}},
		{inIPv4, 2, 2, []vocabulary{slices.Concat(ipWords, words("total tot")), lengthWords}},
		{inIPv4, 4, 2, []vocabulary{words("id ident identification")}},
		{inIPv4, 6, 2, []vocabulary{words("frag fragment")}},
		{inIPv4, 8, 1, []vocabulary{words("ttl")}},
		{inIPv4, 9, 1, []vocabulary{words("proto protocol")}},
		{inIPv4, 10, 2, []vocabulary{slices.Concat(ipWords, headerWords), checksumWords}},
		{inIPv4, 12, 4, []vocabulary{sourceWords}},
		{inIPv4, 16, 4, []vocabulary{targetWords}},
		{inIPv6, 6, 1, []vocabulary{words("next nh proto protocol")}},
		{inIPv6, 7, 1, []vocabulary{words("hop hl ttl")}},
		{inIPv6, 8, 16, []vocabulary{sourceWords}},
		{inIPv6, 24, 16, []vocabulary{targetWords}},
	}
)

func (f headerField) fits(p *port) bool {
	lacks := func(v vocabulary) bool { return !p.has(v) }
	otherJob := p.endsIn(dataWords) || p.endsIn(userWords) || p.has(initialWords)
	return p.isInput() && p.Bits() == 8*f.octets && !otherJob && !slices.ContainsFunc(f.named, lacks)
}

func isHeaderField(p *port) bool {
	return slices.ContainsFunc(headerFields, func(f headerField) bool { return f.fits(p) })
}

// A field is a port that takes some octets of a request.
type field struct {
	port       *port
	at, octets int
}

// A header is the fields of an IP packet that have ports of their own.
type header struct {
	fields       []field
	isV6         bool
	hasTransport bool
}

func (h *header) ipOctets() int {
	if h.isV6 {
		return ipv6Octets
	}
	return ipv4Octets
}

// findHeader takes the ports that are named for fields.
func (g *Guess) findHeader() (h header) {
	h.isV6 = g.first(func(p *port) bool { return isHeaderField(p) && p.Bits() == 128 }) != nil
	network := inIPv4
	if h.isV6 {
		network = inIPv6
	}
	for _, f := range headerFields {
		if f.layer != network && f.layer != inTransport {
			continue
		}
		p := take(g.first(f.fits))
		switch {
		case p == nil:
		case f.layer == inTransport:
			h.hasTransport = true
			h.fields = append(h.fields, field{p, h.ipOctets() + f.at, f.octets})
		default:
			h.fields = append(h.fields, field{p, f.at, f.octets})
		}
	}
	return h
}

// addLength takes a port that is called only a length, as that of the innermost header.
func (g *Guess) addLength(h *header, hasPayload bool) {
	const totalLengthAt, udpLengthAt, octets = 2, 4, 2
	var at int
	switch {
	case h.hasTransport && !g.isTCP():
		at = h.ipOctets() + udpLengthAt
	case len(h.fields) > 0 && !h.hasTransport && !h.isV6 && !hasPayload:
		at = totalLengthAt
	default:
		return
	}
	if slices.ContainsFunc(h.fields, func(f field) bool { return f.at == at }) {
		return
	}
	p := take(g.first(func(p *port) bool {
		return p.isInput() && p.Bits() == 8*octets && p.has(lengthWords) && !p.has(dataWords)
	}))
	if p != nil {
		h.fields = append(h.fields, field{p, at, octets})
	}
}

func (g *Guess) isTCP() bool { return g.mentions(tcpWords) && !g.mentions(udpWords) }

// streamsFrom returns the first octet after the headers that have ports.
func (g *Guess) streamsFrom(h header) int {
	switch {
	case len(h.fields) == 0:
		return 0
	case !h.hasTransport:
		return h.ipOctets()
	case g.isTCP():
		return h.ipOctets() + tcpOctets
	}
	return h.ipOctets() + udpOctets
}

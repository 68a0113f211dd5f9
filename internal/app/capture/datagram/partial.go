package datagram

import (
	"bytes"
	"slices"
)

// trust says how far a part of a partial can be relied on.
type trust uint8

const (
	missing trust = iota
	// doubtful parts may be left from an earlier datagram with the same ID. They give
	// way to any fragment, and only a right checksum confirms them.
	doubtful
	trusted
)

// partial is the payload of an IP packet, as far as its fragments have come.
type partial struct {
	octets   []byte
	units    []trust // of each unit of octets
	end      int
	endTrust trust
}

func unitsIn(octets int) int { return (octets + unit - 1) / unit }

// contradicts reports whether f and the trusted parts cannot be of one datagram.
func (p *partial) contradicts(f *fragment) bool {
	if p.endTrust == trusted && !p.endFits(f) {
		return true
	}
	beyond := p.units[min(unitsIn(f.end), len(p.units)):]
	if f.last && slices.Contains(beyond, trusted) {
		return true
	}
	at := f.start
	for octets := range slices.Chunk(f.usable(), unit) {
		if at < len(p.octets) && p.units[at/unit] == trusted && !bytes.HasPrefix(p.octets[at:], octets) {
			return true
		}
		at += unit
	}
	return false
}

func (p *partial) endFits(f *fragment) bool {
	if f.last {
		return f.end == p.end
	}
	return f.end <= p.end
}

// repeats reports whether f is a part of the payload that p held when it was complete.
func (p *partial) repeats(f *fragment) bool {
	return p.endFits(f) && bytes.HasPrefix(p.octets[f.start:], f.octets)
}

// has reports whether all that f holds is trusted already.
func (p *partial) has(f *fragment) bool {
	first, past := f.start/unit, unitsIn(f.start+len(f.usable()))
	if past > len(p.units) || f.last && p.endTrust != trusted {
		return false
	}
	return first == past || slices.Min(p.units[first:past]) == trusted
}

func (p *partial) store(f *fragment, t trust) {
	if f.last {
		p.end, p.endTrust = f.end, t
	} else if !p.endFits(f) {
		p.endTrust = missing
	}
	if more := unitsIn(f.end) - len(p.units); more > 0 {
		p.units = append(p.units, make([]trust, more)...)
		p.octets = append(p.octets, make([]byte, more*unit)...)
	}
	n := copy(p.octets[f.start:], f.usable())
	for i := range unitsIn(n) {
		p.units[f.start/unit+i] = t
	}
}

// lower makes no part more trusted than limit.
func (p *partial) lower(limit trust) {
	p.endTrust = min(p.endTrust, limit)
	for i, t := range p.units {
		p.units[i] = min(t, limit)
	}
}

// weakest returns the least trust of any part of the payload.
func (p *partial) weakest() trust {
	if p.endTrust == missing || p.end == 0 {
		return missing
	}
	return min(p.endTrust, slices.Min(p.units[:unitsIn(p.end)]))
}

func (p *partial) size() int { return cap(p.octets) + cap(p.units) }

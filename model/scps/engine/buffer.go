package engine

import "math/bits"

const (
	pageSize = 8 << 10
	// ownPages, at the front of a buffer, need nothing from the pool. So no connection can
	// starve another of the room that it needs to make progress.
	ownPages = 4

	// A connection may offer one part in this many of the memory that is available.
	offeredParts = 4
	// openingCredit is the start of a stream, which may be invited even under pressure, so that a
	// short transfer takes one round trip.
	openingCredit = 1<<20 + ownPages*pageSize
	// Under pressure, this many octets read earn one of window.
	readPerEarned = 2

	// ConnectionMemory is the part of Config.Memory that is set aside for each connection.
	ConnectionMemory = 2 * ownPages * pageSize
)

type page struct {
	data   *[pageSize]byte
	marks  *[pageSize / 64]uint64 // a bit for each octet that ends a record; nil if there is none
	shared bool
}

// buffer holds parts of a stream, by their offsets, from first on.
type buffer struct {
	pool   *pool
	pages  map[int64]*page
	first  int64
	shared int // pages
	marked bool
}

func newBuffer(p *pool) buffer { return buffer{pool: p} }

// ownEnd returns the offset up to which a write cannot fail.
func (b *buffer) ownEnd() int64 { return (b.first/pageSize + ownPages) * pageSize }

// appendLimit returns the offset up to which there is memory now, if the data ends at end.
func (b *buffer) appendLimit(end int64) int64 {
	lastPageEnd := (end + pageSize - 1) / pageSize * pageSize
	return max(b.ownEnd(), lastPageEnd) + int64(b.pool.available())*pageSize
}

// fairLimit returns the offset up to which a peer may be invited to send. Memory is taken only as
// data arrives, so each connection may offer a quarter of what is free, and idle ones cost the
// others nothing.
func (b *buffer) fairLimit() int64 {
	available := b.pool.available()
	if available == 0 {
		return b.ownEnd()
	}
	return b.ownEnd() + int64(b.shared+available/offeredParts)*pageSize
}

// earnedLimit is a second bound on what a peer may be invited to send. A reader that stops leaves
// a round trip of data behind, however soon that is noticed. So as memory runs short, a window
// depends less on what is spare and more on how much its reader has already taken.
func (b *buffer) earnedLimit() int64 {
	given := int64(max(b.shared+b.pool.surplus()/offeredParts, 0)) * pageSize
	earned := b.first / readPerEarned
	return max(b.ownEnd()+given+earned, openingCredit)
}

func (b *buffer) allocate(number int64) *page {
	shared := number*pageSize >= b.ownEnd()
	p := b.pool.take(shared)
	if p == nil {
		return nil
	}
	if shared {
		b.shared++
	}
	if b.pages == nil {
		b.pages = map[int64]*page{}
	}
	b.pages[number] = p
	return p
}

func (b *buffer) drop(number int64) {
	p := b.pages[number]
	if p == nil {
		return
	}
	delete(b.pages, number)
	if p.shared {
		b.shared--
	}
	b.pool.giveBack(p)
}

// write returns how much of data there was memory for.
func (b *buffer) write(at int64, data []byte) (n int64) {
	for n < int64(len(data)) {
		number := (at + n) / pageSize
		p := b.pages[number]
		if p == nil {
			p = b.allocate(number)
		}
		if p == nil {
			break
		}
		n += int64(copy(p.data[(at+n)%pageSize:], data[n:]))
	}
	return n
}

// appendTo appends octets that have been written.
func (b *buffer) appendTo(dst []byte, start, end int64) []byte {
	for start < end {
		part := b.pages[start/pageSize].data[start%pageSize:]
		part = part[:min(int64(len(part)), end-start)]
		dst = append(dst, part...)
		start += int64(len(part))
	}
	return dst
}

// clear frees every page.
func (b *buffer) clear() {
	for number := range b.pages {
		b.drop(number)
	}
}

// release frees what is below an offset, or everything if nothing is held above it.
func (b *buffer) release(to int64, all bool) {
	if all {
		b.clear()
	}
	for number := b.first / pageSize; number < to/pageSize && len(b.pages) > 0; number++ {
		b.drop(number)
	}
	b.first = to
}

// mark notes that a record ends just below an offset, in an octet that has been written.
func (b *buffer) mark(end int64) {
	p, i := b.pages[(end-1)/pageSize], (end-1)%pageSize
	if p.marks == nil {
		p.marks = new([pageSize / 64]uint64)
	}
	p.marks[i/64] |= 1 << (i % 64)
	b.marked = true
}

// recordEnd returns the end of the first record that ends within some octets, or else their end.
func (b *buffer) recordEnd(start, end int64) (_ int64, found bool) {
	for at := start; b.marked && at < end; {
		p := b.pages[at/pageSize]
		if p.marks == nil {
			at += pageSize - at%pageSize
			continue
		}
		if word := p.marks[at%pageSize/64] >> (at % 64); word != 0 {
			at += int64(bits.TrailingZeros64(word))
			return min(at+1, end), at < end
		}
		at += 64 - at%64
	}
	return end, false
}

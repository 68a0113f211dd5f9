package engine

import (
	"slices"
	"sort"
)

// span is the octets from start up to end.
type span struct{ start, end uint64 }

// spans is a set of octets: ascending, with a gap between neighbours.
type spans []span

// above returns the index of the first span that ends above the offset.
func (s spans) above(offset uint64) int {
	return sort.Search(len(s), func(i int) bool { return s[i].end > offset })
}

// add returns how many of the octets are new.
func (s *spans) add(r span) uint64 {
	first := sort.Search(len(*s), func(i int) bool { return (*s)[i].end >= r.start })
	after, had := first, uint64(0)
	for ; after < len(*s) && (*s)[after].start <= r.end; after++ {
		old := (*s)[after]
		had += old.end - old.start
		r = span{min(r.start, old.start), max(r.end, old.end)}
	}
	*s = slices.Replace(*s, first, after, r)
	return r.end - r.start - had
}

func (s spans) prefix() uint64 {
	if len(s) == 0 || s[0].start > 0 {
		return 0
	}
	return s[0].end
}

// gap returns the first run of octets within r that the set lacks.
func (s spans) gap(r span) (span, bool) {
	i := s.above(r.start)
	if i < len(s) && s[i].start <= r.start {
		r.start = s[i].end
		i++
	}
	if i < len(s) {
		r.end = min(r.end, s[i].start)
	}
	return r, r.start < r.end
}

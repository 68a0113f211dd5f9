package generate

import "math/bits"

// adder is one way in which hardware may add a packet up: the size of its words
// in octets, and their byte order. RFC 1071 2 allows all of them.
type adder struct {
	word   int
	little bool
}

var adders = []adder{{2, false}, {2, true}, {4, false}, {4, true}, {8, false}, {8, true}}

// beats are the bus widths, in octets, that hold more than one word.
var beats = []int{4, 8, 16, 32, widestBeat}

// goal is a value for a sum. It is modulo 2^n - 1, the value after folding,
// unless it is raw: then it is modulo 2^n, the low half before folding.
type goal struct {
	value int64
	raw   bool
}

// A total of k(2^n - 1) + 1, for any k above 1, has halves that add up to exactly
// 2^n. So the first goal makes the first fold carry however wide the accumulator
// is, and whenever it last folded. It is listed three times for that reason. The
// others lie on either side of that carry.
var goals = []goal{{1, false}, {-1, true}, {0, false}, {0, true}, {2, false}, {-1, false}, {1, false}, {1, false}}

// words picks the words that meet in one sum: those from one offset up to
// another, a stride apart.
type words struct{ from, to, stride int }

func (a adder) ones() uint64 { return ^uint64(0) >> (64 - 8*a.word) }

func (a adder) load(b []byte) uint64 {
	var padded [8]byte
	copy(padded[:a.word], b)
	if a.little {
		return bits.ReverseBytes64(be.Uint64(padded[:]))
	}
	return be.Uint64(padded[:]) >> (64 - 8*a.word)
}

func (a adder) store(b []byte, v uint64) {
	for i := range a.word {
		if a.little {
			b[i] = byte(v >> (8 * i))
		} else {
			b[a.word-1-i] = byte(v >> (8 * i))
		}
	}
}

func (a adder) add(x, y uint64, raw bool) uint64 {
	sum := (x + y) & a.ones()
	if sum < x && !raw {
		sum++
	}
	return sum
}

// solve rewrites the word at free, one of w, so that w and initial add up to g.
func (a adder) solve(b []byte, w words, free int, initial uint16, g goal) {
	if a.little {
		initial = bits.ReverseBytes16(initial)
	}
	rest := uint64(initial)
	for at := w.from; at < w.to; at += w.stride {
		if at != free {
			rest = a.add(rest, a.load(b[at:]), g.raw)
		}
	}
	want, minusRest := uint64(g.value), -rest
	if !g.raw {
		minusRest = ^rest
		if g.value < 0 {
			want--
		}
	}
	a.store(b[free:], a.add(want&a.ones(), minusRest&a.ones(), g.raw))
}

// solveLast solves with the last of w that b holds whole, if there is one.
func (a adder) solveLast(b []byte, w words, initial uint16, g goal) {
	w.to = min(w.to, len(b))
	room := w.to - a.word - w.from
	if room >= 0 {
		a.solve(b, w, w.from+room/w.stride*w.stride, initial, g)
	}
}

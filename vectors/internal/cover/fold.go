package cover

import (
	"encoding/binary"
	"fmt"
	"math"
	"math/bits"
)

// carries reports whether adding up the 16-bit words of b and one more passes 16 bits.
func carries(b []byte, word uint16) bool {
	sum := int(word)
	for at := 0; at < len(b) && sum <= math.MaxUint16; at++ {
		isHigh := at%2 == 0
		sum += int(b[at]) << (8 * index(isHigh))
	}
	return sum > math.MaxUint16
}

// total is an exact sum of words, each of which was moved to the top of 64 bits.
// Whatever the word size, high is then the number of carries out of a word.
type total struct{ high, low uint64 }

func (a total) plus(b total) total {
	low, carry := bits.Add64(a.low, b.low, 0)
	return total{a.high + b.high + carry, low}
}

func (a total) minus(b total) total {
	low, borrow := bits.Sub64(a.low, b.low, 0)
	return total{a.high - b.high - borrow, low}
}

// adder is a word size in octets and a byte order in which to add a packet up.
type adder struct {
	word   int
	little bool
}

var adders = []adder{{2, false}, {2, true}, {4, false}, {4, true}, {8, false}, {8, true}}

func (a adder) String() string {
	return fmt.Sprintf("%d-bit %s-endian words", 8*a.word, [...]string{"big", "little"}[index(a.little)])
}

// spare is the number of bits below a word that is at the top of 64.
func (a adder) spare() uint { return uint(64-8*a.word) & 63 }

// refolds reports whether adding the carries back in carries again.
func (a adder) refolds(t total) bool { return t.low+t.high<<a.spare() < t.low }

// fills reports whether adding the carries back in gives all ones: one short of
// carrying again, and a form of zero that a comparison may not know.
func (a adder) fills(t total) bool {
	return t.high > 0 && ^(t.low+t.high<<a.spare())>>a.spare() == 0
}

func (a adder) initial(sum uint16) total {
	if a.little {
		sum = bits.ReverseBytes16(sum)
	}
	return total{low: uint64(sum) << a.spare()}
}

// running sets sums[i] to the sum of the first i words of b.
func (a adder) running(sums []total, b []byte) []total {
	sum, spare := total{}, a.spare()
	sums = append(sums[:0], sum)
	for at := 0; at < len(b); at += a.word {
		var word uint64
		if at+8 <= len(b) {
			word = binary.LittleEndian.Uint64(b[at:])
		} else {
			for i, octet := range b[at:] {
				word |= uint64(octet) << (8 * i)
			}
		}
		if a.little {
			word <<= spare
		} else {
			word = bits.ReverseBytes64(word) >> spare << spare
		}
		sum = sum.plus(total{low: word})
		sums = append(sums, sum)
	}
	return sums
}

// wholeFoldBins count the folds of the sum of some octets, without and with a
// further word. The returned slice then holds their running sums.
func (a adder) wholeFoldBins(t *table, what, with string, input func() ([]byte, uint16)) *[]total {
	var sums []total
	name := a.String() + ": " + what
	alone, both := t.counter(name+" needs two folds"), t.counter(name+" "+with+" needs two folds")
	full := t.counter(name + " " + with + " folds to all ones")
	t.do(func() {
		b, extra := input()
		sums = a.running(sums, b)
		whole := sums[len(sums)-1]
		alone.hitIf(a.refolds(whole))
		both.hitIf(extra != 0 && a.refolds(whole.plus(a.initial(extra))))
		full.hitIf(a.fills(whole.plus(a.initial(extra))))
	})
	return &sums
}

// busFoldBins count the folds that a design with a bus of that many octets may
// make before the end of a packet. It takes three words to need two folds.
func (a adder) busFoldBins(t *table, beat int, running *[]total, initial func() uint16) {
	per := beat / a.word
	if per == 0 {
		return
	}
	name := fmt.Sprintf("%s, %d-bit bus: ", a, 8*beat)
	// A lone word, or two and an initial sum that is narrower than they are, all
	// but never carry twice.
	beatAlone, beatWithInitial := unlisted(), unlisted()
	if per > 2 {
		beatAlone = t.counter(name + "a beat needs two folds")
	}
	if per > 2 || per == 2 && a.word == 2 {
		beatWithInitial = t.counter(name + "the first beat with the initial sum needs two folds")
	}
	midway, lane := t.counter(name+"the sum in mid-packet needs two folds"), t.counter(name+"a lane needs two folds")
	t.do(func() {
		sums := *running
		words := len(sums) - 1
		first := a.initial(initial())
		if sums[words].plus(first).high == 0 {
			return
		}
		beatWithInitial.hitIf(first.low != 0 && a.refolds(sums[min(per, words)].plus(first)))
		var inBeat, inMiddle, inLane bool
		for at := 0; at < words && per > 2 && !inBeat; at += per {
			inBeat = a.refolds(sums[min(at+per, words)].minus(sums[at]))
		}
		for at := per; at < words && !inMiddle; at += per {
			inMiddle = a.refolds(sums[at].plus(first))
		}
		for from := 0; from < min(per, words-2*per) && !inLane; from++ {
			var sum total
			for at := from; at < words; at += per {
				sum = sum.plus(sums[at+1].minus(sums[at]))
			}
			inLane = a.refolds(sum)
		}
		beatAlone.hitIf(inBeat)
		midway.hitIf(inMiddle)
		lane.hitIf(inLane)
	})
}

package snack_test

import (
	"slices"
	"strconv"
	"strings"
)

// queue is the plain version of a Receiver: a mark for every octet up to the
// highest received, with no table and no wrap.
type queue struct {
	unit int
	got  []bool
}

type hole struct{ distance, length int }

func (q queue) with(start, end int) queue {
	q.got = slices.Clone(q.got)
	for at := start; at < end; at++ {
		for len(q.got) <= at {
			q.got = append(q.got, false)
		}
		q.got[at] = true
	}
	return q
}

func (q queue) ack() int {
	if at := slices.Index(q.got, false); at >= 0 {
		return at
	}
	return len(q.got)
}

func (q queue) holes() (holes []hole) {
	above := q.got[q.ack():]
	for at, got := range above {
		if got {
			continue
		}
		if at == 0 || above[at-1] {
			holes = append(holes, hole{distance: at})
		}
		holes[len(holes)-1].length++
	}
	return holes
}

// hole1 follows SCPS-TP 3.5.2.3.2 and 3.5.2.4.2.
func (q queue) hole1(h hole) (offset, size int) {
	octets := h.length + h.distance%q.unit
	offset, size = h.distance/q.unit, octets/q.unit
	if octets%q.unit != 0 {
		size++
	}
	return offset, size
}

func option(offset, size int, vector ...byte) []byte {
	return append([]byte{21, byte(6 + len(vector)), byte(offset >> 8), byte(offset), byte(size >> 8), byte(size)}, vector...)
}

func (q queue) short(space int) (options []byte) {
	for _, h := range q.holes() {
		if len(options)+6 <= space {
			options = append(options, option(q.hole1(h))...)
		}
	}
	return options
}

// long follows SCPS-TP 3.5.2.5.2.
func (q queue) long(space int) []byte {
	if len(q.holes()) == 0 || space < 6 {
		return nil
	}
	offset, size := q.hole1(q.holes()[0])
	bits := ""
	for at := q.ack() + (offset+size)*q.unit; at < len(q.got); at += q.unit {
		if slices.Contains(q.got[at:min(at+q.unit, len(q.got))], false) {
			bits += "0"
		} else {
			bits += "1"
		}
	}
	bits = strings.TrimRight(bits[:min(len(bits), 8*(min(space, 40)-6))], "0")
	var vector []byte
	for at := 0; at < len(bits); at += 8 {
		octet, _ := strconv.ParseUint((bits + "0000000")[at:at+8], 2, 8)
		vector = append(vector, byte(octet))
	}
	return option(offset, size, vector...)
}

package meaning

import (
	"cmp"
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/snack"
	"github.com/perigee-hdl/perigee/model/status"
	"github.com/perigee-hdl/perigee/vectors"
)

// reporter is a receiver written from SCPS-TP 3.5. It shares no code with the model or the judge.
type reporter struct {
	capacity     int
	firstOnly    bool
	highestFirst bool
	joins        bool // holes with no whole unit between them are reported as one
	vectorLen    int  // in the long form, each option has a bit-vector of this many octets
	aligns       bool // with NOPs before each option, and EOL after the last

	// Faults.
	spoil   func(offset, size int64) (int64, int64)
	forgets bool // a range that finds the table full is dropped, with the status ok

	queues map[uint16]*queue
}

type queue struct {
	next   int64 // sequence numbers here do not wrap
	unit   int64
	blocks [][2]int64
}

func (r *reporter) answer(v *vectors.Vector) (status.Status, []byte) {
	if v.Reset || r.queues == nil {
		r.queues = map[uint16]*queue{}
	}
	data, q := v.Request.Data, r.queues[v.Request.Arg]
	switch {
	case refusedByContract(v.Status) || v.Request.Op == block.OpClose:
		return v.Status, nil
	case v.Request.Op == block.OpOpen:
		r.queues[v.Request.Arg] = &queue{next: int64(be.Uint32(data)), unit: int64(be.Uint16(data[4:]))}
		return status.OK, nil
	case v.Request.Op == block.OpReport:
		return status.OK, append(q.ack(), r.report(q, int(data[0]), v.Request.Flags != 0)...)
	}
	if s := r.take(q, be.Uint32(data), be.Uint32(data[4:])); s != status.OK {
		return s, nil
	}
	return status.OK, q.ack()
}

func (q *queue) ack() []byte { return be.AppendUint32(nil, uint32(q.next)) }

func (r *reporter) take(q *queue, start, end uint32) status.Status {
	to := q.next + int64(int32(end-uint32(q.next)))
	switch {
	case start == end:
		return status.OK
	case to-q.next >= 1<<30:
		return status.OutOfWindow
	}
	all := append(slices.Clone(q.blocks), [2]int64{to - int64(end-start), to})
	slices.SortFunc(all, func(a, b [2]int64) int { return cmp.Compare(a[0], b[0]) })
	joined := [][2]int64{{math.MinInt64, q.next}}
	for _, b := range all {
		last := &joined[len(joined)-1]
		if b[0] <= last[1] {
			last[1] = max(last[1], b[1])
		} else {
			joined = append(joined, b)
		}
	}
	switch {
	case len(joined)-1 <= r.capacity:
		q.next, q.blocks = joined[0][1], joined[1:]
	case !r.forgets:
		return status.TableFull
	}
	return status.OK
}

// holes returns each hole's offset and size.
func (r *reporter) holes(q *queue) (holes [][2]int64) {
	from := q.next
	for _, b := range q.blocks {
		offset, remainder := (from-q.next)/q.unit, (from-q.next)%q.unit
		size := (b[0] - from + remainder + q.unit - 1) / q.unit
		from = b[1]
		last := len(holes) - 1
		switch {
		case r.joins && last >= 0 && offset <= holes[last][0]+holes[last][1]:
			holes[last][1] = offset + size - holes[last][0]
		case offset <= 0xffff:
			holes = append(holes, [2]int64{offset, size})
		}
	}
	return holes
}

func (r *reporter) report(q *queue, space int, long bool) []byte {
	var options [][]byte
	for _, hole := range r.holes(q) {
		offset, size := hole[0], min(hole[1], 0xffff)
		if r.spoil != nil {
			offset, size = r.spoil(offset, size)
		}
		if space < 6 || r.firstOnly && len(options) == 1 {
			break
		}
		option := be.AppendUint16(be.AppendUint16([]byte{21, 6}, uint16(offset)), uint16(size))
		if long {
			option = append(option, q.vector(offset+size, min(r.vectorLen, space-6))...)
			option[1] = uint8(len(option))
		}
		for r.aligns && len(option)%4 != 0 && len(option) < space {
			option = slices.Insert(option, 0, 1)
		}
		options = append(options, option)
		space -= len(option)
	}
	if r.highestFirst {
		slices.Reverse(options)
	}
	if r.aligns {
		options = append(options, make([]byte, min(space, 4)))
	}
	return slices.Concat(options...)
}

// vector has a 1 only for a whole unit, so a short last segment is not reported.
func (q *queue) vector(firstUnit int64, length int) []byte {
	vector := make([]byte, length)
	for bit := range 8 * length {
		from := q.next + (firstUnit+int64(bit))*q.unit
		if slices.ContainsFunc(q.blocks, func(b [2]int64) bool { return b[0] <= from && from+q.unit <= b[1] }) {
			vector[bit/8] |= 0x80 >> (bit % 8)
		}
	}
	return vector
}

func TestReceiversWithOtherChoicesPass(t *testing.T) {
	for _, seed := range seeds {
		suite := generate(t, block.SNACK, seed)
		for name, r := range map[string]reporter{
			"never a bit-vector":    {},
			"only the first hole":   {firstOnly: true},
			"highest first":         {highestFirst: true},
			"neighbours joined":     {joins: true, vectorLen: 1},
			"several long options":  {vectorLen: 2},
			"a fixed-length vector": {firstOnly: true, vectorLen: 34},
			"aligned":               {aligns: true, vectorLen: 3},
			"a larger table":        {capacity: 100, vectorLen: 8},
		} {
			r.capacity = cmp.Or(r.capacity, small.Ranges)
			refusals, different := run(t, block.SNACK, small, suite, r.answer)
			assert.Empty(t, refusals, name)
			assert.Greater(t, different, suiteLen/100, name)
		}
	}
}

func TestFaultsInAReceiverAreCaught(t *testing.T) {
	suite := generate(t, block.SNACK, 1)
	for cause, r := range map[string]reporter{
		"table-full, expected ok": {capacity: small.Ranges - 1},
		"the ACK number is":       {forgets: true},
		"ends before its hole":    {spoil: func(offset, size int64) (int64, int64) { return offset, size - 1 }},
		"which is in no hole":     {spoil: func(offset, size int64) (int64, int64) { return offset, size + 1 }},
		"no hole starts":          {spoil: func(offset, size int64) (int64, int64) { return offset + 1, size }},
	} {
		r.capacity = cmp.Or(r.capacity, small.Ranges)
		refusals, _ := run(t, block.SNACK, small, suite, r.answer)
		assertCaught(t, refusals, cause)
	}
}

// example is the queue of SCPS-TP 3.5.3.4, with a unit of 100, across the wrap of sequence numbers.
func example(t *testing.T) []exchange {
	var next uint32 = 0xffffff00
	exchanges := []exchange{{request: block.SNACKOpen(0, next, 100)}}
	for _, r := range [][2]uint32{{300, 700}, {800, 1000}, {1200, 1300}} {
		request := block.SNACKSegment(0, snack.Range{Start: next + r[0], End: next + r[1]})
		exchanges = append(exchanges, exchange{request: request, response: octets(t, "ffffff00")})
	}
	return exchanges
}

func TestReportsOfTheStandardsExample(t *testing.T) {
	for _, c := range []struct {
		long             bool
		space            uint8
		options, refusal string
	}{
		{true, 40, "150800000003f640", ""},
		{false, 40, "150600000003 150600070001 1506000a0002", ""},
		{true, 40, "150700000003f0", ""},
		{true, 5, "", ""},
		{true, 6, "", "no SNACK reports the first hole, which has offset 0 and size 3"},
		{false, 40, "150600070001", "no SNACK reports the first hole"},
		{false, 40, "150600000000", "ends before its hole"},
		{false, 40, "150600000008", "asks for unit 3"},
		{true, 40, "150800000003fe40", "bit 4 of the bit-vector is 1, but data is missing in unit 7"},
		{true, 40, "150800000003f660", "bit 10 of the bit-vector is 1"},
		{true, 40, "150800000003b640", "bit 1 of the bit-vector is 0, but unit 4 was received"},
		{false, 40, "150800000003f640", "the short form was asked for"},
		{true, 7, "150800000003f640", "the space is 7"},
		{true, 40, "150900000003f640", "runs past the response"},
		{true, 40, "1505000000", "a SNACK's length is 5"},
		{true, 99, "152900000003" + "0000000000000000000000000000000000000000000000000000000000000000000000", "a SNACK's length is 41"},
		{true, 40, "050600000003", "kind is 5"},
		{true, 40, "150600000003 00 150600070001", "not all zero"},
	} {
		report := exchange{block.SNACKReport(0, c.long, c.space), status.OK, octets(t, "ffffff00"+c.options), c.refusal}
		play(t, block.SNACK, append(example(t), report)...)
	}
}

func TestALostRangeIsReportedOnceUntilItsHolesAreFilled(t *testing.T) {
	segment := func(start, end uint32) block.Request {
		return block.SNACKSegment(0, snack.Range{Start: start, End: end})
	}
	report := block.SNACKReport(0, false, 40)
	play(t, block.SNACK,
		exchange{request: block.SNACKOpen(0, 0, 1)},
		exchange{segment(2, 3), status.OK, octets(t, "00000000"), ""},
		exchange{report, status.OK, octets(t, "00000000"), "the first hole"},
		exchange{report, status.OK, octets(t, "00000000"), ""},
		exchange{segment(0, 2), status.OK, octets(t, "00000002"), ""},
		exchange{report, status.OK, octets(t, "0000"), "too short for an ACK number"},
		exchange{segment(2, 2), status.OK, octets(t, "0000000200"), "expected the 4 octets"},
		exchange{segment(2, 5), status.OK, octets(t, "00000005"), ""},
		exchange{report, status.OK, octets(t, "00000005 150600000001"), "a SNACK, but no hole"},
	)
}

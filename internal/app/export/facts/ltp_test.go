package facts_test

import (
	"fmt"
	"math/bits"
	"slices"
	"strconv"
	"strings"
)

const (
	endsTooSoon = "the segment ends too soon"
	zeroReport  = "the report serial number is zero"
	badBounds   = "the lower bound is not below the upper"
)

// segmentReader follows RFC 5326 3. It keeps every rule that it finds broken.
type segmentReader struct {
	cursor
	cells  map[string]string
	faults []string
}

func (s *segmentReader) forbid(broken bool, cause string) {
	if broken && !s.short {
		s.faults = append(s.faults, cause)
	}
}

func (s *segmentReader) field(column string) uint64 {
	v := s.sdnv()
	s.cells[column] = strconv.FormatUint(v, 10)
	return v
}

func (s *segmentReader) extensions(column string, count uint8) {
	var words []string
	for range count {
		words = append(words, fmt.Sprintf("%d=%s", s.octet(), hexOf(s.take(s.sdnv()))))
	}
	s.cells[column] = strings.Join(words, " ")
}

func (s *segmentReader) data(checkpoint bool) {
	s.field("client_service")
	s.field("offset")
	length := s.field("length")
	if checkpoint {
		s.forbid(s.field("checkpoint_serial") == 0, "the checkpoint serial number is zero")
		s.field("report_serial")
	}
	s.cells["data"] = hexOf(s.take(length))
}

func (s *segmentReader) report() {
	s.forbid(s.field("report_serial") == 0, zeroReport)
	s.field("checkpoint_serial")
	upper, lower := s.field("upper_bound"), s.field("lower_bound")
	s.forbid(lower >= upper, badBounds)
	count := s.sdnv()
	s.forbid(count == 0, "the report has no claim")
	var words []string
	var end, carry uint64
	for i := uint64(0); i < count && !s.short; i++ {
		offset := s.sdnv()
		s.forbid(i > 0 && offset <= end, "a claim does not start above the end of the one before")
		length := s.sdnv()
		s.forbid(length == 0, "a claim has a length of zero")
		end, carry = bits.Add64(offset, length, 0)
		s.forbid(carry != 0 || end > upper-lower, "a claim ends above the upper bound")
		words = append(words, fmt.Sprintf("%d+%d", offset, length))
	}
	s.cells["claims"] = strings.Join(words, " ")
}

func readSegment(wire []byte) *segmentReader {
	s := &segmentReader{cursor: cursor{rest: wire}, cells: map[string]string{}}
	control := s.octet()
	s.forbid(control > 0x0f, "the version is not 0")
	s.forbid(slices.Contains([]uint8{5, 6, 10, 11}, control), "the type is undefined")
	s.cells["type"] = fmt.Sprint(control)
	s.field("engine")
	s.field("session")
	counts := s.octet()
	s.extensions("header_extensions", counts>>4)
	switch control {
	case 0, 4, 7:
		s.data(false)
	case 1, 2, 3:
		s.data(true)
	case 8:
		s.report()
	case 9:
		s.forbid(s.field("report_serial") == 0, zeroReport)
	case 12, 14:
		s.cells["reason_code"] = fmt.Sprint(s.octet())
	}
	s.extensions("trailer_extensions", counts&0x0f)
	if s.short {
		s.faults = append(s.faults, endsTooSoon)
	}
	return s
}

func checkLTPParse(r row) {
	s := readSegment(r.octets("segment"))
	if r.bit("valid") {
		r.must(len(s.faults) == 0 && len(s.rest) == 0, "it is not one valid segment")
		r.is("cause", "")
	} else {
		r.must(slices.Contains(s.faults, r.text("cause")), "the segment does not have that fault")
		clear(s.cells)
	}
	for column := range r.cells {
		if !slices.Contains([]string{"name", "segment", "valid", "cause", "version"}, column) {
			r.is(column, s.cells[column])
		}
	}
}

func checkLTPBuild(r row) {
	r.hasCause("")
	checkLTPParse(r)
}

func checkLTPReport(r row) {
	serial, lower, upper := r.number("report_serial"), r.number("lower_bound"), r.number("upper_bound")
	switch {
	case serial == 0:
		r.hasCause(zeroReport)
		return
	case lower >= upper:
		r.hasCause(badBounds)
		return
	}
	r.hasCause("")
	var claims [][2]uint64
	var encoded []byte
	for _, got := range r.pairs("received", "-") {
		start, end := max(got[0], lower), min(got[1], upper)
		if start < end {
			claims = append(claims, [2]uint64{start - lower, end - start})
			encoded = append(encoded, sdnvs(start-lower, end-start)...)
		}
	}
	r.must(slices.Equal(claims, r.pairs("claims", "+")), "the claims differ")
	const reportType, noExtensions = 8, 0
	r.isOctets("segment", slices.Concat(
		[]byte{reportType}, sdnvs(r.number("engine"), r.number("session")), []byte{noExtensions},
		sdnvs(serial, r.number("checkpoint_serial"), upper, lower, uint64(len(claims))), encoded,
	))
	r.must(len(readSegment(r.octets("segment")).faults) == 0, "the report is invalid")
}

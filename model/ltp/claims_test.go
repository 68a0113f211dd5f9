package ltp

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/perigee-hdl/perigee/model/status"
)

// 3.2.2: a claim that only touches the one before is out of order too.
func TestAClaimStartsAboveTheEndOfTheOneBefore(t *testing.T) {
	for offset, want := range map[uint64]error{9: status.ClaimOrder, 10: status.ClaimOrder, 11: nil} {
		s := Segment{Type: Report, Report: 1, Upper: 100, Claims: []Claim{{0, 10}, {offset, 1}}}
		_, err := new(Segment).Parse(s.Append(nil))
		assert.ErrorIs(t, err, want, "offset %d", offset)
		_, err = new(Segment).ParseDescriptor(s.AppendDescriptor(nil))
		assert.ErrorIs(t, err, want, "offset %d", offset)
	}
}

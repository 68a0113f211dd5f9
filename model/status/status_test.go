package status_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/perigee-hdl/perigee/model/status"
)

// Vector files hold the names and built hardware holds the numbers, so a status
// may be added but never changed.
func TestNamesAndNumbersAreFrozen(t *testing.T) {
	for first, names := range map[status.Status]string{
		0: `ok damaged fragment extension-header other-protocol no-checksum uncompressed syn no-ack
			reserved-bits urgent-pointer ecn bad-options authenticated nothing-received`,
		128: `bad-operation bad-request too-long bad-slot no-context wrong-context malformed-ip
			malformed-transport bad-ip-checksum bad-checksum truncated overflow table-full out-of-window
			bad-version bad-type bad-offset zero-checkpoint zero-report bad-bounds no-claims claim-order
			empty-claim claim-bounds bad-header bad-guaranteed-header expired`,
	} {
		for i, name := range strings.Fields(names) {
			s := first + status.Status(i)
			assert.Equal(t, name, s.String())
			assert.Equal(t, first == 128, s.IsError(), name)
			assert.Contains(t, status.All(), s)
		}
	}
}

func TestEveryStatusHasItsOwnWords(t *testing.T) {
	seen := map[string]bool{}
	for _, s := range status.All() {
		assert.NotContains(t, s.Error(), "unknown status")
		assert.False(t, seen[s.Error()] || seen[s.String()], s.String())
		seen[s.Error()], seen[s.String()] = true, true
	}
	assert.True(t, slices.IsSorted(status.All()))
}

func TestAStatusWithNoName(t *testing.T) {
	assert.Equal(t, "127", status.Status(127).String())
	assert.False(t, status.Status(127).IsError())
	assert.EqualError(t, fmt.Errorf("slot 3: %w", status.Status(255)), "slot 3: unknown status 255")
}

package guest

import "testing"

// Require skips a test anywhere but in the guest of that plan.
func (p Plan) Require(t *testing.T) {
	t.Helper()
	if !p.Running() {
		t.Skip("runs only in the guest of make test-pcie")
	}
}

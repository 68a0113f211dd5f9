//go:build unix

package sim

import (
	"testing"
)

func TestInterleavedVectorsMatchTheModel(t *testing.T) {
	b := newBench(t, wholeCard, rough, 14)
	b.mustExchange(interleaved(t, wholeCard, 1, 400))
	t.Log(b.card.State())
}

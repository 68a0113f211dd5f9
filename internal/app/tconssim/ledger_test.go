package tconssim

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/perigee-hdl/perigee/model/tcons"
)

// The simulations rest on the ledger, so it must see each kind of fault.
func TestLedgerSeesEveryFault(t *testing.T) {
	f := flow{name: "f", service: tcons.Guaranteed, to: 1, size: 20, bound: 10}
	urgent := f
	urgent.priority = 1
	l := newLedger([]flow{f, f, urgent})
	first, second, failed, silent, overtaking := l.offer(0), l.offer(1), l.offer(0), l.offer(0), l.offer(2)
	l.deliver(1, 1, 0, l.contents(overtaking))
	l.deliver(10, 1, 0, l.contents(second))
	l.deliver(11, 1, 0, l.contents(first))
	l.deliver(12, 1, 0, l.contents(first))
	l.deliver(12, 1, 0, l.contents(silent)[:19])
	l.deliver(12, 0, 0, l.contents(silent))
	l.deliver(12, 1, 0, l.contents(idOf(0, 9)))
	l.deliver(12, 1, 0, nil)
	l.fail(failed)
	for _, id := range []messageID{first, second, silent, overtaking} {
		l.confirm(id)
	}

	r := Report{Finished: true, Flows: l.report()}
	assert.Equal(t, FlowReport{
		Name: "f", Service: "guaranteed", Sent: 3, Delivered: 1, Dropped: 2, Failed: 1, Silent: 1,
		Duplicated: 1, Reordered: 1, Damaged: 4, Late: 1, Latency: &Latency{11, 11, 11, 11}, Bound: 10,
	}, r.Flows[0])
	assert.Len(t, r.Faults(), 6, "the other two flows have none")
}

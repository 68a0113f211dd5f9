package cover

import (
	"fmt"

	"github.com/perigee-hdl/perigee/internal/requirement"
)

// Bin is a condition's name, and how often it has held.
type Bin struct {
	Name     string
	Hits     int
	citation *citation
}

// Requirement returns the requirement that the bin is there for.
func (b *Bin) Requirement() requirement.Requirement { return b.citation.Requirement }

// table is a list of rules that are run in order for each event. A table made from
// another adds its bins to the same ledger.
type table struct {
	ledger      *ledger
	prefix      string
	requirement string // that its bins cite
	rules       *[]func()
}

func newTable() *table { return &table{ledger: new(ledger), rules: new([]func())} }

func (t *table) count() {
	for _, rule := range *t.rules {
		rule()
	}
}

// do runs a step for each event, ahead of the rules that are added after it.
func (t *table) do(step func()) { *t.rules = append(*t.rules, step) }

// when returns a table whose rules run only if the condition holds, and whose
// bins' names start with the prefix.
func (t *table) when(prefix string, holds func() bool) *table {
	inner := &table{ledger: t.ledger, prefix: t.prefix + prefix, requirement: t.requirement, rules: new([]func())}
	t.do(func() {
		if holds() {
			inner.count()
		}
	})
	return inner
}

// cite returns the same table under another requirement. t goes on citing its own.
func (t *table) cite(id string) *table {
	citing := *t
	citing.requirement = id
	return &citing
}

// counter adds a bin for the caller to count.
func (t *table) counter(name string) *Bin {
	b := &Bin{Name: t.prefix + name, citation: t.ledger.citation(t.requirement)}
	t.ledger.bins = append(t.ledger.bins, b)
	return b
}

// unlisted returns a bin whose hits count for nothing.
func unlisted() *Bin { return &Bin{citation: new(citation)} }

func (t *table) bin(name string, holds func() bool) {
	b := t.counter(name)
	t.do(func() { b.hitIf(holds()) })
}

func (b *Bin) hit() {
	b.Hits++
	b.citation.hit = true
}

func (b *Bin) hitIf(holds bool) {
	if holds {
		b.hit()
	}
}

// family is a bin for each of a range of values. Others count for nothing.
type family struct {
	low    int
	bins   []*Bin
	ledger *ledger
}

func (f family) hit(value int) {
	if i := value - f.low; i >= 0 && i < len(f.bins) {
		f.bins[i].hit()
	}
}

// except gives the bins of some values to another requirement.
func (f family) except(id string, values ...int) family {
	for _, value := range values {
		f.bins[value-f.low].citation = f.ledger.citation(id)
	}
	return f
}

// family adds bins from low to high inclusive, for the caller to count.
func (t *table) family(format string, low, high int) family {
	f := family{low: low, ledger: t.ledger}
	for value := low; value <= high; value++ {
		f.bins = append(f.bins, t.counter(fmt.Sprintf(format, value)))
	}
	return f
}

// each adds a bin for each value from low to high inclusive.
func (t *table) each(format string, low, high int, value func() int) family {
	f := t.family(format, low, high)
	t.do(func() { f.hit(value()) })
	return f
}

// among adds a bin for each of the values listed.
func (t *table) among(format string, values []int, value func() int) {
	var bins []*Bin
	for _, v := range values {
		bins = append(bins, t.counter(fmt.Sprintf(format, v)))
	}
	t.do(func() {
		got := value()
		for i, v := range values {
			bins[i].hitIf(v == got)
		}
	})
}

// oneOf adds a bin for each name. The function returns an index, or none.
func (t *table) oneOf(format string, names []string, index func() int) family {
	f := family{ledger: t.ledger}
	for _, name := range names {
		f.bins = append(f.bins, t.counter(fmt.Sprintf(format, name)))
	}
	t.do(func() { f.hit(index()) })
	return f
}

// always is the condition of a bin that every event in its table hits.
func always() bool { return true }

// none is a value that is in no family.
const none = -1 << 20

// only returns value if the condition holds, and otherwise none.
func only(holds bool, value int) int {
	if holds {
		return value
	}
	return none
}

// index reads conditions as the bits of a number, the first lowest.
func index(bits ...bool) (n int) {
	for i, bit := range bits {
		if bit {
			n |= 1 << i
		}
	}
	return n
}

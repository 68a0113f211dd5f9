package cover

import "fmt"

// Bin is a condition's name, and how often it has held.
type Bin struct {
	Name, Clause string
	Hits         int
}

// table is a list of rules that are run in order for each event. A table made from
// another adds its bins to the same list.
type table struct {
	bins           *[]*Bin
	prefix, clause string
	rules          []func()
}

func (t *table) count() {
	for _, rule := range t.rules {
		rule()
	}
}

// do runs a step for each event, ahead of the rules that are added after it.
func (t *table) do(step func()) { t.rules = append(t.rules, step) }

// when returns a table whose rules run only if the condition holds, and whose
// bins' names start with the prefix.
func (t *table) when(prefix string, holds func() bool) *table {
	inner := &table{bins: t.bins, prefix: t.prefix + prefix, clause: t.clause}
	t.do(func() {
		if holds() {
			inner.count()
		}
	})
	return inner
}

// cite sets the clause of the bins that are added from here on.
func (t *table) cite(clause string) *table {
	t.clause = clause
	return t
}

// counter adds a bin for the caller to count.
func (t *table) counter(name string) *Bin {
	b := &Bin{Name: t.prefix + name, Clause: t.clause}
	*t.bins = append(*t.bins, b)
	return b
}

func (t *table) bin(name string, holds func() bool) {
	b := t.counter(name)
	t.do(func() { b.hitIf(holds()) })
}

func (b *Bin) hitIf(holds bool) {
	if holds {
		b.Hits++
	}
}

// family is a bin for each of a range of values. Others count for nothing.
type family struct {
	low  int
	bins []*Bin
}

func (f family) hit(value int) {
	if i := value - f.low; i >= 0 && i < len(f.bins) {
		f.bins[i].Hits++
	}
}

// family adds bins from low to high inclusive, for the caller to count.
func (t *table) family(format string, low, high int) family {
	f := family{low: low}
	for value := low; value <= high; value++ {
		f.bins = append(f.bins, t.counter(fmt.Sprintf(format, value)))
	}
	return f
}

// each adds a bin for each value from low to high inclusive.
func (t *table) each(format string, low, high int, value func() int) {
	f := t.family(format, low, high)
	t.do(func() { f.hit(value()) })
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
func (t *table) oneOf(format string, names []string, index func() int) {
	var f family
	for _, name := range names {
		f.bins = append(f.bins, t.counter(fmt.Sprintf(format, name)))
	}
	t.do(func() { f.hit(index()) })
}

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

package report

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/perigee-hdl/perigee/internal/base/text"
)

const (
	maxShards = 1 << 20
	// maxDetails is how many of a block's failures a merged report describes. One
	// fault usually fails every shard.
	maxDetails = 10
)

// Merger joins the shards of a run, in any order and with the same result. It holds
// one set of bins and requirements however many shards there are. The zero value is ready.
type Merger struct {
	first        string // the name of the first report
	run          Run
	count        int
	names        map[int]string // by shard
	shards       []*Report      // without their bins and requirements
	bins         map[string][]Bin
	requirements map[string][]Requirement
}

// Add takes a report that Read has accepted, and the name that errors give it. It
// refuses one from another run, and a shard that it has already.
func (m *Merger) Add(name string, r *Report) error {
	if m.names == nil {
		*m = Merger{
			first: name, run: r.Run, count: r.Shard.Count,
			names: map[int]string{}, bins: map[string][]Bin{}, requirements: map[string][]Requirement{},
		}
	}
	if r.Run.ID != m.run.ID || r.Run.Seed != m.run.Seed || r.Run.Width != m.run.Width {
		return fmt.Errorf("%s and %s are from different runs: %s, and %s; the program, the RTL, the inputs and the options must all be the same",
			m.first, name, m.run.describe(), r.Run.describe())
	}
	if r.Shard.Count != m.count {
		return fmt.Errorf("%s is one of %s, but %s is one of %d", m.first, text.Counted(m.count, "shard"), name, r.Shard.Count)
	}
	if other, ok := m.names[r.Shard.Index]; ok {
		return fmt.Errorf("%s and %s are both shard %s", other, name, r.Shard)
	}
	sameBin := func(a, b Bin) bool { return a.Name == b.Name && a.Clause == b.Clause }
	for _, b := range r.Blocks {
		if differ(m.bins[b.Block], b.Coverage, sameBin) {
			return fmt.Errorf("%s: the coverage bins of %q are not those of the other shards", name, b.Block)
		}
		if differ(m.requirements[b.Block], b.Requirements, sameRequirement) {
			return fmt.Errorf("%s: the requirements of %q are not those of the other shards", name, b.Block)
		}
	}
	m.keep(r)
	m.names[r.Shard.Index] = name
	return nil
}

// differ compares the lists of two shards, either of which may have none.
func differ[T any](a, b []T, same func(T, T) bool) bool {
	return len(a) > 0 && len(b) > 0 && !slices.EqualFunc(a, b, same)
}

// addUp adds a shard's list to the sum of those before it, from which it does not differ.
func addUp[T any](sum, part []T, add func(*T, T)) []T {
	if len(sum) == 0 {
		return slices.Clone(part)
	}
	for i := range part {
		add(&sum[i], part[i])
	}
	return sum
}

func (b *Bin) add(part Bin) { b.Hits += part.Hits }

func (r Run) describe() string { return fmt.Sprintf("%q of %q", r.ID, r.Command) }

func (m *Merger) keep(r *Report) {
	shard := *r
	shard.Blocks = slices.Clone(r.Blocks)
	for i, b := range r.Blocks {
		shard.Blocks[i].Coverage, shard.Blocks[i].Requirements = nil, nil
		m.bins[b.Block] = addUp(m.bins[b.Block], b.Coverage, (*Bin).add)
		m.requirements[b.Block] = addUp(m.requirements[b.Block], b.Requirements, (*Requirement).add)
	}
	m.shards = append(m.shards, &shard)
}

// Report returns the whole run. Missing shards are among its Problems.
func (m *Merger) Report() (*Report, error) {
	if len(m.shards) == 0 {
		return nil, errors.New("there are no reports to merge")
	}
	slices.SortFunc(m.shards, func(a, b *Report) int { return a.Shard.Index - b.Shard.Index })
	whole := &Report{Run: m.shards[0].Run, Shard: Shard{1, 1}}
	if missing := m.count - len(m.shards); missing > 0 {
		whole.Problems = []string{fmt.Sprintf("no report for %d of %d shards: %s", missing, m.count, m.gaps())}
	}
	places := map[string]int{}
	for _, shard := range m.shards {
		whole.Problems = append(whole.Problems, shard.Problems...)
		for _, b := range shard.Blocks {
			if _, ok := places[b.Block]; !ok {
				places[b.Block] = len(whole.Blocks)
				whole.Blocks = append(whole.Blocks, Block{Block: b.Block, Coverage: m.bins[b.Block], Requirements: m.requirements[b.Block]})
			}
			whole.Blocks[places[b.Block]].add(b, shard.Shard)
		}
	}
	for i, b := range whole.Blocks {
		uncounted := b.Judged && len(b.Coverage) == 0
		if uncounted && b.Error == "" && len(whole.Problems) == 0 {
			whole.Blocks[i].Error = "no shard counted the coverage of " + b.Block
		}
	}
	return whole, nil
}

func (b *Block) add(part Block, from Shard) {
	b.Vectors += part.Vectors
	b.Causes = commonCauses(*b, part)
	b.Failures += part.Failures
	b.Clocks += part.Clocks
	b.Seconds += part.Seconds
	b.OctetsIn += part.OctetsIn
	b.OctetsOut += part.OctetsOut
	b.CutShort = b.CutShort || part.CutShort
	b.Judged = b.Judged || part.Judged
	b.Details = append(b.Details, part.Details[:min(len(part.Details), maxDetails-len(b.Details))]...)
	if b.Error == "" && part.Error != "" {
		b.Error = part.Error
		if from.partial() {
			b.Error = fmt.Sprintf("shard %s: %s", from, part.Error)
		}
	}
}

// commonCauses drops a cause if other shards had that kind of failure, and did not find it.
func commonCauses(sum, part Block) (common []Cause) {
	denies := func(b Block, c Cause) bool {
		failed := slices.ContainsFunc(b.Details, func(f Failure) bool { return f.Kind == c.Kind })
		return failed && !slices.ContainsFunc(b.Causes, c.same)
	}
	for _, c := range slices.Concat(sum.Causes, part.Causes) {
		if !denies(sum, c) && !denies(part, c) && !slices.ContainsFunc(common, c.same) {
			common = append(common, c)
		}
	}
	return common
}

func (c Cause) same(other Cause) bool { return c.Kind == other.Kind && c.Text == other.Text }

// gaps lists the missing shards as "2,5-7", which is how Slurm takes an array.
func (m *Merger) gaps() string {
	var runs []string
	next := 1
	upTo := func(present int) {
		if present == next+1 {
			runs = append(runs, fmt.Sprint(next))
		} else if present > next {
			runs = append(runs, fmt.Sprintf("%d-%d", next, present-1))
		}
		next = present + 1
	}
	for _, r := range m.shards {
		upTo(r.Shard.Index)
	}
	upTo(m.count + 1)
	return strings.Join(runs, ",")
}

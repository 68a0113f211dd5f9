package cause

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/perigee-hdl/perigee/internal/app/verify/coremap"
	"github.com/perigee-hdl/perigee/internal/app/verify/report"
	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/status"
	"github.com/perigee-hdl/perigee/vectors"
)

// chance is the most that a pattern's likelihood may be, among failures that fell at random.
const chance = 1e-4

// Core is what was checked.
type Core struct {
	Block  *block.Block
	Lanes  int // of its data
	Limits vectors.Limits
	Map    *coremap.Map // nil if it is not a team's own, and so has no keys to name
}

// A share is how many vectors have some trait, and how many of those failed.
type share struct{ all, failed int }

func (s *share) add(failed bool) {
	s.all++
	if failed {
		s.failed++
	}
}

// Census counts the vectors of a run by their traits, and its failures by their shapes.
type Census struct {
	core     Core
	traits   [][]Trait
	total    share
	byTrait  [][]share
	byLength map[int]*share
	byShape  [1 << shapes]int
	byStatus map[[2]status.Status]int // the right one, and the core's
}

// NewCensus returns a census of no vectors.
func NewCensus(core Core) *Census {
	c := &Census{core: core, traits: core.traits(), byLength: map[int]*share{}, byStatus: map[[2]status.Status]int{}}
	for _, group := range c.traits {
		c.byTrait = append(c.byTrait, make([]share, len(group)))
	}
	return c
}

// AddPass counts a vector that passed.
func (c *Census) AddPass(v *vectors.Vector) { c.add(v, false) }

// AddMismatch counts a vector that got a wrong answer.
func (c *Census) AddMismatch(v *vectors.Vector, got status.Status, shape Shape) {
	c.add(v, true)
	c.byShape[shape]++
	c.byStatus[[2]status.Status{v.Status, got}]++
}

func (c *Census) add(v *vectors.Vector, failed bool) {
	c.total.add(failed)
	for i, group := range c.traits {
		for j, t := range group {
			if t.Has(v) {
				c.byTrait[i][j].add(failed)
			}
		}
	}
	length := len(v.Request.Data)
	if c.byLength[length] == nil {
		c.byLength[length] = new(share)
	}
	c.byLength[length].add(failed)
}

// Causes returns what the failures have in common. If they are known to need some stimulus, a
// shape that only some of them have is left out: stale state often looks like lost carries.
func (c *Census) Causes(needStimulus bool) []report.Cause {
	if c.total.failed == 0 {
		return nil
	}
	const oneIn = 30 // far more than chance gives to any shape
	fewest := (c.total.failed + oneIn - 1) / oneIn
	if needStimulus {
		fewest = c.total.failed/2 + 1
	}
	shaped, explained := c.shapeCauses(fewest)
	traits := slices.Concat(c.lengthCauses(), c.traitCauses(c.traits[1:], c.byTrait[1:]))
	causes := slices.Concat(shaped, c.statusCauses(), traits)
	most, nearlyAll := 2*c.total.failed > c.total.all, 10*c.total.failed >= 8*c.total.all
	if 2*explained < c.total.failed && (nearlyAll || most && len(traits) == 0) {
		causes = append(causes, c.core.misconnected()...)
	}
	return causes
}

func (c *Census) statusCauses() []report.Cause {
	for pair, n := range c.byStatus {
		right, wrong := pair[0], pair[1]
		if n == c.total.failed && right != wrong {
			return []report.Cause{{Text: fmt.Sprintf("the status %s, where %s is right", wrong.String(), right.String())}}
		}
	}
	return nil
}

// traitCauses names the first trait of each group that explains the failures, or some of them.
func (c *Census) traitCauses(groups [][]Trait, shares [][]share) (causes []report.Cause) {
	for i, group := range groups {
		only, always := slices.IndexFunc(shares[i], c.holdsAll), slices.IndexFunc(shares[i], c.allFail)
		switch {
		case only >= 0:
			causes = append(causes, group[only].Cause)
		case always >= 0:
			causes = append(causes, Qualified(group[always].Cause, "always"))
		}
	}
	return causes
}

// Qualified returns a cause with another word in the place of "only".
func Qualified(c report.Cause, word string) report.Cause {
	c.Text = strings.Replace(c.Text, "only", word, 1)
	return c
}

// holdsAll reports whether every failure is in a share, and that is no accident.
func (c *Census) holdsAll(s share) bool {
	likelihood := math.Pow(float64(s.all)/float64(c.total.all), float64(c.total.failed))
	return s.failed == c.total.failed && likelihood < chance
}

// allFail reports whether a share fails nearly throughout, while most of the rest passes. That
// shows one fault of two.
func (c *Census) allFail(s share) bool {
	const enough = 20
	rest := share{c.total.all - s.all, c.total.failed - s.failed}
	return s.all >= enough && 10*s.failed >= 9*s.all && 2*rest.failed < rest.all
}

// between adds up the vectors of those lengths, both included.
func (c *Census) between(shortest, longest int) (sum share) {
	for length, s := range c.byLength {
		if shortest <= length && length <= longest {
			sum = share{sum.all + s.all, sum.failed + s.failed}
		}
	}
	return sum
}

// lengthCauses names the lengths at which the failures lie. Most faults need a few octets to
// show, and a carry needs a few words, so a bound must also leave out most vectors, or nearly
// all that passed.
func (c *Census) lengthCauses() (causes []report.Cause) {
	const fewWords = 6
	lengths := slices.Sorted(maps.Keys(c.byLength))
	failing := slices.DeleteFunc(slices.Clone(lengths), func(length int) bool { return c.byLength[length].failed == 0 })
	shortest, longest := failing[0], failing[len(failing)-1]
	sharp := func(s share) bool { return c.holdsAll(s) && (2*s.all <= c.total.all || 10*s.failed >= 9*s.all) }
	if shortest == longest && shortest != lengths[0] && sharp(c.between(shortest, longest)) {
		return []report.Cause{c.core.atLength(shortest)}
	}
	if shortest > fewWords && sharp(c.between(shortest, math.MaxInt)) {
		longestGood := lengths[slices.Index(lengths, shortest)-1]
		causes = append(causes, c.core.tooLong(longestGood))
	}
	bare := c.core.Map.BareLength()
	switch {
	case sharp(c.between(0, longest)):
		causes = append(causes, c.core.tooShort(longest))
	case c.allFail(c.between(0, bare)):
		causes = append(causes, Qualified(c.core.tooShort(bare), "always"))
	}
	return append(causes, c.traitCauses(c.traits[:1], c.byTrait[:1])...)
}

// shapeCauses names the commonest shape, then the commonest among the failures that are left,
// and so on, while a shape has that many.
func (c *Census) shapeCauses(fewest int) (causes []report.Cause, explained int) {
	left := c.byShape
	for {
		var best Shape
		most := 0
		for shape := Shape(1); shape < 1<<shapes; shape <<= 1 {
			n := 0
			for mask, count := range left {
				if Shape(mask)&shape != 0 {
					n += count
				}
			}
			if n > most {
				best, most = shape, n
			}
		}
		if most < fewest {
			return causes, explained
		}
		cause := c.core.shaped(best)
		if most <= c.total.all-c.total.failed { // its key would spoil more than it mends
			cause = report.Cause{Text: cause.Text}
		}
		cause.Text = howMany(most, c.total.failed) + cause.Text
		causes = append(causes, cause)
		explained += most
		for mask := range left {
			if Shape(mask)&best != 0 {
				left[mask] = 0
			}
		}
	}
}

// howMany has no numbers, so that the shards of a run say the same.
func howMany(some, all int) string {
	switch {
	case some == all:
		return ""
	case 2*some > all:
		return "most are "
	}
	return "some are "
}

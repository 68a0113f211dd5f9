package cause

import (
	"fmt"
	"math"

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

// Causes returns what the failures have in common.
func (c *Census) Causes() []report.Cause {
	if c.total.failed == 0 {
		return nil
	}
	causes, explained := c.shapeCauses()
	for pair, n := range c.byStatus {
		right, wrong := pair[0], pair[1]
		if n == c.total.failed && right != wrong {
			causes = append(causes, report.Cause{Text: fmt.Sprintf("the status %s, where %s is right", wrong.String(), right.String())})
		}
	}
	for i, group := range c.traits {
		for j, t := range group {
			if c.holdsAll(c.byTrait[i][j]) {
				causes = append(causes, t.Cause)
				break
			}
		}
	}
	causes = append(causes, c.lengthCauses()...)
	nearlyAll := 10*c.total.failed >= 8*c.total.all
	if nearlyAll && 2*explained < c.total.failed {
		causes = append(causes, c.core.misconnected()...)
	}
	return causes
}

// holdsAll reports whether every failure is in a share, and that is no accident.
func (c *Census) holdsAll(s share) bool {
	likelihood := math.Pow(float64(s.all)/float64(c.total.all), float64(c.total.failed))
	return s.failed == c.total.failed && likelihood < chance
}

// lengthCauses names a length beyond which all failures lie. Most faults need a few octets to
// show, and a carry needs a few words, so it must also leave out most vectors, or nearly all
// that passed.
func (c *Census) lengthCauses() (causes []report.Cause) {
	shortest, longest := math.MaxInt, 0
	for length, s := range c.byLength {
		if s.failed > 0 {
			shortest, longest = min(shortest, length), max(longest, length)
		}
	}
	var from, upTo share
	for length, s := range c.byLength {
		if length >= shortest {
			from = share{from.all + s.all, from.failed + s.failed}
		}
		if length <= longest {
			upTo = share{upTo.all + s.all, upTo.failed + s.failed}
		}
	}
	sharp := func(s share) bool { return c.holdsAll(s) && (2*s.all <= c.total.all || 10*s.failed >= 9*s.all) }
	const fewWords = 6
	if sharp(from) && shortest > fewWords {
		causes = append(causes, c.core.tooLong(shortest-1))
	}
	if sharp(upTo) {
		causes = append(causes, c.core.tooShort(longest))
	}
	return causes
}

// shapeCauses names the commonest shape, then the commonest among the failures that are left,
// and so on, while a shape has a share worth naming.
func (c *Census) shapeCauses() (causes []report.Cause, explained int) {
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
		if most == 0 || 5*most < c.total.failed {
			return causes, explained
		}
		cause := c.core.shaped(best)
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

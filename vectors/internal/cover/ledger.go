package cover

import (
	"slices"

	"github.com/perigee-hdl/perigee/internal/requirement"
)

// departures are the choices under which Perigee's answer may not be a standard's. A core that
// keeps the standard could fail a request that exercises one, so such a request says nothing
// of the standard's requirements.
var departures = []string{
	"MITRE-CHECKSUM", "MITRE-RESET", "MITRE-BITS",
	"COMP-ODD", "COMP-PAD-VALUE", "COMP-LONE-TIMESTAMP",
	"SNACK-CLAMP",
	"LTP-RESERVED-REASON",
}

// A citation is a requirement, which all the bins that cite it share.
type citation struct {
	requirement.Requirement
	departs bool
	hit     bool // one of its bins was, by the event being counted
}

// A ledger is all the bins of a block, and all that they cite.
type ledger struct {
	bins      []*Bin
	citations []*citation
}

func (l *ledger) citation(id string) *citation {
	if at := slices.IndexFunc(l.citations, func(c *citation) bool { return c.ID == id }); at >= 0 {
		return l.citations[at]
	}
	cited, _ := requirement.Find(id) // a test holds every bin to the table
	c := &citation{Requirement: cited, departs: slices.Contains(departures, id)}
	l.citations = append(l.citations, c)
	return c
}

func (l *ledger) startEvent() {
	for _, c := range l.citations {
		c.hit = false
	}
}

func (l *ledger) appendExercised(ids []string) []string {
	departed := slices.ContainsFunc(l.citations, func(c *citation) bool { return c.hit && c.departs })
	for _, c := range l.citations {
		excused := departed && c.Kind == requirement.Standard
		if c.hit && !excused {
			ids = append(ids, c.ID)
		}
	}
	return ids
}

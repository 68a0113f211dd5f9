package main

import (
	_ "embed"
	"fmt"
	"slices"
	"strings"

	"github.com/perigee-hdl/perigee/model/block"
)

//go:embed equivalent.txt
var equivalent string

// A reason says why a mutant behaves as the original does.
type reason struct {
	timing bool // it may move beats to other clocks
	text   string
}

// parseReasons returns the reasons by block, and then by mutation.
func parseReasons(list string) (map[string]map[string]reason, error) {
	all := map[string]map[string]reason{}
	for i, line := range strings.Split(list, "\n") {
		f := strings.Fields(line)
		if len(f) == 0 || strings.HasPrefix(line, "#") {
			continue
		}
		if len(f) < 4 || !slices.Contains([]string{"same", "timing"}, f[2]) {
			return nil, fmt.Errorf("equivalent.txt:%d: expected a block, a mutation, same or timing, and a reason", i+1)
		}
		if _, err := block.Find(f[0]); err != nil {
			return nil, fmt.Errorf("equivalent.txt:%d: %w", i+1, err)
		}
		if _, ok := all[f[0]][f[1]]; ok {
			return nil, fmt.Errorf("equivalent.txt:%d: %s already has a reason", i+1, f[1])
		}
		if all[f[0]] == nil {
			all[f[0]] = map[string]reason{}
		}
		all[f[0]][f[1]] = reason{f[2] == "timing", strings.Join(f[3:], " ")}
	}
	return all, nil
}

// stale describes each of a block's reasons that its RTL or the run contradicts.
func stale(reasons map[string]reason, possible []mutation, outcomes []outcome) []string {
	var problems []string
	for id := range reasons {
		if !slices.ContainsFunc(possible, func(m mutation) bool { return m.id == id }) {
			problems = append(problems, id+" has a reason, but its statement has changed or gone")
		}
	}
	for _, o := range outcomes {
		r, listed := reasons[o.id]
		switch {
		case listed && o.caught != "":
			problems = append(problems, fmt.Sprintf("%s has a reason, but was caught (%s)", o.id, o.caught))
		case listed && o.retimed && !r.timing:
			problems = append(problems, o.id+" is listed as the same, but changes the number of clocks")
		}
	}
	slices.Sort(problems)
	return problems
}

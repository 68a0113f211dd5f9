package report

import (
	"cmp"
	"embed"
	"fmt"
	"html/template"
	"io"
	"slices"
	"strings"

	"github.com/perigee-hdl/perigee/internal/base/text"
)

//go:embed page.html page.css
var pageFiles embed.FS

var pageTemplate = template.Must(template.New("page.html").Funcs(template.FuncMap{
	"text": visible, "count": text.Counted, "grouped": grouped, "diagram": newDiagram,
	"class": func(result string) string { return resultClasses[result] },
}).ParseFS(pageFiles, "page.html", "page.css"))

type page struct {
	*Report
	Title, Class, Summary    string
	Problems                 []string
	Rows                     []row
	Failing, Covered, Traced bool
}

// row is a block, with all that the page works out from it.
type row struct {
	Block
	Verdict, Class, Bins string
	Judgement            string
	Undescribed          int
	Unhit                []Bin
	Clauses              []clause
	Traced               []Requirement // the worst results first
	Met                  int
	Results              []resultCount

	InPerClock, OutPerClock, ClocksPerVector, PerSecond string
}

type clause struct {
	Name string
	Bins []Bin // the rarest first
	Hit  int
}

type resultCount struct {
	Result string
	Count  int
}

// worstFirst is the order in which a page lists requirements.
var worstFirst = []string{broken, unfinished, uncovered, unchecked, met}

var resultClasses = map[string]string{met: "good", broken: "bad", unfinished: "warn", uncovered: "warn", unchecked: "dim"}

var classes = map[string]string{passed: "good", failed: "bad", incomplete: "warn", empty: "dim"}

// WriteHTML writes one page that has no script and loads nothing.
func (r *Report) WriteHTML(w io.Writer) error {
	p := page{Report: r, Problems: r.problems(), Title: "Passed", Class: classes[passed]}
	vectors := 0
	for _, b := range r.Blocks {
		p.Rows = append(p.Rows, r.row(b))
		p.Failing = p.Failing || b.Failures > 0
		p.Covered = p.Covered || len(b.Coverage) > 0
		p.Traced = p.Traced || len(b.Requirements) > 0
		vectors += b.Vectors
	}
	p.Summary = fmt.Sprintf("%s vectors in %s", grouped(vectors), text.Counted(len(r.Blocks), "block"))
	if err := r.Failed(); err != nil {
		p.Title, p.Class = "Failed", classes[failed]
		p.Summary = err.Error() + "; " + p.Summary
	} else if r.Err() != nil {
		p.Title, p.Class = "Incomplete", classes[incomplete]
	}
	if r.Shard.partial() {
		p.Title = fmt.Sprintf("Shard %s %s", r.Shard, strings.ToLower(p.Title))
	}
	return pageTemplate.Execute(w, p)
}

func (r *Report) row(b Block) row {
	clocks := float64(b.Clocks)
	out := row{
		Block: b, Verdict: r.verdict(b), Class: classes[r.verdict(b)], Bins: b.binsHit(),
		Undescribed: b.Failures - len(b.Details), Unhit: unhit(b.Coverage), Clauses: byClause(b.Coverage),
		InPerClock: ratio(float64(b.OctetsIn), clocks), OutPerClock: ratio(float64(b.OctetsOut), clocks),
		ClocksPerVector: ratio(clocks, float64(b.Vectors)), PerSecond: ratio(clocks/1e6, b.Seconds),
	}
	out.trace(r.judgedRequirements(b))
	switch {
	case r.judges(b):
	case !b.Judged:
		out.Judgement = "this run need not hit them all"
	case r.Shard.partial():
		out.Judgement = "judged once the shards are merged"
	default:
		out.Judgement = "not judged, since the vectors failed or did not all run"
	}
	return out
}

// trace sorts a block's requirements by their results, and counts each result.
func (out *row) trace(judged []Requirement) {
	for _, result := range worstFirst {
		these := slices.DeleteFunc(slices.Clone(judged), func(q Requirement) bool { return q.Result != result })
		if result == broken {
			slices.SortStableFunc(these, likeliestCauseFirst)
		}
		out.Traced = append(out.Traced, these...)
		if len(these) > 0 {
			out.Results = append(out.Results, resultCount{result, len(these)})
		}
		if result == met {
			out.Met = len(these)
		}
	}
}

// likeliestCauseFirst puts first the narrowest requirement that counts the most failures.
func likeliestCauseFirst(a, b Requirement) int {
	return cmp.Or(cmp.Compare(b.Failures, a.Failures), cmp.Compare(a.Vectors, b.Vectors))
}

// byClause groups the bins by what they cite, and puts the groups with the most unhit bins first.
func byClause(bins []Bin) (clauses []clause) {
	places := map[string]int{}
	for _, bin := range bins {
		name := bin.Citation()
		if _, ok := places[name]; !ok {
			places[name] = len(clauses)
			clauses = append(clauses, clause{Name: name})
		}
		c := &clauses[places[name]]
		c.Bins = append(c.Bins, bin)
		c.Hit += min(bin.Hits, 1)
	}
	for _, c := range clauses {
		slices.SortStableFunc(c.Bins, func(a, b Bin) int { return cmp.Compare(a.Hits, b.Hits) })
	}
	slices.SortFunc(clauses, func(a, b clause) int {
		return cmp.Or(cmp.Compare(len(b.Bins)-b.Hit, len(a.Bins)-a.Hit), cmp.Compare(a.Name, b.Name))
	})
	return clauses
}

func ratio(a, b float64) string {
	if a == 0 || b == 0 {
		return "-"
	}
	return fmt.Sprintf("%.2f", a/b)
}

// grouped writes a whole number with commas.
func grouped(n any) string {
	s := fmt.Sprint(n)
	for i := len(s) - 3; i > 0; i -= 3 {
		s = s[:i] + "," + s[i:]
	}
	return s
}

package report

import (
	"cmp"
	"embed"
	"fmt"
	"html/template"
	"io"
	"slices"
	"strings"
)

//go:embed page.html page.css
var pageFiles embed.FS

var pageTemplate = template.Must(template.New("page.html").Funcs(template.FuncMap{
	"text": visible, "count": count, "grouped": grouped, "diagram": newDiagram,
}).ParseFS(pageFiles, "page.html", "page.css"))

type page struct {
	*Report
	Title, Class, Summary string
	Problems              []string
	Rows                  []row
	Failing, Covered      bool
}

// row is a block, with all that the page works out from it.
type row struct {
	Block
	Verdict, Class, Bins string
	Judgement            string
	Undescribed          int
	Unhit                []Bin
	Clauses              []clause

	InPerClock, OutPerClock, ClocksPerVector, PerSecond string
}

type clause struct {
	Name string
	Bins []Bin // the rarest first
	Hit  int
}

var classes = map[string]string{passed: "good", failed: "bad", incomplete: "warn", empty: "dim"}

// WriteHTML writes one page that has no script and loads nothing.
func (r *Report) WriteHTML(w io.Writer) error {
	p := page{Report: r, Problems: r.problems(), Title: "Passed", Class: classes[passed]}
	vectors := 0
	for _, b := range r.Blocks {
		p.Rows = append(p.Rows, r.row(b))
		p.Failing = p.Failing || b.Failures > 0
		p.Covered = p.Covered || len(b.Coverage) > 0
		vectors += b.Vectors
	}
	p.Summary = fmt.Sprintf("%s vectors in %s", grouped(vectors), count(len(r.Blocks), "block"))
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

// byClause puts the clauses with the most unhit bins first.
func byClause(bins []Bin) (clauses []clause) {
	places := map[string]int{}
	for _, bin := range bins {
		if _, ok := places[bin.Clause]; !ok {
			places[bin.Clause] = len(clauses)
			clauses = append(clauses, clause{Name: bin.Clause})
		}
		c := &clauses[places[bin.Clause]]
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

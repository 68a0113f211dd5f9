package report

import (
	"encoding/xml"
	"fmt"
	"io"
	"strings"

	"github.com/perigee-hdl/perigee/internal/base/text"
)

// maxHolesListed is how many unhit bins a test case names.
const maxHolesListed = 200

type junitCounts struct {
	Tests    int `xml:"tests,attr"`
	Failures int `xml:"failures,attr"`
	Errors   int `xml:"errors,attr"`
}

type junitRun struct {
	XMLName xml.Name `xml:"testsuites"`
	Name    string   `xml:"name,attr"`
	junitCounts
	Suites []junitSuite `xml:"testsuite"`
}

type junitSuite struct {
	Name string `xml:"name,attr"`
	junitCounts
	Skipped    int             `xml:"skipped,attr"`
	Time       string          `xml:"time,attr"`
	Properties []junitProperty `xml:"properties>property"`
	Cases      []junitCase     `xml:"testcase"`
}

type junitProperty struct {
	Name  string `xml:"name,attr"`
	Value string `xml:"value,attr"`
}

type junitCase struct {
	Class   string        `xml:"classname,attr"`
	Name    string        `xml:"name,attr"`
	Time    string        `xml:"time,attr"`
	Failure *junitOutcome `xml:"failure"`
	Error   *junitOutcome `xml:"error"`
	Skipped *junitOutcome `xml:"skipped"`
	Output  string        `xml:"system-out,omitempty"`
}

type junitOutcome struct {
	Type    string `xml:"type,attr,omitempty"`
	Message string `xml:"message,attr"`
	Text    string `xml:",chardata"`
}

func outcome(kind, text string) *junitOutcome {
	text = visible(text)
	message, _, _ := strings.Cut(text, "\n")
	return &junitOutcome{visible(kind), message, text}
}

// WriteJUnit writes a test suite for each block. Its cases are the same from run
// to run, whatever fails, so that a CI server can follow their history.
func (r *Report) WriteJUnit(w io.Writer) error {
	run := junitRun{Name: "perigee"}
	for _, b := range r.Blocks {
		cases := []junitCase{vectorsCase(b)}
		if r.judges(b) {
			cases = append(cases, r.coverageCase(b))
		} else if b.Judged && !r.Shard.partial() {
			cases = append(cases, junitCase{Name: "coverage", Skipped: outcome("", "the vectors failed or did not all run")})
		}
		for _, q := range r.judgedRequirements(b) {
			cases = append(cases, requirementCase(q))
		}
		run.add(r, b.Block, b.Seconds, cases)
	}
	if problems := r.problems(); len(problems) > 0 {
		run.add(r, "run", 0, []junitCase{{Name: "complete", Error: outcome("incomplete", strings.Join(problems, "\n"))}})
	}
	b, err := xml.MarshalIndent(run, "", "  ")
	if err == nil {
		_, err = fmt.Fprintf(w, "%s%s\n", xml.Header, b)
	}
	return err
}

func vectorsCase(b Block) junitCase {
	c := junitCase{Name: "vectors", Output: fmt.Sprintf("%s, %d clocks", text.Counted(b.Vectors, "vector"), b.Clocks)}
	switch {
	case b.Failures > 0:
		kind, parts := "mismatch", []string{text.Counted(b.Failures, "failure")}
		for i, f := range b.Details {
			parts = append(parts, f.describe())
			if i == 0 {
				kind = f.Kind
				parts[0] = fmt.Sprintf("%s; first, %s: %s", parts[0], f.Kind, f.Place())
			}
		}
		if len(b.Causes) > 0 {
			parts = append(parts, describeCauses(b.Causes))
		}
		c.Failure = outcome(kind, strings.TrimSpace(strings.Join(append(parts, b.Error), "\n\n")))
	case b.Error != "":
		c.Error = outcome("incomplete", b.Error)
	case b.Vectors == 0:
		c.Skipped = outcome("", empty)
	}
	return c
}

func (r *Report) coverageCase(b Block) junitCase {
	c := junitCase{Name: "coverage", Output: b.binsHit() + " bins hit"}
	if holes := r.Holes(b); len(holes) > 0 {
		c.Failure = outcome("coverage", describeHoles(holes, maxHolesListed))
	}
	return c
}

// requirementCase skips a requirement that the run could not judge. If that is an error,
// the case vectors reports it.
func requirementCase(q Requirement) junitCase {
	evidence := fmt.Sprintf("%s: %s\n%s, %d/%d bins hit", q.Source(), q.Text, text.Counted(q.Vectors, "vector"), q.BinsHit, q.Bins)
	c := junitCase{Name: visible(q.ID), Output: visible(evidence)}
	switch q.Result {
	case met:
	case broken:
		c.Failure = outcome("requirement", q.Reason()+"\n"+evidence)
	default:
		c.Skipped = outcome("", q.Result+": "+q.Reason())
	}
	return c
}

// add gives all of a suite's time to its first case.
func (run *junitRun) add(r *Report, name string, seconds float64, cases []junitCase) {
	s := junitSuite{Name: "perigee." + visible(name), Time: fmt.Sprintf("%.3f", seconds)}
	s.Properties = []junitProperty{{"checked", visible(r.Run.Target)}, {"command", visible(r.Run.Command)}}
	for _, c := range cases {
		c.Class = s.Name
		c.Time = fmt.Sprintf("%.3f", seconds)
		seconds = 0
		if r.Shard.partial() {
			c.Name += ", shard " + r.Shard.String()
		}
		s.Tests++
		switch {
		case c.Failure != nil:
			s.Failures++
		case c.Error != nil:
			s.Errors++
		case c.Skipped != nil:
			s.Skipped++
		}
		s.Cases = append(s.Cases, c)
	}
	run.Tests += s.Tests
	run.Failures += s.Failures
	run.Errors += s.Errors
	run.Suites = append(run.Suites, s)
}

package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"
	"text/tabwriter"
)

// exceptionMark starts the comment that says why a point on its line, or on the
// next if the comment stands alone, is never reached.
const exceptionMark = "// Not covered:"

// exceptions returns a file's reasons by the line that each is for.
func exceptions(source string) map[int]string {
	reasons := map[int]string{}
	for i, line := range strings.Split(source, "\n") {
		code, reason, _ := strings.Cut(line, exceptionMark)
		reason = strings.TrimSpace(reason)
		if reason == "" {
			continue
		}
		if strings.TrimSpace(code) == "" {
			i++
		}
		reasons[i+1] = reason
	}
	return reasons
}

// report prints a row for each source that has points, and then the exceptions. Its
// error lists each point that lacks both a hit and a reason, and each needless reason.
func report(w io.Writer, c counts, sources map[string]string) error {
	points := slices.SortedFunc(maps.Keys(c), func(a, b point) int { return cmp.Or(a.line-b.line, a.column-b.column) })
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "file\tpoints\thit\texcepted")
	var problems []error
	var notes []string
	var allPoints, allHit int
	for _, file := range slices.Sorted(maps.Keys(sources)) {
		reasons, used := exceptions(sources[file]), map[int]bool{}
		var n, hit, excepted int
		for _, p := range points {
			if p.file != file {
				continue
			}
			n++
			switch {
			case c[p] > 0:
				hit++
			case reasons[p.line] != "":
				excepted++
				used[p.line] = true
				notes = append(notes, fmt.Sprintf("%s:%d: %s: %s\n", file, p.line, p.kind, reasons[p.line]))
			default:
				problems = append(problems, fmt.Errorf("%s:%d: this %q was never reached", file, p.line, p.kind))
			}
		}
		for _, line := range slices.Sorted(maps.Keys(reasons)) {
			if !used[line] {
				problems = append(problems, fmt.Errorf("%s:%d: this line has an exception, and needs none", file, line))
			}
		}
		if n > 0 {
			fmt.Fprintf(table, "%s\t%d\t%d\t%d\n", file, n, hit, excepted)
		}
		allPoints, allHit = allPoints+n, allHit+hit
	}
	fmt.Fprintf(table, "all\t%d\t%d\t%d\n", allPoints, allHit, len(notes))
	problems = append(problems, table.Flush())
	fmt.Fprint(w, strings.Join(notes, ""))
	if allPoints == 0 || allPoints != len(c) {
		problems = append(problems, fmt.Errorf("%d points were counted, and %d of them are in the RTL's files", len(c), allPoints))
	}
	return errors.Join(problems...)
}

package ghdl

import (
	"errors"
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// placePattern matches the place at the start of one of GHDL's lines.
var placePattern = regexp.MustCompile(`^(.+?):(\d+):(\d+)(?::|$)`)

// locate reads the place that starts a line, and puts it in the user's file.
// If there is none, the rest is the whole line.
func (j *job) locate(line string) (at place, setting, rest string) {
	match := placePattern.FindStringSubmatch(line)
	if match == nil {
		return place{}, "", line
	}
	at.path = match[1]
	at.line, _ = strconv.Atoi(match[2])   // digits
	at.column, _ = strconv.Atoi(match[3]) // digits
	s := j.copies[at.path]
	if s != nil {
		var offset int
		offset, setting = s.original(at.line, at.column)
		at = s.placeOf(offset)
	}
	return at, setting, strings.TrimSpace(line[len(match[0]):])
}

func (j *job) placeIn(line string) place {
	at, _, _ := j.locate(line)
	return at
}

var (
	remark       = regexp.MustCompile(`^(warning|note):|^\((assertion|report) (note|warning)\)`)
	programName  = regexp.MustCompile(`^\S*ghdl[\w.-]*:(error:)? *`)
	latchPattern = regexp.MustCompile(`^latch inferr?ed for net "(.*)".*`)
	crashPattern = regexp.MustCompile(`(?m)^raised (.*)`)
)

// complaints returns GHDL's errors, in terms of the user's files.
func (j *job) complaints(output string) (lines []string) {
	const maxLineLength = 400
	output, crash, crashed := strings.Cut(output, "******************** GHDL Bug occurred")
	for line := range strings.Lines(output) {
		at, setting, rest := j.locate(strings.TrimSpace(line))
		rest = programName.ReplaceAllString(rest, "")
		if rest == "" || remark.MatchString(rest) {
			continue
		}
		rest = j.withoutScratch(strings.TrimSpace(strings.TrimPrefix(rest, "error:")))
		rest = latchPattern.ReplaceAllString(rest, latchMessage("$1"))
		if strings.Contains(rest, "unhandled") {
			rest = "this release of GHDL cannot synthesise this: " + rest
		}
		if setting != "" {
			rest = "in the value of the generic " + setting + ": " + rest
		}
		if len(rest) > maxLineLength {
			rest = strings.ToValidUTF8(rest[:maxLineLength], "") + "..."
		}
		lines = append(lines, at.errorf("%s", rest).Error())
	}
	if crashed && len(lines) == 0 { // otherwise the crash is only the sequel of an error
		cause := strings.TrimSpace(j.withoutScratch(crashPattern.FindString(crash)))
		lines = append(lines, "GHDL crashed on this design ("+cause+"); a later release of GHDL may take it")
	}
	return slices.Compact(lines)
}

func (j *job) withoutScratch(message string) string {
	var pairs []string
	for path, s := range j.copies {
		pairs = append(pairs, path, s.Path)
	}
	pairs = append(pairs, j.folder+string(filepath.Separator), "")
	return strings.NewReplacer(pairs...).Replace(message)
}

// failure is what GHDL said under one standard.
type failure struct {
	standard standard
	lines    []string
}

var (
	missingLibrary  = regexp.MustCompile(`cannot find resource library "(\w+)"`)
	beyondSynthesis = regexp.MustCompile(`cannot synthesise this|GHDL crashed|is a latch`)
	missingUnit     = regexp.MustCompile(`unit "\w+" not found in library "(\w+)"`)
)

// explain gives the first standard's errors, and the start of the next one's if they
// differ: only the user knows which the design was written to.
func explain(failures []failure) error {
	const maxLines, maxOtherLines = 10, 3
	first := failures[0]
	for _, f := range slices.Backward(failures) {
		if missingLibrary.MatchString(f.lines[0]) {
			continue // it may have been analysed for the other standard
		}
		first = f
	}
	lines := firstLines(first.lines, maxLines)
	library := missingLibrary.FindStringSubmatch(lines[0])
	unit := missingUnit.FindStringSubmatch(lines[0])
	switch {
	case library != nil:
		return fmt.Errorf("%s; name each of its files with --library %s=FILE", lines[0], library[1])
	case unit != nil && unit[1] == workLibrary:
		lines[0] += "; give the file that declares it too"
	case unit != nil && unit[1] != "ieee" && unit[1] != "std":
		lines[0] += "; name the file that declares it with --library " + unit[1] + "=FILE"
	}
	for _, other := range failures {
		if other.lines[0] != first.lines[0] && !missingLibrary.MatchString(other.lines[0]) {
			lines = append(lines, fmt.Sprintf("That is as VHDL-%s. As VHDL-%s:", first.standard.year, other.standard.year))
			lines = append(lines, firstLines(other.lines, maxOtherLines)...)
		}
	}
	if beyondSynthesis.MatchString(lines[0]) {
		lines = append(lines, "VHDL that cannot be synthesised can still be checked with the same map, by the cocotb bench under GHDL.")
	}
	return errors.New(strings.Join(lines, "\n"))
}

func firstLines(lines []string, most int) []string {
	if len(lines) <= most {
		return slices.Clone(lines)
	}
	return append(slices.Clone(lines[:most]), "...")
}

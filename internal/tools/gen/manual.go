package main

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
)

// A page of the manual is written by hand, but for each table between these two lines:
//
//	<!-- generated: NAME -->
//	<!-- end -->
var region = regexp.MustCompile(`(?ms)^<!-- generated: (\S+) -->\n.*?^<!-- end -->\n`)

// A section is what a region holds.
type section struct{ name, text string }

func (s section) String() string {
	return fmt.Sprintf("<!-- generated: %s -->\n\n%s\n<!-- end -->\n", s.name, s.text)
}

// refreshPage returns a page with today's text in each region.
func refreshPage(path string, sections []section) (string, error) {
	page, err := os.ReadFile(filepath.Join(root, path))
	if err != nil {
		return "", err
	}
	text, err := refresh(string(page), sections)
	if err != nil {
		return "", fmt.Errorf("%s: %w", path, err)
	}
	return text, nil
}

// refresh adds a section that the page lacks, such as a new block's, at the end.
func refresh(page string, sections []section) (_ string, err error) {
	unplaced := map[string]section{}
	for _, s := range sections {
		unplaced[s.name] = s
	}
	page = region.ReplaceAllStringFunc(page, func(old string) string {
		name := region.FindStringSubmatch(old)[1]
		s, ok := unplaced[name]
		if !ok {
			err = fmt.Errorf("nothing is generated as %q, or it is there twice", name)
		}
		delete(unplaced, name)
		return s.String()
	})
	for _, s := range sections {
		if _, ok := unplaced[s.name]; ok {
			page += fmt.Sprintf("\n## %s\n\n%s", s.name, s)
		}
	}
	return page, err
}

// table is a table in Markdown.
type table struct{ strings.Builder }

func newTable(headings ...any) *table {
	t := new(table)
	t.row(headings...)
	t.WriteString(strings.Repeat("|---", len(headings)) + "|\n")
	return t
}

func (t *table) row(cells ...any) {
	for _, cell := range cells {
		fmt.Fprintf(t, "| %v ", cell)
	}
	t.WriteString("|\n")
}

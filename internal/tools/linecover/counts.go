package main

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"
)

// A point is what Verilator counts: a block of statements, or one way through an
// if or a case.
type point struct {
	file         string
	line, column int
	kind         string // such as "block", "if" or "else"
}

// counts are summed over a module's instances.
type counts map[point]uint64

// addFolder adds each file of counts in a folder. There have to be some: a point that
// is in no file would not be missed.
func (c counts) addFolder(dir string) error {
	entries, err := os.ReadDir(dir)
	if err != nil {
		return err
	}
	saved := false
	for _, e := range entries {
		content, err := os.ReadFile(filepath.Join(dir, e.Name()))
		if err != nil {
			return err
		}
		if err := c.add(string(content)); err != nil {
			return err
		}
		saved = saved || strings.Contains(string(content), "\nC '")
	}
	if !saved {
		return errors.New("no simulator saved any counts")
	}
	return nil
}

// add reads Verilator's format. A record is C 'FIELDS' COUNT, and a field is
// \x01 KEY \x02 VALUE.
func (c counts) add(content string) error {
	for line := range strings.Lines(content) {
		if strings.HasPrefix(line, "#") {
			continue
		}
		record, count, _ := strings.Cut(strings.TrimSpace(line), "' ")
		fields := map[string]string{}
		for field := range strings.SplitSeq(record, "\x01") {
			key, value, _ := strings.Cut(field, "\x02")
			fields[key] = value
		}
		p := point{file: fields["f"], kind: fields["o"]}
		p.line, _ = strconv.Atoi(fields["l"])
		p.column, _ = strconv.Atoi(fields["n"])
		hits, err := strconv.ParseUint(count, 10, 64)
		if err != nil || p.file == "" || p.line < 1 {
			return fmt.Errorf("cannot read the coverage record %q", line)
		}
		c[p] += hits
	}
	return nil
}

package report

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"

	"github.com/perigee-hdl/perigee/internal/base/textfile"
)

const (
	format  = "perigee-report"
	version = 1
	maxSize = 64 << 20
)

type stamp struct {
	Format  string `json:"format"`
	Version int    `json:"version"`
}

// WriteJSON writes the report as one object on one line, which Read reads back.
func (r *Report) WriteJSON(w io.Writer) error {
	saved := struct {
		stamp
		Report
	}{stamp{format, version}, *r}
	if r.Shard == (Shard{}) {
		saved.Shard = Shard{1, 1}
	}
	saved.Blocks = slices.Clone(r.Blocks)
	for i, b := range r.Blocks {
		saved.Blocks[i].Requirements = r.judgedRequirements(b)
	}
	e := json.NewEncoder(w)
	e.SetEscapeHTML(false)
	return e.Encode(saved)
}

// Load reads the report in a file.
func Load(path string) (*Report, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, textfile.ReadError(path, err)
	}
	defer f.Close()
	return Read(path, f)
}

// Read reads one report. Its errors start with name.
func Read(name string, in io.Reader) (*Report, error) {
	b, err := io.ReadAll(io.LimitReader(textfile.NewReader(in), maxSize+1))
	switch {
	case err != nil:
		return nil, textfile.ReadError(name, err)
	case len(b) > maxSize:
		return nil, fmt.Errorf("%s: a report is at most %d MiB", name, maxSize>>20)
	case len(bytes.TrimSpace(b)) == 0:
		return nil, fmt.Errorf("%s: the file is empty, so its run did not finish", name)
	}
	var s stamp
	if err := json.Unmarshal(b, &s); err != nil {
		return nil, located(name, b, err)
	}
	if s.Format != format {
		return nil, fmt.Errorf("%s: not a report; 'perigee verify --json' writes one", name)
	}
	if s.Version != version {
		return nil, fmt.Errorf("%s: the report has version %d, and this program reads version %d", name, s.Version, version)
	}
	r := new(Report)
	if err := json.Unmarshal(b, r); err != nil {
		return nil, located(name, b, err)
	}
	if err := errors.Join(checkKeys(b), r.check()); err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	return r, nil
}

func located(name string, b []byte, err error) error {
	var offset int64
	if e, ok := errors.AsType[*json.SyntaxError](err); ok {
		offset = e.Offset
	} else if e, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		offset, err = e.Offset, fmt.Errorf("%s cannot be %s", e.Field, e.Value)
		if e.Field == "" {
			err = errors.New("a report is one JSON object")
		}
	} else {
		return fmt.Errorf("%s: %w", name, err)
	}
	before := b[:max(0, min(int(offset), len(b))-1)]
	line, column := 1+bytes.Count(before, []byte("\n")), len(before)-bytes.LastIndexByte(before, '\n')
	return fmt.Errorf("%s:%d:%d: %w", name, line, column, err)
}

// checkKeys requires the keys whose absence would read as a pass.
func checkKeys(b []byte) error {
	var r struct{ Blocks []map[string]json.RawMessage }
	if err := json.Unmarshal(b, &r); err != nil {
		return err
	}
	for i, block := range r.Blocks {
		for _, key := range []string{"failures", "coverage_judged"} {
			if value := string(block[key]); value == "" || value == "null" {
				return fmt.Errorf("blocks[%d] has no %q", i, key)
			}
		}
	}
	return nil
}

// check refuses numbers that could cancel a failure or a hole in a sum.
func (r *Report) check() error {
	const maxCount = 1 << 40 // which maxShards of cannot overflow
	outside := func(n int) bool { return n < 0 || int64(n) > maxCount }
	if r.Run.ID == "" {
		return errors.New("run.id is missing")
	}
	if s := r.Shard; s.Index < 1 || s.Index > s.Count || s.Count > maxShards {
		return fmt.Errorf("shard is %s; it must be I/N, with I from 1 to N and N at most %d", s, maxShards)
	}
	seen := map[string]bool{}
	for i, b := range r.Blocks {
		var cause string
		switch {
		case b.Block == "" || seen[b.Block]:
			cause = "has no name of its own"
		case outside(b.Vectors) || outside(b.Failures) || b.Seconds < 0 || b.Seconds > maxCount,
			slices.ContainsFunc(b.Coverage, func(bin Bin) bool { return outside(bin.Hits) }),
			slices.ContainsFunc(b.Requirements, func(q Requirement) bool { return outside(q.Vectors) || outside(q.Failures) || outside(q.Avoided) }):
			cause = "has a number that is negative or too large"
		case b.Failures < len(b.Details):
			cause = "describes more failures than it counts"
		case b.Judged && b.Vectors > 0 && len(b.Coverage) == 0:
			cause = "is judged on its coverage, but has no bins"
		default:
			seen[b.Block] = true
			continue
		}
		return fmt.Errorf("blocks[%d] %s", i, cause)
	}
	return nil
}

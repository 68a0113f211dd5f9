// Package facts writes a suite as CSV, with one row for each fact that a standard
// defines. A row holds all the state that it depends on, and nothing of Perigee's
// ports. docs/csv.md describes the columns.
package facts

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/perigee-hdl/perigee/internal/app/export"
	"github.com/perigee-hdl/perigee/internal/base/text"
	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/vectors"
)

// ErrNotModelled is in the error for a vector that expects another answer than the model's.
var ErrNotModelled = errors.New("'perigee vectors answer' fills in the model's answers")

// Write writes a suite's rows, after a line of column names. It ranges over the suite
// once, in memory that does not grow with it.
//
// If the suite gives no row, nothing is written and the error wraps export.ErrEmpty.
// After any other error, w may hold some of the rows before it.
func Write(w io.Writer, s vectors.Suite) (Summary, error) {
	if s.Block == nil {
		return Summary{}, errors.New("the suite names no block")
	}
	t, ok := tables[s.Block]
	if !ok {
		return Summary{}, fmt.Errorf("%s has no CSV form", s.Block.Name)
	}
	model, err := s.Block.New(s.Params)
	if err != nil {
		return Summary{}, err
	}

	out := newSheet(w, t.columns)
	read := t.start(s.Params)
	summary := Summary{Note: t.note}
	for v, err := range s.Vectors {
		if err != nil {
			return summary, err
		}
		if v.Reset {
			model.Reset()
			read = t.start(s.Params)
		}
		if err := checkAnswer(model, v); err != nil {
			return summary, fmt.Errorf("vector %d, %s: %w", summary.Vectors+1, text.Quote(v.Name), err)
		}
		found := factsOf(v, read)
		summary.count(found)
		if err := out.add(v.Name, found); err != nil {
			return summary, err
		}
	}

	switch {
	case summary.Vectors == 0:
		return summary, export.ErrEmpty
	case summary.Rows == 0:
		return summary, fmt.Errorf("%w that give a row\n%s", export.ErrEmpty, strings.Join(summary.omissions(), "\n"))
	}
	return summary, out.flush()
}

// checkAnswer gives v to the model. All that follows it may take v's answer for the model's.
func checkAnswer(model *block.Model, v vectors.Vector) error {
	response, answer := model.Process(nil, v.Request)
	switch {
	case answer != v.Status:
		return fmt.Errorf("it expects %s, and the model gives %s; %w", v.Status.String(), answer.String(), ErrNotModelled)
	case !answer.IsError() && !bytes.Equal(response, v.Response):
		return fmt.Errorf("its response is not the model's; %w", ErrNotModelled)
	}
	return nil
}

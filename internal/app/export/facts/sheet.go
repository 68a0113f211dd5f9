package facts

import (
	"bytes"
	"encoding/csv"
	"io"
	"slices"
	"strings"
)

const (
	version   = "1" // of the format, in every row
	flushSize = 64 << 10
)

// sheet writes rows as RFC 4180 has them. It passes on only whole lines, and holds the
// column names back until there is a row.
type sheet struct {
	w       io.Writer
	columns []string
	started bool
	encoder *csv.Writer
	encoded bytes.Buffer // one record, from encoder
	pending bytes.Buffer // lines that w has yet to get
}

func newSheet(w io.Writer, columns []string) *sheet {
	s := &sheet{w: w, columns: slices.Concat([]string{"name"}, columns, []string{"version"})}
	s.encoder = csv.NewWriter(&s.encoded)
	return s
}

// add writes the rows among one vector's facts.
func (s *sheet) add(name string, found []fact) error {
	name = asText(name)
	record := make([]string, len(s.columns))
	for _, f := range found {
		if f.row == nil {
			continue
		}
		if !s.started {
			s.started = true
			s.line(s.columns)
		}
		f.row["name"] = name
		f.row["version"] = version
		for i, column := range s.columns {
			record[i] = f.row[column]
		}
		s.line(record)
		if s.pending.Len() < flushSize {
			continue
		}
		if err := s.flush(); err != nil {
			return err
		}
	}
	return nil
}

func (s *sheet) line(record []string) {
	s.encoded.Reset()
	_ = s.encoder.Write(record) // a bytes.Buffer never fails
	s.encoder.Flush()
	line := bytes.TrimSuffix(s.encoded.Bytes(), []byte("\n"))

	// Spreadsheets may split at these too, and what follows one could then be a formula.
	const otherSeparators = ";\t"
	if name := record[0]; line[0] != '"' && strings.ContainsAny(name, otherSeparators) {
		s.pending.WriteString(`"` + name + `"`)
		line = line[len(name):]
	}
	s.pending.Write(line)
	s.pending.WriteString("\r\n") // UseCRLF would also rewrite the CRs and LFs in a name
}

func (s *sheet) flush() error {
	_, err := s.pending.WriteTo(s.w)
	return err
}

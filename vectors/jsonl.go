package vectors

import (
	"bufio"
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"iter"
	"os"
	"regexp"
	"sync/atomic"

	"github.com/perigee-hdl/perigee/internal/base/text"
	"github.com/perigee-hdl/perigee/internal/base/textfile"
	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/vectors/internal/fields"
)

// maxLine leaves room for two of the longest packets, however they are spaced.
const maxLine = 1 << 20

var vectorsKey = regexp.MustCompile(`(?i)[{,]\s*["']?vectors["']?\s*:`)

// jsonlHeaderLen returns the length of head through its first line that is not
// blank, if that is a JSON Lines header, and otherwise zero. An object that has
// vectors in it, or goes on past the line, is a whole suite in YAML's flow style.
func jsonlHeaderLen(head []byte) int {
	n := 0
	for line := range bytes.Lines(head) {
		n += len(line)
		line = bytes.TrimSpace(line)
		if len(line) == 0 {
			continue
		}
		if line[0] == '{' && line[len(line)-1] == '}' && !vectorsKey.Match(line) {
			return n
		}
		break
	}
	return 0
}

func readJSONLHeader(path string, head []byte) (Header, error) {
	if err := json.Unmarshal(head, new(json.RawMessage)); err != nil {
		line := 1 + bytes.Count(bytes.TrimRight(head, "\n"), []byte("\n"))
		return Header{}, fmt.Errorf("%s:%d: the header is not valid JSON: %w", path, line, err)
	}
	root, err := textfile.ParseYAML(path, head) // JSON is YAML, so one reader serves both
	if err != nil {
		return Header{}, err
	}
	return readHeader(root)
}

// openJSONL takes over f, whose text r has yet to give up, head included.
func openJSONL(path string, f *os.File, r io.Reader, head []byte) (Suite, error) {
	header, err := readJSONLHeader(path, head)
	if err != nil {
		f.Close()
		return Suite{}, err
	}
	info, _ := f.Stat()
	if info == nil || !info.Mode().IsRegular() {
		var used atomic.Bool
		return Suite{Header: header, Vectors: func(yield func(Vector, error) bool) {
			if used.Swap(true) {
				yield(Vector{}, fmt.Errorf("%s is a pipe, which cannot be read a second time; save it to a file", path))
				return
			}
			defer f.Close()
			jsonlVectors(path, header, r)(yield)
		}}, nil
	}
	f.Close()
	return Suite{Header: header, Vectors: func(yield func(Vector, error) bool) {
		f, err := os.Open(path)
		if err != nil {
			yield(Vector{}, textfile.ReadError(path, err))
			return
		}
		defer f.Close()
		jsonlVectors(path, header, textfile.NewReader(f))(yield)
	}}, nil
}

// jsonlVectors yields the vectors on the lines after the header's.
func jsonlVectors(path string, header Header, r io.Reader) iter.Seq2[Vector, error] {
	return func(yield func(Vector, error) bool) {
		lines := bufio.NewScanner(r)
		lines.Buffer(make([]byte, 64<<10), maxLine)
		number, place := 1, -1 // the header's place is 0
		for ; lines.Scan(); number++ {
			if len(bytes.TrimSpace(lines.Bytes())) == 0 {
				continue
			}
			place++
			if place == 0 {
				continue
			}
			line := jsonLine{text: lines.Text()}
			v, err := line.vector(header.Block, place)
			if err != nil {
				yield(Vector{}, fmt.Errorf("%s:%d:%d: %w", path, number, line.column(), err))
				return
			}
			if !yield(v, nil) {
				return
			}
		}
		if err := lines.Err(); errors.Is(err, bufio.ErrTooLong) {
			yield(Vector{}, fmt.Errorf("%s:%d: %w", path, number, errLongLine))
		} else if err != nil {
			yield(Vector{}, textfile.ReadError(path, err))
		}
	}
}

var errLongLine = fmt.Errorf("the line is longer than the limit of %d MiB", maxLine>>20)

func writeJSONL(w io.Writer, s Suite, appendValue appender) error {
	out := fmt.Appendf(nil, `{"format":%q,"version":%d,"block":%q,"parameters":{"contexts":%d,"ranges":%d},"seed":%s}`+"\n",
		formatName, formatVersion, s.Block.Name, s.Params.Contexts, s.Params.Ranges, fields.AppendNumber(nil, s.Seed))
	flush := func() error {
		_, err := w.Write(out)
		out = out[:0]
		return err
	}
	err := eachWritable(s, func(v *Vector) error {
		start := len(out)
		out = v.appendLine(out, s.Block, appendValue)
		if len(out)-start > maxLine { // beside a very long name, hex may fit where fields do not
			out = v.appendLine(out[:start], s.Block, (*Vector).appendValue)
		}
		switch {
		case len(out)-start > maxLine:
			return fmt.Errorf("vector %s: %w", text.Quote(v.Name), errLongLine)
		case len(out) >= 256<<10:
			return flush()
		}
		return nil
	})
	if err != nil {
		return err
	}
	return flush()
}

func (v *Vector) appendLine(dst []byte, b *block.Block, appendValue appender) []byte {
	before := `{"`
	for key, name := range vectorKeys {
		dst = append(append(append(dst, before...), name...), `":`...)
		dst = appendValue(v, dst, b, key)
		before = `,"`
	}
	return append(dst, "}\n"...)
}

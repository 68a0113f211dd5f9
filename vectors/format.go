package vectors

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/perigee-hdl/perigee/internal/base/text"
	"github.com/perigee-hdl/perigee/internal/base/textfile"
	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/vectors/internal/fields"
)

const (
	formatName    = "perigee-vectors"
	formatVersion = 1
)

// Encoding is one of the two ways to write a suite down.
type Encoding uint8

const (
	// JSONLines is for bulk. It is streamed, so it may be of any length.
	JSONLines Encoding = iota
	// YAML is for people to read and write, up to 16 MiB.
	YAML
)

// EncodingOf returns the encoding that a file name's extension stands for.
func EncodingOf(path string) (Encoding, error) {
	switch strings.ToLower(filepath.Ext(path)) {
	case ".jsonl", ".ndjson":
		return JSONLines, nil
	case ".yaml", ".yml":
		return YAML, nil
	}
	return 0, fmt.Errorf("%s: the name must end in .jsonl or .yaml, which chooses the encoding", path)
}

// Open reads a suite in either encoding, whatever the file's name. YAML is
// checked whole. JSON Lines is checked as it is ranged over, and from a pipe can
// be ranged over only once. Errors name the file, the line and the cause.
func Open(path string) (Suite, error) {
	f, err := os.Open(path)
	if err != nil {
		return Suite{}, textfile.ReadError(path, err)
	}
	const longestHeader = 64 << 10
	r := bufio.NewReaderSize(textfile.NewReader(f), longestHeader)
	head, err := r.Peek(longestHeader)
	if err != nil && !errors.Is(err, io.EOF) {
		f.Close()
		return Suite{}, textfile.ReadError(path, err)
	}
	if n := jsonlHeaderLen(head); n > 0 {
		return openJSONL(path, f, r, head[:n])
	}
	defer f.Close()
	return readYAML(path, r)
}

// Write writes a suite so that Open gives it back. Octets of a name that are not
// UTF-8 become U+FFFD. If YAML fails, nothing has been written.
func Write(w io.Writer, s Suite, e Encoding) error { return write(w, s, e, (*Vector).appendValue) }

// WriteFields is Write with named fields for requests and responses, such as
// {start: 3072, end: 7168}. Octets that fields cannot show exactly stay in hex. So
// does, in YAML, a request or a response that is only a run of octets.
func WriteFields(w io.Writer, s Suite, e Encoding) error {
	if e == YAML {
		return write(w, s, e, withFields(fields.ForPeople))
	}
	return write(w, s, e, withFields(fields.ForScripts))
}

var errNoBlock = errors.New("the suite names no block")

func write(w io.Writer, s Suite, e Encoding, appendValue appender) error {
	if s.Block == nil {
		return errNoBlock
	}
	if err := s.Params.Check(); err != nil {
		return err
	}
	switch e {
	case JSONLines:
		return writeJSONL(w, s, appendValue)
	case YAML:
		return writeYAML(w, s, appendValue)
	}
	return fmt.Errorf("unknown encoding %d", e)
}

// readHeader returns the header in a mapping, and reads any extra keys beside it.
func readHeader(root *textfile.Node, extra ...textfile.Field) (Header, error) {
	h := Header{Params: block.DefaultParams()}
	keys := []textfile.Field{
		textfile.Required("block", textfile.Into(&h.Block, findBlock)),
		textfile.Optional("parameters", h.readParams),
		textfile.Optional("seed", textfile.Into(&h.Seed, text.Unsigned[uint64])),
	}
	err := textfile.Format(formatName, formatVersion, append(keys, extra...)...)(root)
	return h, err
}

func findBlock(s string) (*block.Block, error) { return block.Find(strings.TrimSpace(s)) }

func (h *Header) readParams(n *textfile.Node) error {
	err := textfile.Mapping(
		textfile.Optional("contexts", textfile.Into(&h.Params.Contexts, text.Count)),
		textfile.Optional("ranges", textfile.Into(&h.Params.Ranges, text.Count)),
	)(n)
	if err != nil {
		return err
	}
	if err := h.Params.Check(); err != nil {
		return n.Errorf("%w", err)
	}
	return nil
}

package vectors

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/perigee-hdl/perigee/internal/base/text"
	"github.com/perigee-hdl/perigee/internal/base/textfile"
	"github.com/perigee-hdl/perigee/model/block"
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
func Write(w io.Writer, s Suite, e Encoding) error {
	if s.Block == nil {
		return errors.New("the suite names no block")
	}
	if err := s.Params.Check(); err != nil {
		return err
	}
	switch e {
	case JSONLines:
		return writeJSONL(w, s)
	case YAML:
		return writeYAML(w, s)
	}
	return fmt.Errorf("unknown encoding %d", e)
}

// readHeader returns the header in a mapping, and reads any extra keys beside it.
func readHeader(root *textfile.Node, extra ...textfile.Field) (Header, error) {
	h := Header{Params: block.DefaultParams()}
	fields := []textfile.Field{
		textfile.Required("block", textfile.Into(&h.Block, findBlock)),
		textfile.Optional("parameters", h.readParams),
		textfile.Optional("seed", textfile.Into(&h.Seed, text.Unsigned[uint64])),
	}
	err := textfile.Format(formatName, formatVersion, append(fields, extra...)...)(root)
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

// seedText quotes a seed that a reader with only floating-point numbers, such as
// jq or JavaScript, would round.
func seedText(seed uint64) string {
	digits := strconv.FormatUint(seed, 10)
	if seed >= 1<<53 {
		return `"` + digits + `"`
	}
	return digits
}

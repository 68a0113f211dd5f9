// Package textfile reads what editors save: text in UTF-8 or UTF-16, and YAML.
package textfile

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// NewReader returns r's text as UTF-8, without a byte-order mark and with every
// line end as LF. UTF-16 is known by its mark or by an ASCII first character.
// Anything else passes as it is, so the caller checks that it is valid UTF-8.
func NewReader(r io.Reader) io.Reader {
	in := bufio.NewReaderSize(r, 64<<10)
	head, err := in.Peek(3)
	if err != nil && !errors.Is(err, io.EOF) {
		return failed{err} // Peek has taken the error, and r need not repeat it
	}
	r = in
	switch {
	case string(head) == "\xef\xbb\xbf":
		_, _ = in.Discard(len(head)) // cannot fail after Peek
	case len(head) < 2:
	case head[0] == 0xff && head[1] == 0xfe, head[0] != 0 && head[1] == 0:
		r = transform.NewReader(in, unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewDecoder())
	case head[0] == 0xfe && head[1] == 0xff, head[0] == 0 && head[1] != 0:
		r = transform.NewReader(in, unicode.UTF16(unicode.BigEndian, unicode.UseBOM).NewDecoder())
	}
	return &lineEnds{r: r}
}

type failed struct{ err error }

func (f failed) Read([]byte) (int, error) { return 0, f.err }

// lineEnds turns CR and CR LF into LF.
type lineEnds struct {
	r       io.Reader
	afterCR bool
}

func (l *lineEnds) Read(b []byte) (int, error) {
	n, err := l.r.Read(b)
	if !l.afterCR && bytes.IndexByte(b[:n], '\r') < 0 {
		return n, err
	}
	kept := b[:0]
	for _, c := range b[:n] {
		if c == '\r' {
			kept = append(kept, '\n')
		} else if c != '\n' || !l.afterCR {
			kept = append(kept, c)
		}
		l.afterCR = c == '\r'
	}
	return len(kept), err
}

// ReadError words the failure to open or read a file, naming it once.
func ReadError(path string, err error) error {
	var pathError *fs.PathError
	if errors.As(err, &pathError) {
		err = pathError.Err
	}
	return fmt.Errorf("cannot read %s: %w", path, err)
}

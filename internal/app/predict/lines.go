// Package predict offers the model to benches in other languages: over a line
// protocol, and through handles that C can hold. docs/benches.md describes both.
package predict

import (
	"bufio"
	"errors"
	"fmt"
	"io"

	"github.com/perigee-hdl/perigee/internal/base/textfile"
	"github.com/perigee-hdl/perigee/model/block"
)

// The versions of the line protocol.
const (
	VersionPredict = 1 // the lines request and reset
	VersionJudge   = 2 // those, and the line judge
)

// maxLine leaves room for requests well past the longest packet, which a bench
// may send to see them refused.
const maxLine = 1 << 20

// Serve greets, and then answers each line of in before it reads the next. It
// stops at the first bad line, since later answers could depend on what was meant.
func Serve(b *block.Block, p block.Params, version int, name string, in io.Reader, out io.Writer) error {
	session, err := newSession(b, p, version)
	if err != nil {
		return err
	}
	if _, err := fmt.Fprintf(out, "perigee-predict %d %s %d %d\n", version, b.Name, p.Contexts, p.Ranges); err != nil {
		return err
	}
	lines := bufio.NewScanner(in)
	lines.Buffer(nil, maxLine)
	number := 1
	for ; lines.Scan(); number++ {
		reply, err := session.answer(lines.Text())
		if err != nil {
			return fmt.Errorf("%s:%d: %w", name, number, err)
		}
		if _, err := io.WriteString(out, reply+"\n"); err != nil {
			return err
		}
	}
	if err := lines.Err(); errors.Is(err, bufio.ErrTooLong) {
		return fmt.Errorf("%s:%d: the line is longer than the limit of %d MiB", name, number, maxLine>>20)
	} else if err != nil {
		return textfile.ReadError(name, err)
	}
	return nil
}

func request(user uint32, data []byte) block.Request {
	return block.Request{Op: uint8(user >> 24), Flags: uint8(user >> 16), Arg: uint16(user), Data: data}
}

// Package predict offers the model to benches in other languages: over a line
// protocol, and through handles that C can hold. docs/benches.md describes both.
package predict

import (
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/perigee-hdl/perigee/internal/base/text"
	"github.com/perigee-hdl/perigee/internal/base/textfile"
	"github.com/perigee-hdl/perigee/model/block"
)

// Version is the line protocol's version.
const Version = 1

// maxLine leaves room for requests well past the longest packet, which a bench
// may send to see them refused.
const maxLine = 1 << 20

// Serve greets, and then answers each line of in before it reads the next. It
// stops at the first bad line, since later answers could depend on what was meant.
func Serve(b *block.Block, p block.Params, name string, in io.Reader, out io.Writer) error {
	model, err := b.New(p)
	if err != nil {
		return err
	}
	if _, err := fmt.Fprintf(out, "perigee-predict %d %s %d %d\n", Version, b.Name, p.Contexts, p.Ranges); err != nil {
		return err
	}
	lines := bufio.NewScanner(in)
	lines.Buffer(nil, maxLine)
	number := 1
	for ; lines.Scan(); number++ {
		reply, err := answer(model, lines.Text())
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

func answer(model *block.Model, line string) (string, error) {
	words := strings.Fields(line)
	if len(words) == 1 && words[0] == "reset" {
		model.Reset()
		return "reset", nil
	}
	if len(words) < 2 || words[0] != "request" {
		return "", fmt.Errorf(`expected "request TUSER [OCTETS]" or "reset", found %s`, text.Quote(line))
	}
	user, err := text.Hex(words[1])
	if err != nil || len(user) != 4 {
		return "", fmt.Errorf("tuser must be eight hex digits, not %s", text.Quote(words[1]))
	}
	data, err := text.Hex(strings.Join(words[2:], " "))
	if err != nil {
		return "", fmt.Errorf("the request's octets: %w", err)
	}
	response, s := model.Process(nil, request(binary.BigEndian.Uint32(user), data))
	return strings.TrimSpace(fmt.Sprintf("response %02x %x", uint8(s), response)), nil
}

func request(user uint32, data []byte) block.Request {
	return block.Request{Op: uint8(user >> 24), Flags: uint8(user >> 16), Arg: uint16(user), Data: data}
}

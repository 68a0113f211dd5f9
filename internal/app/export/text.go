package export

import (
	"fmt"
	"io"
	"strings"
	"unicode"

	"github.com/perigee-hdl/perigee/vectors"
)

// hdl/bench/pg_bench_file.vhd reads these.
const (
	textMagic   = "perigee-text"
	textVersion = 1
	textModulus = 8388593 // a prime that keeps the hash inside VHDL's 32-bit integer

	textColumns = "# reset tuser status length request length response name"
)

// Text writes a suite with a line for each vector, for VHDL's textio, and returns the
// count of its vectors. The file holds packets, not beats, so it serves every width.
func Text(w io.Writer, s vectors.Suite) (int, error) {
	text := fmt.Appendf(nil, "%s %d %s %d %d\n%s\n", textMagic, textVersion, s.Block.Name, s.Params.Contexts, s.Params.Ranges, textColumns)
	var hash uint32
	n, err := each(s, func(_ int, v vectors.Vector) error {
		text = appendVector(text, &v)
		hash = textHash(hash, text)
		_, err := w.Write(text)
		text = text[:0]
		return err
	})
	if err != nil {
		return n, err
	}
	_, err = fmt.Fprintf(w, "end %d %d\n", n, hash)
	return n, err
}

func appendVector(text []byte, v *vectors.Vector) []byte {
	reset := 0
	if v.Reset {
		reset = 1
	}
	text = fmt.Appendf(text, "%d %08x %02x ", reset, v.Request.User(), uint8(v.Status))
	text = appendPacket(text, v.Request.Data)
	text = appendPacket(text, v.Response)
	// The name runs to the line's last quote, so nothing in it needs an escape.
	return fmt.Appendf(text, "\"%.*s\"\n", maxName, printable(v.Name))
}

// appendPacket gives an empty packet only its length, so that a loop of hread needs no special case.
func appendPacket(text, packet []byte) []byte {
	if len(packet) == 0 {
		return append(text, "0 "...)
	}
	return fmt.Appendf(text, "%d %x ", len(packet), packet)
}

// printable keeps a name on its line, and keeps a terminal's controls out of a FAIL line.
func printable(name string) string {
	return strings.Map(func(r rune) rune {
		if !unicode.IsPrint(r) {
			return '?'
		}
		return r
	}, name)
}

func textHash(hash uint32, text []byte) uint32 {
	for _, c := range text {
		hash = (hash*256 + uint32(c)) % textModulus
	}
	return hash
}

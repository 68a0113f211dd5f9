// Package export writes a suite in the formats of other tools. docs/benches.md
// describes them.
package export

import (
	"encoding/binary"
	"encoding/hex"
	"errors"
	"io"
	"strings"

	"github.com/perigee-hdl/perigee/vectors"
)

// ErrEmpty is the error for a suite with no vectors, which any core would pass.
var ErrEmpty = errors.New("the suite has no vectors")

// hdl/bench/pg_bench.sv reads these.
const (
	memhMagic   = 'P'<<24 | 'G'<<16 | 'M'<<8 | 'H'
	memhVersion = 1
	memhVector  = 'V'<<24 | ':'<<16
	memhReset   = 1 << 15
	memhEnd     = 'E'<<24 | 'N'<<16 | 'D'<<8 | '!'
	maxName     = 127

	hashBasis = 2166136261
	hashPrime = 16777619
)

// each calls write with each vector and its number, and returns how many there were.
func each(s vectors.Suite, write func(number int, v vectors.Vector) error) (n int, err error) {
	for v, err := range s.Vectors {
		if err != nil {
			return n, err
		}
		n++
		if err := write(n, v); err != nil {
			return n, err
		}
	}
	if n == 0 {
		return 0, ErrEmpty
	}
	return n, nil
}

// Memh writes a suite as 32-bit words for $readmemh or the bench, and returns the
// count of its vectors. The file holds packets, not beats, so it serves every width.
func Memh(w io.Writer, s vectors.Suite) (int, error) {
	m := memh{hash: hashBasis}
	m.line(memhMagic, memhVersion, uint32(s.Block.ID), uint32(s.Params.Contexts), uint32(s.Params.Ranges))
	n, err := each(s, func(_ int, v vectors.Vector) error {
		name := plain(v.Name)
		name = name[:min(len(name), maxName)]
		head := memhVector | uint32(len(name))<<8 | uint32(v.Status)
		if v.Reset {
			head |= memhReset
		}
		m.line(head, v.Request.User(), uint32(len(v.Request.Data))<<16|uint32(len(v.Response)))
		m.octets([]byte(name))
		m.octets(v.Request.Data)
		m.octets(v.Response)
		return m.flush(w)
	})
	if err != nil {
		return n, err
	}
	m.line(memhEnd, uint32(n))
	m.line(m.hash)
	return n, m.flush(w)
}

// plain keeps to the characters that every simulator prints.
func plain(s string) string {
	return strings.Map(func(r rune) rune {
		if r < ' ' || r > '~' {
			return '?'
		}
		return r
	}, s)
}

type memh struct {
	text []byte
	hash uint32 // FNV-1a, a word at a time
}

func (m *memh) line(words ...uint32) {
	for _, word := range words {
		var b [4]byte
		binary.BigEndian.PutUint32(b[:], word)
		m.text = append(hex.AppendEncode(m.text, b[:]), ' ')
		m.hash = (m.hash ^ word) * hashPrime
	}
	m.text[len(m.text)-1] = '\n'
}

func (m *memh) octets(b []byte) {
	for len(b) > 0 {
		var padded [32]byte
		var words [len(padded) / 4]uint32
		n := copy(padded[:], b)
		for i := range words {
			words[i] = binary.BigEndian.Uint32(padded[4*i:])
		}
		m.line(words[:(n+3)/4]...)
		b = b[n:]
	}
}

func (m *memh) flush(w io.Writer) error {
	_, err := w.Write(m.text)
	m.text = m.text[:0]
	return err
}

package capture

import (
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"slices"

	"github.com/klauspost/compress/zstd"
	"github.com/pierrec/lz4/v4"
)

// maxZstdWindow bounds the memory that a zstd file can claim. It is the zstd
// command's own default limit.
const maxZstdWindow = 128 << 20

// packing is a way to compress a whole file. One without unpack is only recognised.
type packing struct {
	name, extension string
	magics          []string
	unpack          func(io.Reader) (io.Reader, error)
	pack            func(io.Writer) (io.WriteCloser, error)
}

// Nothing here starts a goroutine, so a reader needs no closing.
var packings = []packing{
	{
		name: "gzip", extension: ".gz", magics: []string{"\x1f\x8b"},
		unpack: func(r io.Reader) (io.Reader, error) { return gzip.NewReader(r) },
		pack:   func(w io.Writer) (io.WriteCloser, error) { return gzip.NewWriter(w), nil },
	},
	{
		name: "zstd", extension: ".zst", magics: []string{"\x28\xb5\x2f\xfd"},
		unpack: func(r io.Reader) (io.Reader, error) {
			return zstd.NewReader(r, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(maxZstdWindow))
		},
		pack: func(w io.Writer) (io.WriteCloser, error) { return zstd.NewWriter(w, zstd.WithEncoderConcurrency(1)) },
	},
	{
		name: "LZ4", extension: ".lz4", magics: []string{"\x04\x22\x4d\x18", "\x02\x21\x4c\x18"},
		unpack: func(r io.Reader) (io.Reader, error) { return lz4.NewReader(r), nil },
		pack: func(w io.Writer) (io.WriteCloser, error) {
			packer := lz4.NewWriter(w)
			return packer, packer.Apply(lz4.BlockSizeOption(lz4.Block64Kb))
		},
	},
	{name: "xz", extension: ".xz", magics: []string{"\xfd7zX"}},
	{name: "bzip2", extension: ".bz2", magics: []string{"BZh"}},
	{name: "zip", extension: ".zip", magics: []string{"PK\x03\x04"}},
	{name: "7-Zip", extension: ".7z", magics: []string{"7z\xbc\xaf"}},
	{name: "RAR", extension: ".rar", magics: []string{"Rar!"}},
	{name: "lzip", extension: ".lz", magics: []string{"LZIP"}},
	{name: "lzma", extension: ".lzma", magics: []string{"\x5d\x00\x00"}},
	{name: "lzop", extension: ".lzo", magics: []string{"\x89LZO"}},
	{name: "Unix compress", extension: ".z", magics: []string{"\x1f\x9d"}},
}

const magicLen = 4

// packingOf returns the packing of a file that starts with magic, or nil.
func packingOf(magic []byte) *packing {
	for i, p := range packings {
		if slices.ContainsFunc(p.magics, func(m string) bool { return bytes.HasPrefix(magic, []byte(m)) }) {
			return &packings[i]
		}
	}
	return nil
}

// unpack makes w give the content of a packed file. It leaves any other alone.
func (w *window) unpack() error {
	if err := w.skipSkippable(); err != nil {
		return err
	}
	magic, _ := w.peek(magicLen) // the caller meets any error again
	p := packingOf(magic)
	if p == nil {
		return nil
	}
	if p.unpack == nil {
		return fmt.Errorf("packed with %s, which is not read; unpack it first, or use gzip, zstd or LZ4", p.name)
	}
	content, err := p.unpack(io.MultiReader(bytes.NewReader(w.unread), w.from))
	if err != nil {
		return p.blame(err)
	}
	*w = window{from: unpacker{content, p}}
	return nil
}

// skipSkippable passes the frames of other data with which zstd and LZ4 both let
// a file start, as pzstd's do.
func (w *window) skipSkippable() error {
	const headerLen, magic, variants = 8, 0x184d2a50, 0x0f
	for {
		h, _ := w.peek(headerLen)
		if h == nil || binary.LittleEndian.Uint32(h)&^variants != magic {
			return nil
		}
		length := binary.LittleEndian.Uint32(h[magicLen:])
		if length > maxRecord {
			return fmt.Errorf("a skippable frame claims %d octets; the limit is %d", length, maxRecord)
		}
		if _, err := w.take(headerLen + int(length)); err != nil {
			return err
		}
	}
}

// unpacker names the packing in its errors.
type unpacker struct {
	content io.Reader
	packing *packing
}

func (u unpacker) Read(b []byte) (int, error) {
	n, err := u.content.Read(b)
	return n, u.packing.blame(err)
}

// blame says what an unpacker's error means for the file.
func (p *packing) blame(err error) error {
	switch {
	case err == nil, errors.Is(err, io.EOF), errors.As(err, new(*fs.PathError)):
		return err
	case errors.Is(err, io.ErrUnexpectedEOF):
		return truncatedError{p.name}
	case errors.Is(err, zstd.ErrWindowSizeExceeded), errors.Is(err, zstd.ErrDecoderSizeExceeded):
		return fmt.Errorf("the zstd data is damaged, or needs a window past the limit of %d MiB; unpack it first", maxZstdWindow>>20)
	}
	return fmt.Errorf("the %s data is damaged: %w", p.name, err)
}

// truncatedError is io.ErrUnexpectedEOF in a packed file.
type truncatedError struct{ packing string }

func (e truncatedError) Error() string { return "the " + e.packing + " data is truncated" }
func (e truncatedError) Unwrap() error { return io.ErrUnexpectedEOF }

// packedCause returns words to add to a message that a file ends too soon, if it is
// the packed data that does.
func packedCause(err error) string {
	if errors.As(err, new(truncatedError)) {
		return "; " + err.Error()
	}
	return ""
}

package textfile

import (
	"bytes"
	"encoding/binary"
	"errors"
	"io"
	"testing"
	"testing/iotest"
	"unicode/utf16"

	"github.com/stretchr/testify/assert"
)

func TestReaderGivesUTF8WithLF(t *testing.T) {
	const saved, want = "a é\r\n🛰\r\r\nz\n", "a é\n🛰\n\nz\n"
	files := [][]byte{[]byte(saved), []byte("\ufeff" + saved)}
	for _, order := range []binary.AppendByteOrder{binary.LittleEndian, binary.BigEndian} {
		for _, mark := range []string{"", "\ufeff"} {
			var b []byte
			for _, unit := range utf16.Encode([]rune(mark + saved)) {
				b = order.AppendUint16(b, unit)
			}
			files = append(files, b)
		}
	}
	for _, file := range files {
		for _, r := range []io.Reader{
			NewReader(bytes.NewReader(file)),
			iotest.OneByteReader(NewReader(iotest.OneByteReader(bytes.NewReader(file)))),
		} {
			got, err := io.ReadAll(r)
			assert.NoError(t, err)
			assert.Equal(t, want, string(got), "% x", file)
		}
	}
}

func TestReaderPassesErrorsOn(t *testing.T) {
	broken := errors.New("broken")
	_, err := io.ReadAll(NewReader(iotest.ErrReader(broken)))
	assert.ErrorIs(t, err, broken)
}

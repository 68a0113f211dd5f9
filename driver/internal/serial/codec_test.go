package serial

import (
	"bytes"
	"encoding/hex"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/driver/internal/transport"
	"github.com/perigee-hdl/perigee/internal/hw/card"
)

func TestCOBSExamples(t *testing.T) {
	run := string(bytes.Repeat([]byte{7}, 254))
	for plain, coded := range map[string]string{
		"": "\x01", "\x00": "\x01\x01", "\x11\x22\x00\x33": "\x03\x11\x22\x02\x33", "\x11\x00\x00": "\x02\x11\x01\x01",
		run: "\xff" + run + "\x01", run + "\x00": "\xff" + run + "\x01\x01", run + "\x09": "\xff" + run + "\x02\x09",
	} {
		assert.Equal(t, coded, string(appendCOBS(nil, []byte(plain))))
	}
	for _, cut := range []string{"\x02", "\x02\x11\x03\x22", "\x00", "\xff" + run[1:]} {
		_, whole := decodeCOBS([]byte(cut))
		assert.False(t, whole, "%q", cut)
	}
}

func FuzzCOBS(f *testing.F) {
	r := seeded(1)
	for n := range 600 {
		b := randomOctets(r, n)
		f.Add(b)
		f.Add(bytes.ReplaceAll(b, []byte{0}, []byte{1}))
	}
	f.Fuzz(func(t *testing.T, b []byte) {
		coded := appendCOBS(nil, b)
		require.NotContains(t, string(coded), "\x00")
		require.LessOrEqual(t, len(coded), len(b)+len(b)/254+1)
		decoded, whole := decodeCOBS(coded)
		require.True(t, whole)
		require.Equal(t, string(b), string(decoded))

		decoded, _ = decodeCOBS(bytes.Clone(b))
		require.LessOrEqual(t, len(decoded), len(b))
	})
}

// The example in docs/card.md.
func TestHelloOnTheLine(t *testing.T) {
	assert.Equal(t, "000301040101020101054433221101010105b009992a00", hex.EncodeToString(appendFrame(nil, newSession(0x11223344).emit())))
}

// deframe returns the frames in a stream that arrives in pieces of that size.
func deframe(stream []byte, piece int) (frames []frame, err error) {
	var d deframer
	for b := range slices.Chunk(stream, piece) {
		if err = d.feed(b, func(f frame) error {
			f.data = append([]byte{}, f.data...)
			frames = append(frames, f)
			return nil
		}); err != nil {
			break
		}
	}
	return frames, err
}

func TestFramesSurviveWhateverLiesBetweenThem(t *testing.T) {
	r := seeded(2)
	var stream []byte
	var sent []frame
	for n := range card.MaxFragment + 1 {
		h := randomOctets(r, 5)
		f := frame{h[0], h[1], h[2], h[3], uint16(r.Uint32()), h[4], r.Uint32(), r.Uint32(), randomOctets(r, n)}
		junk := randomOctets(r, r.IntN(2000))
		if n%2 == 0 {
			f.data, junk = bytes.Repeat([]byte{1}, n), bytes.Repeat([]byte{1}, len(junk))
		}
		stream, sent = appendFrame(append(stream, junk...), f), append(sent, f)
	}
	for _, piece := range []int{1, 7, 600, len(stream)} {
		got, err := deframe(stream, piece)
		require.NoError(t, err)
		require.Equal(t, sent, got)
	}
}

func TestNoOneFaultChangesAFrame(t *testing.T) {
	sent := frame{flags: card.FrameData, seq: 3, stamp: 9, session: 77, data: []byte("\x00payload\x00\x00")}
	line := appendFrame(nil, sent)
	check := func(faulty []byte) {
		got, err := deframe(faulty, len(faulty))
		require.NoError(t, err)
		for _, f := range got {
			require.Equal(t, sent, f)
		}
	}
	for at := range line {
		check(slices.Concat(line[:at], line[at+1:]))
		for octet := range 256 {
			check(slices.Concat(line[:at], []byte{byte(octet)}, line[at:]))
			check(slices.Concat(line[:at], []byte{byte(octet)}, line[at+1:]))
		}
	}
}

func TestSoundFramesThatCannotBeRead(t *testing.T) {
	for content, want := range map[string]error{
		"\x02":                             transport.ErrVersion,
		"\x01short":                        transport.ErrFault,
		"\x01" + string(make([]byte, 528)): transport.ErrFault,
	} {
		_, err := deframe(appendSealed(nil, []byte(content)), 100)
		assert.ErrorIs(t, err, want)
	}
}

func FuzzFrame(f *testing.F) {
	f.Add(appendFrame(nil, frame{session: 1, data: []byte("data")}), uint8(3))
	f.Add(append([]byte{card.FrameVersion}, make([]byte, 20)...), uint8(0))
	f.Fuzz(func(t *testing.T, b []byte, piece uint8) {
		whole, wholeErr := deframe(b, len(b)+1)
		pieces, piecesErr := deframe(b, int(piece)+1)
		require.Equal(t, whole, pieces)
		require.Equal(t, wholeErr, piecesErr)

		sealed := appendSealed(nil, bytes.Clone(b))
		got, _ := deframe(sealed, int(piece)+1)
		if len(b) < card.FrameHeaderLen || len(b) > card.FrameHeaderLen+card.MaxFragment || b[0] != card.FrameVersion {
			require.Empty(t, got)
			return
		}
		require.Len(t, got, 1)
		require.Equal(t, sealed, appendFrame(nil, got[0]))
	})
}

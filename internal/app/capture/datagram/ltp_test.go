package datagram

import (
	"encoding/binary"
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/internal/app/capture/capturetest"
	"github.com/perigee-hdl/perigee/internal/app/capture/datagram/datagramtest"
	"github.com/perigee-hdl/perigee/model/ltp"
)

func TestAHintNamesTheListeningPort(t *testing.T) {
	const hint = "UDP port 4556 seems to carry LTP; to read it as that, add --ltp-port 4556"
	segment := datagramtest.LTP(datagramtest.Report(1)).Data
	frame := func(src, dst uint16, data []byte) capturetest.Frame {
		return datagramtest.UDP{Src: src, Dst: dst, Data: data}.Frame(t)
	}
	for name, c := range map[string]struct {
		frames []capturetest.Frame
		want   []string
	}{
		"both ways":    {[]capturetest.Frame{frame(2000, 4556, segment), frame(4556, 2000, segment)}, []string{hint}},
		"answer first": {[]capturetest.Frame{frame(4556, 40000, segment), frame(40000, 4556, segment)}, []string{hint}},
		"fragmented":   {datagramtest.UDP{Src: 4556, Dst: 4556, Data: segment}.Fragments(t, 8), []string{hint}},
		"by chance":    {[]capturetest.Frame{frame(40000, 53, segment), frame(53, 40000, []byte("an answer"))}, nil},
		"zeros":        {[]capturetest.Frame{frame(40000, 5201, make([]byte, 1400)), frame(40000, 9, nil)}, nil},
		"its own port": {[]capturetest.Frame{frame(ltp.Port, 4556, segment)}, nil},
	} {
		_, warnings := find(t, c.frames...)
		assert.Equal(t, c.want, warnings, name)
	}
}

func TestNoDNSQueryLooksLikeLTP(t *testing.T) {
	const question = "\x03www\x07example\x03org\x00\x00\x01\x00\x01"
	s := newStrays()
	for _, query := range []string{
		"id\x01\x00\x00\x01\x00\x00\x00\x00\x00\x00" + question,
		"id\x01\x20\x00\x01\x00\x00\x00\x00\x00\x01" + question + "\x00\x00\x29\x04\xd0\x00\x00\x00\x00\x00\x00",
	} {
		b := []byte(query)
		for id := range math.MaxUint16 + 1 {
			binary.BigEndian.PutUint16(b, uint16(id))
			require.False(t, s.looksLikeLTP(b), id)
		}
	}
}

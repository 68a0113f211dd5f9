package capture

import (
	"bufio"
	"encoding/binary"
	"io"
	"time"
)

// Link types for a FrameWriter.
const (
	LinkRaw    = linkRaw // an IP packet alone
	LinkCooked = linkSLL // Linux's cooked header
)

// FrameWriter writes pcap of frames that a program has made, where a Writer writes those of
// another capture. It holds nothing back, so it needs no closing. The file's header goes
// out with the first frame.
type FrameWriter struct {
	file   Writer
	source source
	tick   time.Duration
	frames int
}

// NewFrameWriter returns a writer of one link type. Its time stamps count in ticks of
// time.Microsecond or time.Nanosecond.
func NewFrameWriter(out io.Writer, link uint16, tick time.Duration) *FrameWriter {
	return &FrameWriter{
		file:   Writer{name: "the capture", out: bufio.NewWriter(out), order: binary.LittleEndian},
		source: source{link: link, perSecond: uint64(time.Second / tick)},
		tick:   tick,
	}
}

// Write writes a whole frame, at a time since the start of 1970.
func (w *FrameWriter) Write(at time.Duration, frame []byte) error {
	w.frames++
	r := Record{
		Number: w.frames, Data: frame, Length: len(frame),
		block: enhancedBlock, order: binary.LittleEndian, source: &w.source, ticks: uint64(at / w.tick),
	}
	if err := w.file.Write(&r); err != nil {
		return err
	}
	return w.file.out.Flush()
}

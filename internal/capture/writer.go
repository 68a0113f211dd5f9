package capture

import (
	"bufio"
	"compress/gzip"
	"io"
	"path/filepath"
	"strings"
)

// roomySnap is the least snapshot length written. Frames may have grown, and
// libpcap cuts those that are longer than their file allows.
const roomySnap = 262144

var zeros [minPayload]byte

// Writer writes the records of one Reader.
type Writer struct {
	name    string
	out     *bufio.Writer
	zipper  *gzip.Writer
	pcapng  bool
	scratch [32]byte

	// For pcap, whose header waits for the first frame.
	nano             bool
	described, first *source
}

// NewWriter returns a writer in the format that name ends in: .pcap or .pcapng,
// and then perhaps .gz. With any other ending the format is from's.
func NewWriter(name string, out io.Writer, from *Reader) *Writer {
	// Any later interface of a pcapng file may need nanoseconds.
	w := &Writer{name: name, pcapng: from.pcapng, nano: from.pcapng}
	base, zipped := strings.CutSuffix(strings.ToLower(name), ".gz")
	switch filepath.Ext(base) {
	case ".pcap", ".cap":
		w.pcapng = false
	case ".pcapng":
		w.pcapng = true
	}
	if zipped {
		w.zipper = gzip.NewWriter(out)
		out = w.zipper
	}
	w.out = bufio.NewWriterSize(out, readAhead)
	return w
}

// Write writes a record. pcap has room only for frames and their time stamps.
func (w *Writer) Write(r *Record) error {
	if w.pcapng {
		return w.writeBlock(r)
	}
	return w.writePcap(r)
}

func (w *Writer) put(parts ...[]byte) error {
	for _, part := range parts {
		if _, err := w.out.Write(part); err != nil {
			return err
		}
	}
	return nil
}

// Close completes the file. It does not close the underlying writer.
func (w *Writer) Close() error {
	if !w.pcapng && w.first == nil {
		if w.described == nil {
			w.described = &source{link: linkEthernet}
		}
		if err := w.writePcapHeader(w.described); err != nil {
			return err
		}
	}
	if err := w.out.Flush(); err != nil || w.zipper == nil {
		return err
	}
	return w.zipper.Close()
}

package capture

import (
	"bufio"
	"encoding/binary"
	"io"
)

// roomySnap is the least snapshot length written. Frames may have grown, and
// libpcap cuts those that are longer than their file allows.
const roomySnap = 262144

var zeros [minPayload]byte

// Writer writes the records of one Reader.
type Writer struct {
	name    string
	out     *bufio.Writer
	packer  io.WriteCloser
	pcapng  bool
	scratch [32]byte

	// For pcap, whose header waits for the first frame.
	nano             bool
	order            byteOrder
	described, first *source
}

// NewWriter returns a writer of what an output's name asks for. If that names no
// format, the format is from's.
func NewWriter(o Output, out io.Writer, from *Reader) (*Writer, error) {
	packer, err := o.Pack(out)
	if err != nil {
		return nil, err
	}
	return &Writer{
		name: o.name, out: bufio.NewWriterSize(packer, readAhead), packer: packer,
		pcapng: o.Format == Pcapng || o.Format == AnyFormat && from.pcapng,
		nano:   from.pcapng, // any later interface of a pcapng file may need nanoseconds
		order:  binary.LittleEndian,
	}, nil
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
	if err := w.out.Flush(); err != nil {
		return err
	}
	return w.packer.Close()
}

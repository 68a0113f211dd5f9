package capture

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"io/fs"
)

const (
	// maxRecord bounds the memory that a corrupt length can claim.
	maxRecord     = 16 << 20
	maxInterfaces = 1 << 16
	readAhead     = 256 << 10
)

// Reader reads a pcap or pcapng file, packed or not.
type Reader struct {
	name string
	warn func(string)
	in   window
	read func() error

	pcapng  bool
	order   byteOrder
	sources []*source
	queued  []Record
	record  Record
	frames  int
	named   []label // the framings that have had their warning
}

// NewReader recognises the format by its content. Errors and warnings start
// with name.
func NewReader(name string, in io.Reader, warn func(string)) (*Reader, error) {
	r := &Reader{name: name, warn: warn, in: window{from: in}}
	err := r.start()
	if errors.Is(err, io.ErrUnexpectedEOF) {
		err = fmt.Errorf("the file ends inside its header%s", packedCause(err))
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	return r, nil
}

func (r *Reader) start() error {
	if err := r.in.unpack(); err != nil {
		return err
	}
	magic, err := r.in.peek(magicLen)
	if errors.Is(err, io.EOF) {
		return errors.New("the file is empty")
	}
	if err != nil {
		return err
	}
	if binary.BigEndian.Uint32(magic) == sectionBlock {
		r.pcapng, r.read = true, r.readBlock
		err = r.readBlock()
		r.queued = []Record{r.record}
		return err
	}
	for _, order := range []byteOrder{binary.LittleEndian, binary.BigEndian} {
		if m := order.Uint32(magic); m == pcapMicro || m == pcapNano {
			r.order, r.read = order, r.readPcapFrame
			return r.readPcapHeader()
		}
	}
	if p := packingOf(magic); p != nil {
		return fmt.Errorf("packed twice, the first time with %s; unpack it first", p.name)
	}
	return fmt.Errorf("not a pcap or pcapng capture: it starts with %x", magic)
}

// Next returns the next record, which is valid until the next call, or io.EOF.
// A file that stops in mid-record ends with a warning and io.EOF. The first
// frame in each framing that is not read gets a warning too.
func (r *Reader) Next() (*Record, error) {
	if len(r.queued) > 0 {
		r.record, r.queued = r.queued[0], r.queued[1:]
		return &r.record, nil
	}
	at := r.in.offset
	err := r.read()
	if err == nil {
		if r.record.IsFrame() {
			r.nameFraming(&r.record)
		}
		return &r.record, nil
	}
	switch {
	case errors.Is(err, io.ErrUnexpectedEOF):
		r.warn(fmt.Sprintf("%s: the file is truncated after %d whole frames, in the record at octet %d%s", r.name, r.frames, at, packedCause(err)))
		err = io.EOF
	case !errors.Is(err, io.EOF):
		err = fmt.Errorf("%s: at octet %d, after %d frames: %w", r.name, at, r.frames, err)
	}
	r.read = func() error { return io.EOF }
	return nil, err
}

// window gives slices of a stream without copying them out of its buffer.
type window struct {
	from   io.Reader
	buffer []byte
	unread []byte
	offset int64
	err    error
}

// peek returns the next n octets. Its error is io.EOF if there are none, and
// io.ErrUnexpectedEOF if there are too few.
func (w *window) peek(n int) ([]byte, error) {
	if len(w.unread) >= n {
		return w.unread[:n], nil
	}
	if len(w.buffer) < n {
		w.buffer = make([]byte, max(2*n, readAhead))
	}
	have := copy(w.buffer, w.unread)
	for have < n && w.err == nil {
		var got int
		got, w.err = w.from.Read(w.buffer[have:])
		have += got
	}
	w.unread = w.buffer[:have]
	var path *fs.PathError
	switch {
	case have >= n:
		return w.unread[:n], nil
	case have > 0 && errors.Is(w.err, io.EOF):
		return nil, io.ErrUnexpectedEOF
	case errors.As(w.err, &path):
		return nil, path.Err // the caller names the file
	}
	return nil, w.err
}

func (w *window) take(n int) ([]byte, error) {
	b, err := w.peek(n)
	w.unread, w.offset = w.unread[len(b):], w.offset+int64(len(b))
	return b, err
}

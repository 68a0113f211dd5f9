package ltpudp

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
)

// Source is a file to send. It reads ahead, which saves a system call for each segment.
type Source struct {
	file   *os.File
	opened fs.FileInfo
	ahead  []byte
	offset int64 // of ahead
}

// OpenSource opens a file, and refuses one that cannot be a block.
func OpenSource(path string) (*Source, error) {
	info, err := os.Stat(path) // before opening, which would wait on a pipe
	switch {
	case err != nil:
		return nil, fmt.Errorf("cannot read %s: %w", path, errors.Unwrap(err))
	case !info.Mode().IsRegular():
		return nil, fmt.Errorf("%s is no regular file, and retransmission has to read it again", path)
	case info.Size() == 0:
		return nil, fmt.Errorf("%s is empty, and LTP cannot acknowledge a block of no octets", path)
	}
	f, err := os.Open(path)
	if err != nil {
		return nil, fmt.Errorf("cannot read %s: %w", path, errors.Unwrap(err))
	}
	return &Source{file: f, opened: info, ahead: make([]byte, 0, fileBuffer)}, nil
}

// Len returns the file's length.
func (s *Source) Len() uint64 { return uint64(s.opened.Size()) }

// ReadAt fails once the file has changed, since the peer would get a mix of two versions.
// It is for one goroutine.
func (s *Source) ReadAt(b []byte, offset int64) (int, error) {
	if offset < s.offset || len(b) > fileBuffer { // a retransmission
		return s.read(b, offset)
	}
	if offset+int64(len(b)) > s.offset+int64(len(s.ahead)) {
		n, err := s.read(s.ahead[:fileBuffer], offset)
		s.ahead = s.ahead[:n]
		s.offset = offset
		if n < len(b) {
			return copy(b, s.ahead), err
		}
	}
	return copy(b, s.ahead[offset-s.offset:]), nil
}

func (s *Source) read(b []byte, offset int64) (int, error) {
	n, err := s.file.ReadAt(b, offset)
	if err != nil && !errors.Is(err, io.EOF) {
		return 0, err
	}
	now, statErr := s.file.Stat()
	if statErr != nil {
		return 0, statErr
	}
	if now.Size() != s.opened.Size() || !now.ModTime().Equal(s.opened.ModTime()) {
		return 0, fmt.Errorf("%s changed while it was being sent", s.file.Name())
	}
	return n, err
}

// Close closes the file.
func (s *Source) Close() error { return s.file.Close() }

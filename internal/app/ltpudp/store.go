package ltpudp

import (
	"cmp"
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"syscall"
)

const (
	fileBuffer = 256 << 10
	// syncEvery keeps the last sync short, since the sender's timers run meanwhile.
	syncEvery = 64 << 20
)

// fileStore is a hidden file beside its target, which takes the target's name on Commit.
type fileStore struct {
	path, target string // as the user gave it, and past any symbolic link
	file         *os.File
	run          []byte // consecutive writes, which are still to go to the file
	offset       int64  // of run
	unsynced     int
	synced       chan error // holds the last sync's result, and is empty while one runs
	syncFolder   func(path string) error
	err          error
}

// FileStores returns a Receiver's NewStore for path, having checked that it can be
// written. An existing file keeps its permissions, and a symbolic link its target.
func FileStores(path string) (func() (Store, error), error) {
	create := func() (Store, error) { return newFileStore(path) }
	trial, err := create()
	if err != nil {
		return nil, err
	}
	trial.Discard()
	return create, nil
}

func newFileStore(path string) (Store, error) {
	s := &fileStore{path: path, target: path, synced: make(chan error, 1), syncFolder: syncFolder}
	s.synced <- nil
	if resolved, err := filepath.EvalSymlinks(path); err == nil {
		s.target = resolved
	}
	old, err := os.Stat(path)
	switch {
	case err == nil && !old.Mode().IsRegular():
		return nil, s.fail(errors.New("it is no regular file, and segments arrive in any order"))
	case err != nil && !errors.Is(err, fs.ErrNotExist):
		return nil, s.fail(err)
	}
	temporary := filepath.Join(filepath.Dir(s.target), ".perigee-"+rand.Text())
	if s.file, err = os.OpenFile(temporary, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666); err != nil {
		return nil, s.fail(err)
	}
	if old != nil && s.fail(s.file.Chmod(old.Mode().Perm())) != nil {
		s.Discard()
		return nil, s.err
	}
	return s, nil
}

// fail records the first error, under the user's name for the file, and returns it.
func (s *fileStore) fail(err error) error {
	if err != nil && s.err == nil {
		s.err = fmt.Errorf("cannot write %s: %w", s.path, cmp.Or(errors.Unwrap(err), err))
	}
	return s.err
}

func (s *fileStore) WriteAt(b []byte, offset int64) (int, error) {
	if offset != s.offset+int64(len(s.run)) || len(s.run)+len(b) > fileBuffer {
		if err := s.Flush(); err != nil {
			return 0, err
		}
		s.offset = offset
	}
	s.run = append(s.run, b...)
	return len(b), nil
}

func (s *fileStore) Flush() error {
	_, err := s.file.WriteAt(s.run, s.offset)
	s.offset += int64(len(s.run))
	s.unsynced += len(s.run)
	s.run = s.run[:0]
	if s.unsynced >= syncEvery && len(s.synced) > 0 {
		err, s.unsynced = cmp.Or(err, <-s.synced), 0
		go func() { s.synced <- s.file.Sync() }()
	}
	return s.fail(err)
}

func (s *fileStore) Commit(length int64) error {
	err := s.fail(cmp.Or(s.Flush(), <-s.synced, s.file.Truncate(length), s.file.Sync(), s.file.Close()))
	if err == nil {
		err = s.fail(os.Rename(s.file.Name(), s.target))
	}
	if err != nil {
		s.Discard()
		return err
	}
	return s.fail(s.syncFolder(filepath.Dir(s.target)))
}

// syncFolder makes a new name in the folder outlast a crash. It does nothing where that cannot
// be asked for: in a folder that may not be read, and on some network file systems.
func syncFolder(path string) error {
	folder, err := os.Open(path)
	if err == nil {
		defer folder.Close()
		err = folder.Sync()
	}
	if errors.Is(err, fs.ErrPermission) || errors.Is(err, errors.ErrUnsupported) || errors.Is(err, syscall.EINVAL) {
		return nil
	}
	return err
}

func (s *fileStore) Discard() {
	s.file.Close()
	os.Remove(s.file.Name())
}

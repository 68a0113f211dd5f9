// Package outfile writes a file so that it appears whole or not at all, and
// refuses an output that would take the place of another of a command's files.
package outfile

import (
	"bufio"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
)

// Write calls fill, and puts what it wrote at path only if it succeeds. An
// existing file keeps its permissions, and a symbolic link its target. A device
// or a pipe is written in place.
func Write(path string, fill func(io.Writer) error) error {
	target := path
	if resolved, err := filepath.EvalSymlinks(path); err == nil {
		target = resolved
	}
	old, err := os.Stat(path)
	exists := err == nil
	if exists && !old.Mode().IsRegular() {
		f, err := os.OpenFile(path, os.O_WRONLY, 0)
		if err != nil {
			return named(path, err)
		}
		defer f.Close()
		return buffered(path, f, fill)
	}

	temporary := filepath.Join(filepath.Dir(target), ".perigee-"+rand.Text())
	f, err := os.OpenFile(temporary, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return named(path, err)
	}
	defer os.Remove(temporary)
	defer f.Close()
	if exists {
		if err := f.Chmod(old.Mode().Perm()); err != nil {
			return named(path, err)
		}
	}
	if err := buffered(path, f, fill); err != nil {
		return err
	}
	if err := f.Close(); err != nil {
		return named(path, err)
	}
	return named(path, os.Rename(temporary, target))
}

func buffered(path string, f *os.File, fill func(io.Writer) error) error {
	w := bufio.NewWriterSize(namedWriter{path, f}, 256<<10)
	if err := fill(w); err != nil {
		return err
	}
	return w.Flush()
}

type namedWriter struct {
	path string
	w    io.Writer
}

func (w namedWriter) Write(b []byte) (int, error) {
	n, err := w.w.Write(b)
	return n, named(w.path, err)
}

// named puts the user's name for the file in the place of the temporary one.
func named(path string, err error) error {
	if err == nil {
		return nil
	}
	if errors.As(err, new(*fs.PathError)) || errors.As(err, new(*os.LinkError)) {
		err = errors.Unwrap(err)
	}
	return fmt.Errorf("cannot write %s: %w", path, err)
}

package netlab

import (
	"bytes"
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"io"
	"math/rand/v2"
)

// File is test data that takes no memory: Size octets, which no other Seed gives.
type File struct {
	Seed uint64
	Size int64
}

// Open returns the file's octets.
func (f File) Open() io.Reader {
	var key [32]byte
	binary.BigEndian.PutUint64(key[:], f.Seed)
	return io.LimitReader(rand.NewChaCha8(key), f.Size)
}

// HalfCloser is a connection whose sending half can end first.
type HalfCloser interface {
	io.Writer
	CloseWrite() error
}

// Send writes the file, and ends the stream.
func (f File) Send(to HalfCloser) error {
	if _, err := io.Copy(to, f.Open()); err != nil {
		return err
	}
	return to.CloseWrite()
}

// Receipt is what a reader made of a stream.
type Receipt struct {
	Size int64
	Hash []byte // SHA-256
	Err  error  // nil if the stream ended cleanly
}

// Receive reads a stream to its end, or to an error.
func Receive(from io.Reader) Receipt {
	hash := sha256.New()
	n, err := io.Copy(hash, from)
	return Receipt{n, hash.Sum(nil), err}
}

// CheckStart returns an error unless all that was received is the start of the file.
func (f File) CheckStart(r Receipt) error {
	want := Receive(io.LimitReader(f.Open(), r.Size))
	if !bytes.Equal(r.Hash, want.Hash) {
		return fmt.Errorf("the %d octets received hash to %x, and should to %x", r.Size, r.Hash, want.Hash)
	}
	return nil
}

// Check returns an error unless exactly the file was received, and then a clean end.
func (f File) Check(r Receipt) error {
	switch {
	case r.Err != nil:
		return fmt.Errorf("after %d of %d octets: %w", r.Size, f.Size, r.Err)
	case r.Size != f.Size:
		return fmt.Errorf("the stream ended cleanly after %d octets, and the file has %d", r.Size, f.Size)
	}
	return f.CheckStart(r)
}

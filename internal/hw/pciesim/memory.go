package pciesim

import (
	"errors"
	"fmt"
	"os"
)

// Memory is host memory for a card, at one run of bus addresses. Give its File and
// Translate to Config.
type Memory struct {
	File  *os.File
	Bytes []byte
	Bus   uint64
}

// NewMemory returns zeroed memory. size and bus are multiples of PageSize.
func NewMemory(size int, bus uint64) (*Memory, error) {
	file, err := anonymousFile()
	if err != nil {
		return nil, fmt.Errorf("cannot make the simulated card's memory: %w", err)
	}
	m := &Memory{File: file, Bus: bus}
	if err = file.Truncate(int64(size)); err == nil {
		m.Bytes, err = mapShared(file, size)
	}
	if err != nil {
		return nil, errors.Join(fmt.Errorf("cannot map the simulated card's memory: %w", err), file.Close())
	}
	return m, nil
}

// Translate refuses every page outside the memory.
func (m *Memory) Translate(page uint64, _ bool) (offset uint64, ok bool) {
	return page - m.Bus, page-m.Bus < uint64(len(m.Bytes))
}

// Close frees the memory.
func (m *Memory) Close() error {
	err := errors.Join(unmap(m.Bytes), m.File.Close())
	m.Bytes = nil
	return err
}

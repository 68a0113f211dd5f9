package driver

import (
	"testing"

	"github.com/stretchr/testify/require"
)

// OpenTampered returns a device whose every response passes through tamper.
func OpenTampered(t *testing.T, tamper func(*Response) error) *Device {
	s := newScripted(t)
	s.tamper = tamper
	d, err := attach(t.Context(), "scripted", s)
	require.NoError(t, err)
	t.Cleanup(func() { _ = d.Close() })
	return d
}

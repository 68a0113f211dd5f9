//go:build unix

package witness

import (
	"os"
	"testing"

	"golang.org/x/sys/unix"
)

// Guarded returns at least n octets between two pages that fault when touched.
func Guarded(t testing.TB, n int) []byte {
	page := os.Getpagesize()
	n = (n + page - 1) / page * page
	all, err := unix.Mmap(-1, 0, n+2*page, unix.PROT_NONE, unix.MAP_PRIVATE|unix.MAP_ANON)
	must(err)
	t.Cleanup(func() { must(unix.Munmap(all)) })
	inner := all[page : page+n : page+n]
	must(unix.Mprotect(inner, unix.PROT_READ|unix.PROT_WRITE))
	return inner
}

//go:build !unix

package witness

import "testing"

// Guarded returns n octets. Only Unix has the pages that guard them.
func Guarded(_ testing.TB, n int) []byte { return make([]byte, n) }

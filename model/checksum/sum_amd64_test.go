//go:build !purego

package checksum

import (
	"bytes"
	"math/rand/v2"
	"testing"

	"golang.org/x/sys/cpu"

	"github.com/perigee-hdl/perigee/model/internal/witness"
)

// eachKernel gives test a function that compares one kernel with the portable path.
func eachKernel(t *testing.T, test func(t *testing.T, check func(b []byte, initial uint16))) {
	defer func() { kernel = bestKernel() }()
	for _, k := range []struct {
		name      string
		kernel    int
		supported bool
	}{{"AVX2", avx2, cpu.X86.HasAVX2}, {"AVX-512", avx512, cpu.X86.HasAVX512F}} {
		t.Run(k.name, func(t *testing.T) {
			if !k.supported {
				t.Skip("this processor lacks", k.name)
			}
			test(t, func(b []byte, initial uint16) {
				kernel = portable
				want := Sum(b, initial)
				kernel = k.kernel
				if got := Sum(b, initial); got != want {
					t.Fatalf("%d octets at %p from %04x: got %04x, want %04x", len(b), b, initial, got, want)
				}
			})
		})
	}
}

func TestKernelsAtEveryLengthAndAlignment(t *testing.T) {
	eachKernel(t, func(t *testing.T, check func([]byte, uint16)) {
		const longest = 2100
		random := rand.NewChaCha8([32]byte{})
		b := witness.Guarded(t, longest+64)
		for _, fill := range []func(){
			func() { clear(b) },
			func() { copy(b, bytes.Repeat([]byte{0xff}, len(b))) },
			func() { _, _ = random.Read(b) },
		} {
			fill()
			for n := range longest {
				// An offset of zero lies against a guard page, at either end.
				for offset := range 64 {
					check(b[offset:][:n], 0)
					check(b[len(b)-offset-n:][:n], uint16(random.Uint64()))
				}
			}
		}
	})
}

func TestKernelsOnHugeBuffers(t *testing.T) {
	eachKernel(t, func(_ *testing.T, check func([]byte, uint16)) {
		b := bytes.Repeat([]byte{0xff}, 64<<20+1)
		for range 2 {
			for _, n := range []int{chunkLen, 2*chunkLen - 2, 2 * chunkLen, 3*chunkLen + 2, len(b) - 1} {
				check(b[:n], 0xffff)
				check(b[:n+1], 1)
			}
			_, _ = rand.NewChaCha8([32]byte{}).Read(b)
		}
	})
}

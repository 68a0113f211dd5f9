//go:build !purego

package checksum

import (
	"math/bits"

	"golang.org/x/sys/cpu"
)

//go:generate go -C ../../internal/tools/asmgen run . checksum ../../../model/checksum/sum_amd64.s

var kernel = bestKernel()

func bestKernel() int {
	switch {
	case !cpu.X86.HasAVX2:
		return portable
	case cpu.X86.HasAVX512F && cpu.X86.HasAVX512VBMI2:
		// VBMI2 marks the cores from Ice Lake and Zen 4 on. Earlier ones lower
		// their clock for 512-bit instructions.
		return avx512
	}
	return avx2
}

// chunkLen bounds a call into assembly, which the scheduler cannot interrupt.
const chunkLen = 1 << 18

// sumVectors finishes Sum for at least vectorMin octets.
func sumVectors(b []byte, sum uint64) uint16 {
	if len(b)%2 == 1 {
		sum += uint64(b[len(b)-1])
		b = b[:len(b)-1]
	}
	for len(b) >= 2*chunkLen {
		sum, b = uint64(bits.ReverseBytes16(sumVectors(b[:chunkLen], sum))), b[chunkLen:]
	}
	if kernel == avx512 {
		sum += sumAVX512(b)
	} else {
		sum += sumAVX2(b)
	}
	return bits.ReverseBytes16(fold(sum))
}

// These return a number that folds to the little-endian sum of b, whose length
// must be even and at least that of a vector.

//go:noescape
func sumAVX2(b []byte) uint64

//go:noescape
func sumAVX512(b []byte) uint64

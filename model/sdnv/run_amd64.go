//go:build !purego

package sdnv

import "golang.org/x/sys/cpu"

//go:generate go -C ../../internal/tools/asmgen run . sdnv ../../../model/sdnv/run_amd64.s

// AMD's cores before Zen 3 run PDEP and PEXT in slow microcode. They also lack
// ERMS, which is how to tell them.
var bulk = cpu.X86.HasAVX2 && cpu.X86.HasBMI1 && cpu.X86.HasBMI2 && cpu.X86.HasERMS

// bulkLen bounds the values in a call into assembly, which the scheduler cannot
// interrupt.
const bulkLen = 1 << 13

// encodeBulk encodes some leading values, never all, into n octets of dst.
func encodeBulk(dst []byte, values []uint64) (count, n int) {
	// Leave enough values to cover the octets that a word spills.
	const spill = 7
	count = min(len(values)-spill, len(dst)/MaxLen-spill, bulkLen)
	if !bulk || count <= 0 {
		return 0, 0
	}
	return count, encodeWords(dst, values[:count])
}

// decodeBulk decodes some values from b[start:end]. It stops short of an error.
func decodeBulk(values []uint64, b []byte, start int) (count, end int) {
	const lookBehind, window, fewest = 15, 64, 6
	if !bulk || start < lookBehind || len(b)-start < window || len(values) < fewest {
		return 0, start
	}
	return decodeWindows(values[:min(len(values), bulkLen)], b, start)
}

//go:noescape
func encodeWords(dst []byte, values []uint64) int

//go:noescape
func decodeWindows(values []uint64, b []byte, start int) (count, end int)

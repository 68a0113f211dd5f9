package generate

// grid is the size of each axis of a scene's variants, or a place on each. A scene
// names the axes on its first line, in order, and indexes the grid nowhere else.
type grid []int

func (g grid) size() int {
	n := 1
	for _, axis := range g {
		n *= axis
	}
	return n
}

func (g grid) point(dst grid, variant int) grid {
	for _, axis := range g {
		dst = append(dst, variant%axis)
		variant /= axis
	}
	return dst
}

// repeats is the grid of a scene that is played n times a round, with only the seed to vary it.
func repeats(n int) grid { return grid{n} }

// The sizes of axes that many scenes have.
const (
	noOrYes = 2
	sides   = 3 // just below an edge, at it, and just above it

	octetBits = 8
	wordBits  = 16
	valueBits = 64

	nibbleValues = 16
	octetValues  = 256
)

// beside returns the number at one of the sides of an edge.
func beside[T int | int64 | uint64](edge T, side int) T { return edge + T(side-1) }

// pairs counts the pairs of numbers below n that have low <= high.
func pairs(n int) int { return n * (n + 1) / 2 }

// pair returns the nth pair with low <= high, in order of high.
func pair(n int) (low, high int) {
	for low = n; low > high; high++ {
		low -= high + 1
	}
	return low, high
}

// onlyIf returns v or zero. Unlike an if statement, it draws the random numbers of
// v either way.
func onlyIf[T any](wanted bool, v T) T {
	if !wanted {
		var zero T
		return zero
	}
	return v
}

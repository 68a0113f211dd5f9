package cause

import "slices"

// A slip is a response that was lost or repeated. Every response after it is then set beside
// the wrong request. The functions here take answers as strings that are equal if the answers
// are: got[i] came in the place of want[i], and want may go on past the last that came.

const (
	slipWindow = 32 // responses that are looked at, from the slip on
	fewLost    = 64 // in a row

	// Among few different answers, such as good and bad, any sequence is part of any other.
	manyAnswers = 3
	fewLeft     = 3
)

// Lost returns the place of the first request whose response never came. A stalled core may lose
// hundreds in a row. But among so many answers a wrong one may be found by chance, and lead the
// search astray, so a short look ahead is tried too.
func Lost(want, got []string) (place int, found bool) {
	place, found = lost(want, got, fewLost)
	further, foundFurther := lost(want, got, len(want))
	if foundFurther && (!found || further < place) {
		return further, true
	}
	return place, found
}

func lost(want, got []string, mostLost int) (place int, found bool) {
	return find(want, got, 0, func(next, at int) (int, bool) {
		ahead := want[min(next, len(want)):min(next+mostLost+1, len(want))]
		skipped := slices.Index(ahead, got[at])
		return next + skipped + 1, skipped >= 0
	})
}

// Repeated returns the place of the first response that repeats the one before it. The first
// of got is there only to be repeated.
func Repeated(want, got []string) (place int, found bool) {
	return find(want, got, 1, func(next, at int) (int, bool) {
		if want[next] == got[at] {
			return next + 1, true
		}
		return next, got[at] == got[at-1]
	})
}

// Extra returns the place of the first response that belongs to no request.
func Extra(want, got []string) (place int, found bool) {
	return find(want, got, 0, func(next, at int) (int, bool) {
		if want[next] == got[at] {
			return next + 1, true
		}
		return next, at+1 < len(got) && want[next] == got[at+1]
	})
}

// A step pairs got[at] with want[next] or a neighbour. It returns which of want comes next.
type step func(next, at int) (after int, explained bool)

func find(want, got []string, from int, pair step) (int, bool) {
	for at := from; at < len(got); at++ {
		if got[at] != want[at] && explainsFrom(want, got, at, pair) {
			return at, true
		}
	}
	return 0, false
}

// explainsFrom reports whether slips account for the responses from one on, better than wrong
// answers would. A few may be wrong as well, since a core can have two faults.
func explainsFrom(want, got []string, start int, pair step) bool {
	end := min(len(got), start+slipWindow)
	mismatches, slips, unexplained := 0, 0, 0
	answers := map[string]bool{}
	next := start
	for at := start; at < end; at++ {
		if got[at] != want[at] {
			mismatches++
		}
		after, explained := pair(next, at)
		switch {
		case !explained && at == start:
			return false
		case !explained:
			unexplained++
			after = next + 1
		case after != next+1:
			slips++
			fallthrough
		default:
			answers[got[at]] = true
		}
		next = after
	}
	seen := end - start
	if 4*unexplained > seen {
		return false
	}
	// Rare carries give a few checksums again and again, so any of those is found further on.
	// But after a slip, few responses would still be beside their own requests.
	outOfStep := len(answers) >= manyAnswers && 2*mismatches > seen
	return outOfStep || slips+unexplained < mismatches || seen <= fewLeft
}

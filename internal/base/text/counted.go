package text

import "fmt"

// Counted puts a number before a noun whose plural ends in s, as in "1 row" and "2 rows".
func Counted(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprintf("%d %s", n, noun)
}

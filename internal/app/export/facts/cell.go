package facts

import (
	"encoding/hex"
	"strconv"
	"strings"
)

const (
	yes = "1"
	no  = "0"
)

func decimal[T ~uint8 | ~uint16 | ~uint32 | ~uint64](n T) string {
	return strconv.FormatUint(uint64(n), 10)
}

func octets(b []byte) string { return "0x" + hex.EncodeToString(b) }

func truth(holds bool) string {
	if holds {
		return yes
	}
	return no
}

// list parts its items with spaces. No items give an empty cell.
func list[T any](items []T, spell func(T) string) string {
	words := make([]string, len(items))
	for i, item := range items {
		words[i] = spell(item)
	}
	return strings.Join(words, " ")
}

func halfOpen(start, end uint64) string { return decimal(start) + "-" + decimal(end) }

// extent uses a plus sign because a spreadsheet takes 7:1 for a time, and 7/1 for a date.
func extent(offset, length uint64) string { return decimal(offset) + "+" + decimal(length) }

func labelled(label string, value []byte) string { return label + "=" + octets(value) }

// invalid marks a row as one whose input a standard forbids.
func (r row) invalid(cause string) row {
	r["valid"] = no
	r["cause"] = cause
	return r
}

package main

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestSNACKCommandPrintsTheWorkedExample(t *testing.T) {
	for _, ranges := range []string{
		"--ack 0 --received 3072-7168,8192-10240,12288-13312",
		"--received 12288-13312,4096-7168 --received 3072-5000,8192-10240,8192-10240",
		"--ack 0xfffff000 --received 0xfffffc00-0xc00,0x1000-0x1800,0x2000-0x2400",
		"--ack 0xffffcc00 --received 0xffffd800-0xffffe800,0xffffec00-0xfffff400,0xfffffc00-4294967296",
	} {
		assert.Empty(t, assertPrints(t, "snack --mss 1024 "+ranges, "150600000003\n150600070001\n1506000a0002\n"))
		assert.Empty(t, assertPrints(t, "snack --mss 1KiB --form LONG "+ranges, "150800000003f640\n"))
	}
}

func TestSNACKCommandPrintsEveryShortOption(t *testing.T) {
	var ranges, want strings.Builder
	for i := range 200 {
		fmt.Fprintf(&ranges, "%d-%d,", 2*i+1, 2*i+2)
		fmt.Fprintf(&want, "1506%04x0001\n", 2*i)
	}
	line := "snack --mss 1 --received " + ranges.String()
	assert.Empty(t, assertPrints(t, line, want.String()))
	assert.Contains(t, assertPrints(t, line+" --form long", "152800000001"+strings.Repeat("aa", 34)+"\n"), "hole at 272")
	assert.Contains(t, assertPrints(t, line+" --space 11", "150600000001\n"), "hole at 2;")
}

func TestSNACKCommandSaysWhatItLeavesOut(t *testing.T) {
	assert.Contains(t, assertPrints(t, "snack --mss 10 --received 0-20,30-40", "150600000001\n"), "ACK number to 20")
	assert.Contains(t, assertPrints(t, "snack --mss 10 --ack 50 --received 0-20", ""), "no hole")
	assert.Contains(t, assertPrints(t, "snack --mss 1 --received 1-70000,70001-70002", "150600000001\n"), "hole at 70000")
}

func TestSNACKCommandRefusesBadInput(t *testing.T) {
	for flags, cause := range map[string]string{
		"--received 1-2":                           "needs --mss",
		"--mss 0 --received 1-2":                   "from 1 to 65535",
		"--mss 65536 --received 1-2":               "--mss: \"65536\" is not a size in octets from 1 to 65535",
		"--mss 1 --ack x --received 1-2":           "--ack",
		"--mss 1 --received 12":                    "\"12\" is not a range",
		"--mss 1 --received 1-2,3-x":               "in \"3-x\"",
		"--mss 1 --received 5-5":                   "is empty",
		"--mss 1 --received 9-5":                   "ends before it starts",
		"--mss 1 --received 0x40000000-0x40000001": "2^30 or more above the ACK number",
		"--mss 1 --received 1-2 --form medium":     "neither short nor long",
		"--mss 1 --received 1-2 --space 5":         "from 6",
	} {
		assertRefuses(t, "snack "+flags, cause)
	}
}

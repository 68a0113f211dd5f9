package text

import (
	"flag"
	"fmt"
	"math"
	"strings"
	"testing"
	"time"
	"unicode"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"
)

// The same cases are tried on every run. The command line is parsed later, so -rapid.seed still
// chooses others.
func init() {
	if err := flag.Set("rapid.seed", "1"); err != nil {
		panic(err)
	}
}

func assertReads[T any](t *testing.T, parse Parser[T], meanings map[string]T) {
	t.Helper()
	for s, want := range meanings {
		v, err := parse(s)
		assert.NoError(t, err, s)
		assert.Equal(t, want, v, s)
	}
}

func assertRefuses[T any](t *testing.T, parse Parser[T], causes map[string]string) {
	t.Helper()
	for s, cause := range causes {
		_, err := parse(s)
		assert.ErrorContains(t, err, cause, s)
	}
}

func TestWhatRatesAndSizesShare(t *testing.T) {
	for _, parse := range []Parser[uint64]{Rate, Size} {
		assertReads(t, parse, map[string]uint64{
			"0": 0, "010": 10, "1 500": 1500, "1500.0": 1500, "0x5DC": 1500, " 0X1b ": 27,
			"64k": 64e3, "64K": 64e3, "20m": 20e6, "4.1M": 4.1e6, "1.5\u00a0G": 1.5e9, "2T": 2e12,
			".5k": 500, "0.5Ki": 512, "1mi": 1 << 20, "1GI": 1 << 30, "1Ti": 1 << 40,
			"9223372036854775807": math.MaxInt64, strings.Repeat("0", 100) + "7": 7,
		})
		assertRefuses(t, parse, map[string]string{
			"": "must be a number", "fast": "must be a number", "1.k": "must be a number",
			"-1": "no sign", "1,5M": "comma", "1e6": "exponent", "1P": "only a prefix", "1kk": "only a prefix",
			"0.5": "whole number", "0.1Ki": "whole number", "0x": "in hex", "0x1k": "no prefix or unit",
			"9223372036854775808": "below 2^63", "0x8000000000000000": "below 2^63", "99999999T": "below 2^63",
			strings.Repeat("9", 1000): "too many digits",
		})
	}
}

func TestRate(t *testing.T) {
	assertReads(t, Rate, map[string]uint64{
		"20Mbps": 20e6, "20 Mbit/s": 20e6, "20Mb/s": 20e6, "20mbit": 20e6, "20MBPS": 20e6, "9600bps": 9600, "1Kibit/s": 1024,
	})
	assertRefuses(t, Rate, map[string]string{
		"20MB/s": "capital B", "20 MB / S": "capital B", "20MBps": "capital B", "20MiB/s": "capital B",
		"20MB": "a unit (bit/s, b/s, bps, bit)", "20M/s": "only a prefix",
		"fast": `"fast" is not a rate in bits a second, such as 9600, 512k or 20Mbps: `,
	})
}

func TestSize(t *testing.T) {
	assertReads(t, Size, map[string]uint64{"1500B": 1500, "64 KiB": 64 << 10, "8MB": 8e6, "8mb": 8e6})
	assertRefuses(t, Size, map[string]string{
		"8Mbit": "a unit (B)", "8MB/s": "a unit (B)", "big": `"big" is not a size in octets, such as 1500, 64k or 8MiB: `,
	})
}

func TestDuration(t *testing.T) {
	assertReads(t, Duration, map[string]time.Duration{
		"0": 0, "7ns": 7, "2us": 2000, "2\u00b5s": 2000, "2\u03bcs": 2000, "1500 MS": 1500 * time.Millisecond, ".5s": time.Second / 2,
		"20m": 20 * time.Minute, "20M": 20 * time.Minute, "1h30m": 90 * time.Minute, "1h 30m": 90 * time.Minute, "-1s": -time.Second,
	})
	assertRefuses(t, Duration, map[string]string{
		"": "with a unit", "600": "with a unit", "1d": "ns, us, ms, s, m or h", "1,5s": "such as 250us", "1e3s": "such as 250us",
		"3000000h": "the limit is 292 years", "99999999999999999999\u00b5s": "the limit is 292 years",
	})
}

func TestLimitsAreInclusive(t *testing.T) {
	rate := RateIn(1e3, 10e9)
	assertReads(t, rate, map[string]uint64{"1k": 1e3, "10G": 10e9})
	assertRefuses(t, rate, map[string]string{"999": "from 1k to 10G", "10000000001": "from 1k to 10G", "1MB/s": "capital B"})

	size := SizeIn(32, 9216)
	assertReads(t, size, map[string]int{"32": 32, "9Ki": 9216})
	assertRefuses(t, size, map[string]string{"31": "from 32 to 9216", "9217": "from 32 to 9216", "0x100000020": "from 32", "0.5": "whole"})

	duration := DurationIn(0, time.Minute)
	assertReads(t, duration, map[string]time.Duration{"0": 0, "60s": time.Minute})
	assertRefuses(t, duration, map[string]string{"-1ns": "from 0s to 1m0s", "1m1ns": "from 0s to 1m0s", "5": "with a unit"})

	whole := WholeIn[uint8](1, 255)
	assertReads(t, whole, map[string]uint8{"1": 1, "0xff": 255})
	assertRefuses(t, whole, map[string]string{"0": "from 1 to 255", "257": "from 1 to 255", "1k": "not a whole number"})
}

func TestOneOf(t *testing.T) {
	month := ByName(word("may"), word("june"))
	assertReads(t, month, map[string]word{"may": "may", " JUNE ": "june"})
	assertRefuses(t, month, map[string]string{"july": `"july" is not one of june, may`})
}

type word string

func (w word) String() string { return string(w) }

// retyped returns s with its letters in any case, and white space anywhere.
func retyped(t *rapid.T, s string) string {
	var b strings.Builder
	for _, c := range s {
		b.WriteString(rapid.SampledFrom([]string{"", "", " ", "\t", "\u00a0"}).Draw(t, "space"))
		b.WriteRune(rapid.SampledFrom([]rune{unicode.ToLower(c), unicode.ToUpper(c)}).Draw(t, "letter"))
	}
	return b.String()
}

func TestAQuantityIsItsNumberTimesItsPrefix(t *testing.T) {
	factors := []struct {
		prefix string
		value  uint64
	}{{"k", 1e3}, {"M", 1e6}, {"G", 1e9}, {"T", 1e12}, {"Ki", 1 << 10}, {"Mi", 1 << 20}, {"Gi", 1 << 30}, {"Ti", 1 << 40}}
	rapid.Check(t, func(t *rapid.T) {
		eighths := rapid.Uint64Max(1<<22).Draw(t, "eighths") // every factor is a multiple of 8
		factor := rapid.SampledFrom(factors).Draw(t, "factor")
		spelled := retyped(t, fmt.Sprintf("%d.%03d%s", eighths/8, eighths%8*125, factor.prefix))
		want := eighths * factor.value / 8

		rate, err := Rate(spelled + rapid.SampledFrom([]string{"", "bit/s", "b/s", "bps", "bit"}).Draw(t, "unit of rate"))
		require.NoError(t, err)
		assert.Equal(t, want, rate)

		size, err := Size(spelled + rapid.SampledFrom([]string{"", "B", "b"}).Draw(t, "unit of size"))
		require.NoError(t, err)
		assert.Equal(t, want, size)
	})
}

func TestAPrintedTimeReadsBack(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		want := time.Duration(rapid.Int64().Draw(t, "time"))
		d, err := Duration(retyped(t, want.String()))
		require.NoError(t, err)
		assert.Equal(t, want, d)
	})
}

// checkReadOrExplained holds for any text: a refusal quotes it, and a value reads back as it is printed.
func checkReadOrExplained[T comparable](t require.TestingT, parse Parser[T], spell func(T) string, s string) {
	v, err := parse(s)
	if err != nil {
		require.ErrorContains(t, err, Quote(s))
		require.Regexp(t, "such as|the limit is", err.Error())
		return
	}
	again, err := parse(spell(v))
	require.NoError(t, err)
	require.Equal(t, v, again)
}

func checkEveryQuantity(t require.TestingT, s string) {
	checkReadOrExplained(t, Rate, withPrefix, s)
	checkReadOrExplained(t, Size, withPrefix, s)
	checkReadOrExplained(t, Duration, time.Duration.String, s)
}

func TestAnyTextIsReadOrExplained(t *testing.T) {
	nearly := rapid.StringMatching(`[-+ ]?(0x)?[0-9]{0,21}([.,][0-9]{0,4})? ?[kKmMGTun]?i?(B|bps|bit/s|B/s|s|h)?`)
	rapid.Check(t, func(t *rapid.T) { checkEveryQuantity(t, rapid.OneOf(nearly, rapid.String()).Draw(t, "text")) })
}

func FuzzQuantity(f *testing.F) {
	for _, seed := range []string{"", "0x1b", "1.5 Mbit/s", "20MB/s", "64KiB", "1h30m", "-2\u00b5s", "9223372036854775807"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, s string) { checkEveryQuantity(t, s) })
}

package text

import (
	"encoding/hex"
	"math"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestHex(t *testing.T) {
	for s, want := range map[string]string{
		"": "", " \n": "", "00aB": "00ab", "0x00AB": "00ab", "0X00 0xab": "00ab", "00:ab": "00ab",
		"\t00ab\r\n01\u00a002\n": "00ab0102", "0x00, 0xab,": "00ab",
	} {
		b, err := Hex(s)
		assert.NoError(t, err, s)
		assert.Equal(t, want, hex.EncodeToString(b), s)
	}
	for s, want := range map[string]string{
		"abc": "character 1 has an odd number of hex digits (3)", "00 1 2": "character 4 has an odd",
		"00 0g": "'g' at character 5", "\u00a0é": "'é' at character 2", "00 0x": "0x at character 4",
		"0x0x00": "'x' at character 4", "1x00": "'x' at character 2",
	} {
		_, err := Hex(s)
		assert.ErrorContains(t, err, want, s)
	}
}

func TestUint(t *testing.T) {
	for s, want := range map[string]uint64{"0": 0, "010": 10, " 0XaBc ": 0xabc, "18446744073709551615": math.MaxUint64} {
		v, err := Uint(s, 64)
		assert.NoError(t, err, s)
		assert.Equal(t, want, v, s)
	}
	for _, s := range []string{"", "0x", "-1", "1.0", "1e3", "0b1", "1,000", "abc"} {
		_, err := Uint(s, 64)
		assert.ErrorContains(t, err, "not a whole number", s)
	}
	_, err := Uint("256", 8)
	assert.EqualError(t, err, `"256" is too large; the limit is 255 (8 bits)`)
	_, err = Uint(strings.Repeat("9", 1000), 64)
	assert.ErrorContains(t, err, `9"... is too large`)
}

func TestATypeSetsTheLimitOfItsNumbers(t *testing.T) {
	port, err := Unsigned[uint16]("0xffff")
	assert.NoError(t, err)
	assert.EqualValues(t, math.MaxUint16, port)
	_, err = Unsigned[uint16]("65536")
	assert.ErrorContains(t, err, "the limit is 65535")
	_, err = Unsigned[uint64]("18446744073709551616")
	assert.ErrorContains(t, err, "the limit is 18446744073709551615")
	_, err = Count("2147483648")
	assert.ErrorContains(t, err, "the limit is 2147483647")
}

package vectors_test

import (
	"fmt"
	"math/rand/v2"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/vectors"
)

func binsWithin(t *testing.T, b *block.Block, l vectors.Limits) *vectors.AllowedBins {
	allowed, err := vectors.BinsWithin(b, block.DefaultParams(), l)
	require.NoError(t, err)
	return allowed
}

// assertReasons checks that a bin is left out exactly if there is a reason for it.
func assertReasons(t *testing.T, c limitedCore, reason func(bin string) string) {
	listed := map[string]bool{}
	for _, bin := range binsWithin(t, c.block, c.limits).NewCoverage().Bins() {
		listed[bin.Name] = true
	}
	for _, bin := range vectors.NewCoverage(c.block, block.DefaultParams()).Bins() {
		why := reason(bin.Name)
		switch {
		case listed[bin.Name] && why != "":
			t.Errorf("%s: %q is listed, despite the reason %q", c.name, bin.Name, why)
		case !listed[bin.Name] && why == "":
			t.Errorf("%s: %q is left out for no reason", c.name, bin.Name)
		}
	}
}

var (
	decimals = regexp.MustCompile(`\d+`)
	foldBin  = regexp.MustCompile(`^(\d+)-bit \w+-endian words(?:, (\d+)-bit bus)?: (.*)`)
)

// sumReasons works out from a bin's name alone why checksum cannot reach it.
type sumReasons struct {
	lengths    []int // all that are allowed, ascending
	hasInitial bool
}

func (s sumReasons) needLength(holds func(n int) bool) string {
	for _, n := range s.lengths {
		if holds(n) {
			return ""
		}
	}
	return "no such length"
}

func (s sumReasons) of(bin string) string {
	var numbers []int
	for _, digits := range decimals.FindAllString(bin, -1) {
		n, _ := strconv.Atoi(digits)
		numbers = append(numbers, n)
	}
	has := func(words string) bool { return strings.Contains(bin, words) }
	wantsInitial := has("initial sum") && !has("initial sum 0000") && !has("folds to all ones")
	switch {
	case wantsInitial && !s.hasInitial:
		return "no initial sum"
	case has("over 65000 octets"):
		return s.needLength(func(n int) bool { return n > 65000 })
	case foldBin.MatchString(bin):
		return s.ofFold(foldBin.FindStringSubmatch(bin))
	case has("request of"), has("65535 octets"):
		return s.needLength(func(n int) bool { return n == numbers[0] })
	case has("requests of one beat"):
		return s.needLength(func(n int) bool { return n <= 8 })
	case has("last beat of a 512-bit bus"):
		return s.needLength(func(n int) bool { return n > 64 && n%64 == numbers[1]%64 })
	case has("empty packet"):
		return s.needLength(func(n int) bool { return n == 0 })
	case has("odd length"):
		return s.needLength(func(n int) bool { return n%2 == 1 })
	case has("even length"):
		return s.needLength(func(n int) bool { return n%2 == 0 })
	case has("all ones, for at least"):
		return s.needLength(func(n int) bool { return n>>numbers[1] == 1 })
	}
	return ""
}

// ofFold counts the terms of a sum. It takes three to need two folds, and two that are
// both whole words to fold to all ones.
func (s sumReasons) ofFold(parts []string) string {
	wordBits, _ := strconv.Atoi(parts[1])
	busBits, _ := strconv.Atoi(parts[2])
	word, bus, sum := wordBits/8, busBits/8, parts[3]
	longest := s.lengths[len(s.lengths)-1]
	words := func(octets int) int { return (octets + word - 1) / word }
	initial := 0
	if s.hasInitial {
		initial = 1
	}
	var enough bool
	switch strings.TrimSuffix(sum, " needs two folds") {
	case "the packet":
		enough = words(longest) >= 3
	case "the packet with the initial sum":
		enough = words(longest) >= 2
	case "the packet with the initial sum folds to all ones":
		enough = longest+2*initial >= 2*word
	case "a beat":
		enough = words(min(longest, bus)) >= 3
	case "the first beat with the initial sum":
		enough = words(min(longest, bus)) >= 2
	case "the sum in mid-packet":
		enough = words((longest-1)/bus*bus)+initial >= 3
	case "a lane":
		enough = longest > 2*bus
	}
	if !enough {
		return "too few terms"
	}
	return ""
}

func assertSumReasons(t *testing.T, c limitedCore) {
	reasons := sumReasons{hasInitial: !c.limits.NoArgument}
	data := make([]byte, ip.MaxPacket)
	for n := range len(data) + 1 {
		if c.limits.Allows(c.block, vectors.Vector{Request: block.Request{Data: data[:n]}}) {
			reasons.lengths = append(reasons.lengths, n)
		}
	}
	assertReasons(t, c, reasons.of)
}

func TestAChecksumBinIsLeftOutOnlyForAReason(t *testing.T) {
	for _, c := range limitedCores {
		if c.block == block.Checksum {
			assertSumReasons(t, c)
		}
	}
}

// packetReasons are patterns for the bins of ip-checksum that each limit puts out of reach.
var packetReasons = map[string]string{
	"only fill":        `^verify `,
	"only verify":      `^fill `,
	"known operations": `unknown|bad-operation`,
	"no flags":         `mitre|summed with 6`,
	"whole packets":    `^request of|one beat in a row|^malformed IP|^status malformed-ip|malformed-ip before`,
	"no transport error": `^\w+ malformed |^status (malformed-transport|bad-checksum|too-long)|too long|too-long before|` +
		`the checksum is too|checksum 99|(fragment|malformed-transport) before`,
	"no outcome": `^status (fragment|extension-header|other-protocol|no-checksum)|only bit (\d|1[0-3]) set$|` +
		`^IPv4 protocol|^protocol|only the IPv4 checksum|without a checksum`,
	"no error at all": `^status bad-ip-checksum|after an error`,
	"no IPv6":         `IPv6`,
	"no options":      `IHL ([6-9]|1\d)$|with IPv4 options`,
	// Its checksum lies from 22 to 71 octets into the packet, or further after a pad.
	"no options to move a compressed header": `its checksum at octet (1[4-9]|2[01]) of`,
	"only UDP":                               `TCP|compressed`,
	"29 to 2000 octets":                      `UDP with 0 octets|2\^1[1-3] octets|of 921\d octets`,
	"28 octets": `with [1-8] octets of data|ends at lane [^3]|in a segment of|of 921\d octets|with data that|IHL ([6-9]|1\d)$|IPv6|` +
		`^(32|64)-bit|with IPv4 options|an odd number`,
	"a right IPv4 checksum":      `over a wrong IPv4 checksum`,
	"a right transport checksum": `over a wrong checksum`,
	"a zeroed checksum":          `over a wrong checksum`,
}

func TestAnIPChecksumBinIsLeftOutOnlyForAReason(t *testing.T) {
	shared := []string{"known operations", "no flags", "whole packets", "no transport error", "no outcome", "no IPv6"}
	for _, c := range []struct {
		limitedCore
		reasons []string
	}{
		{udpSender, []string{"only fill", "a zeroed checksum", "no error at all", "no options", "only UDP", "29 to 2000 octets", "a right IPv4 checksum"}},
		{ipReceiver, []string{"only verify", "no options", "no options to move a compressed header"}},
		{ipSender, []string{"only fill", "no error at all", "a right transport checksum"}},
		{fixedSender, []string{"only fill", "no error at all", "only UDP", "28 octets"}},
	} {
		patterns := map[string]*regexp.Regexp{}
		for _, reason := range append(c.reasons, shared...) {
			patterns[reason] = regexp.MustCompile(packetReasons[reason])
		}
		assertReasons(t, c.limitedCore, func(bin string) string {
			for reason, pattern := range patterns {
				if pattern.MatchString(bin) {
					return reason
				}
			}
			return ""
		})
	}
}

func missed(c *vectors.Coverage) (names []string) {
	for _, bin := range c.Bins() {
		if bin.Hits == 0 {
			names = append(names, bin.Name)
		}
	}
	return names
}

func TestTheWitnessesHitEveryAllowedBin(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 2))
	for _, b := range block.All() {
		if b.HasContexts {
			continue
		}
		l := vectors.Limits{NoFlags: true, NoArgument: r.IntN(2) == 0, MaxPacket: 64 + r.IntN(64)}
		allowed := binsWithin(t, b, l)
		require.True(t, allowed.Certain)
		coverage := allowed.NewCoverage()
		require.NotEmpty(t, missed(coverage), "coverage cannot fail")
		witnesses := collected(t, allowed.Witnesses)
		for i, v := range witnesses {
			require.Equal(t, i == 0, v.Reset)
			require.True(t, l.Allows(b, v), v.Name)
			require.Equal(t, answered(t, b, v.Request).Status, v.Status)
			coverage.Add(v)
		}
		assert.Empty(t, missed(coverage), fmt.Sprintf("%s with %+v", b.Name, l))
	}
}

func TestRandomPacketsMissAllowedBins(t *testing.T) {
	r := rand.NewChaCha8([32]byte{})
	coverage := binsWithin(t, headerAdder.block, headerAdder.limits).NewCoverage()
	for range vectors.DefaultCount {
		header := make([]byte, 20)
		_, _ = r.Read(header) // which never fails
		coverage.Add(vectors.Vector{Request: block.Request{Data: header}})
	}
	assert.Contains(t, missed(coverage), "32-bit big-endian words: the packet needs two folds")
}

func TestEveryBinIsListedWithoutLimitsOrWithContexts(t *testing.T) {
	for _, c := range []struct {
		limitedCore
		certain bool
	}{
		{limitedCore{block: block.Checksum}, true},
		{limitedCore{block: block.SNACK}, true},
		{limitedCore{block: block.SNACK, limits: vectors.Limits{NoFlags: true}}, false},
	} {
		allowed := binsWithin(t, c.block, c.limits)
		assert.Equal(t, c.certain, allowed.Certain)
		assert.Empty(t, collected(t, allowed.Witnesses))
		assert.Equal(t, vectors.NewCoverage(c.block, block.DefaultParams()).Bins(), allowed.NewCoverage().Bins())
	}
}

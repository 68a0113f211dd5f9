package tconssim

import (
	"context"
	"fmt"
	"math/rand/v2"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/model/tcons/node"
)

func example(t testing.TB) string {
	b, err := os.ReadFile("../../../examples/tcons/router.yaml")
	require.NoError(t, err)
	return string(b)
}

func TestAMistakeIsReportedWithItsLine(t *testing.T) {
	good := example(t)
	// The line is that of the change, unless there is a fourth string to mark it.
	for _, c := range [][]string{
		{"version: 1", "version: 2\nnovel: 1", "reads version 1, not 2"},
		{"\nnodes:\n", "\n", "a value for nodes is missing", "version: 1"},
		{"mtu: 128", "mut: 128", `unknown key "mut"`},
		{"mtu: 128", "mtu: 9217", "not a size in octets from 32 to 9216"},
		{"type: can", "type: ethernet", "not one of can, mil-std-1553, spacewire"},
		{"rate: 1M", "rate: 1MB/s", "a capital B means octets"},
		{"rate: 1M", "rate: 11G", "from 1k to 10G"},
		{"rate: 1M", "rate:", "a value for rate is missing"},
		{"delay: 2us", "delay: 2", "not a time with a unit"},
		{"delay: 2us", "delay: -2us", "not a time from 0s to 24h"},
		{"loss: 0.2%", "loss: NaN", "not a chance"},
		{"loss: 0.2%", "reordering: 0.2", "needs a jitter"},
		{"address: 17", "address: 0x10", `already the address of "wheel"`},
		{"[backbone, platform]", "[backbone, Platform]", `no sub-network named "Platform"`},
		{"[backbone, platform]", "[backbone, backbone]", "named twice"},
		{"{computer: router}", "{computer: camera}", "not a neighbour"},
		{"{computer: router}", "{heater: router}", "no route to itself"},
		{"{computer: router}", "{}", `"heater" has no route to "computer"`, "commands:"},
		{"[backbone, platform]}", "[backbone, platform], routes: {heater: computer}}", "form a loop", "commands:"},
		{"from: camera", "from: computer", "must join two nodes"},
		{"size: 24", "size: 113", "leaves 112 octets"},
		{"size: 24", "size: 24, depth: 2", "only a scheduled flow"},
		{"size: 2000", "size: 2000, count: 1000000", "limit of 1000000 messages"},
		{"size: 2000", "size: 2000, count: 900000", "limit of 256 MiB"},
		{"interval: 200ms", "interval: 24h", "after the duration"},
		{"platform: [1]", "platform: [10]", "from 0 to 9"},
		{"platform: [1]", "platform: [1, 2]", "the same number of slots"},
		{", platform: [1]", "", `crosses "platform", and has no slot`},
		{"size: 12", "size: 100", `on "platform", and a slot must be longer`, "{backbone: [0]"},
		{"best-effort,", "scheduled, slots: {platform: 1, backbone: 5},", `slot 1 already belongs to "torque"`},
		{"schedule: {slot: 1ms, slots: 10}", "", "needs a schedule", "service: scheduled"},
		{"patch:", `"a\tb":`, "no control characters"},
	} {
		require.Contains(t, good, c[0])
		at := strings.Index(good, c[0])
		bad := strings.Replace(good, c[0], c[1], 1)
		if len(c) > 3 {
			at = strings.Index(bad, c[3])
		}
		_, err := Parse("n.yaml", []byte(bad))
		if assert.ErrorContains(t, err, c[2]) {
			assert.ErrorContains(t, err, fmt.Sprintf("n.yaml:%d:", 1+strings.Count(bad[:at], "\n")))
		}
	}
}

func TestSpellingsThatMeanTheSame(t *testing.T) {
	good := example(t)
	for plain, others := range map[string][]string{
		"rate: 1M":   {"rate: 1m", "rate: 1 Mbit/s", "rate: 1000kbps", "rate: 976.5625Ki"},
		"size: 4096": {"size: 4Ki", "size: 4 KiB", "size: 0x1000"},
		"mtu: 128":   {"mtu: 128B", "mtu: 0x80"},
		"slot: 1ms":  {"slot: 1 MS", "slot: 1000us"},
	} {
		require.Contains(t, good, plain)
		for _, other := range others {
			assert.Equal(t, parse(t, good), parse(t, strings.Replace(good, plain, other, 1)), other)
		}
	}
}

func TestTooManyNodesAreRefused(t *testing.T) {
	nodes := "nodes:\n"
	for i := range maxNodes - 1 {
		nodes += fmt.Sprintf("  n%d:\n", i)
	}
	_, err := Parse("n.yaml", []byte(strings.Replace(pair, "nodes:\n", nodes, 1)))
	assert.ErrorContains(t, err, "there are 65; the limit is 64")
}

func TestNamesStayAsTheyWereWritten(t *testing.T) {
	for _, name := range []string{"007", "no", "1e3", "Rød %d <&>"} {
		assert.Equal(t, name, parse(t, strings.Replace(pair, " f:", " "+name+":", 1)).flows[0].name)
	}
}

// refusedOrRuns is the parser's property: it places its complaint, or the services accept the
// network and its counts add up.
func refusedOrRuns(t *testing.T, description string) (ran bool) {
	n, err := Parse("n.yaml", []byte(description))
	if err != nil {
		require.Regexp(t, `^n\.yaml:`, err.Error())
		return false
	}
	n.duration = min(n.duration, 10*time.Millisecond)
	for i := range n.flows {
		n.flows[i].count = min(n.flows[i].count, 20)
	}
	r, err := n.Run(t.Context(), 1, node.NewModel())
	require.NoError(t, err, description)
	for _, f := range r.Flows {
		require.LessOrEqual(t, f.Delivered, f.Sent, description)
		require.Zero(t, f.Duplicated, description)
	}
	return true
}

func TestAnyEditIsRefusedOrRuns(t *testing.T) {
	good, r := example(t), rand.New(rand.NewPCG(1, 2))
	word := regexp.MustCompile(`[\w.%-]+|\[.*?\]|\{.*\}`)
	good = good[strings.Index(good, "version"):]
	places := word.FindAllStringIndex(good, -1)
	words := slices.Concat(word.FindAllString(good, -1), []string{"", "0", "~", "[]", "{}", "[[1]]", "[~]", "-1", "24h", "1ns", "65535", "18446744073709551615"})
	ran := 0
	for range 1500 {
		at := pick(r, places...)
		if refusedOrRuns(t, good[:at[0]]+pick(r, words...)+good[at[1]:]) {
			ran++
		}
	}
	assert.Greater(t, ran, 20)
}

func FuzzParse(f *testing.F) {
	r := rand.New(rand.NewPCG(1, 1))
	for _, seed := range []string{"", "[]", pair, example(f), harsh(r), saturated(r)} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, description string) { refusedOrRuns(t, description) })
}

func TestARunEndsWithItsContextOrItsRecording(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, err := parse(t, pair).Run(ctx, 1, node.NewModel())
	assert.ErrorIs(t, err, context.Canceled)
	_, err = parse(t, pair).Run(t.Context(), 1, &limited{node.NewModel(), 1000})
	assert.ErrorContains(t, err, "limit of 256 MiB for saved vectors")
}

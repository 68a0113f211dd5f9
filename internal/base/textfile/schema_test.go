package textfile

import (
	"fmt"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/internal/base/text"
)

// site is a small format with a part of every kind.
type site struct {
	rate    uint64
	timeout time.Duration
	ports   []uint16
	peers   []string
	notes   *Node
}

func readSite(file string) (site, error) {
	s := site{timeout: time.Second}
	root, err := ParseYAML("f", []byte(file))
	if err != nil {
		return s, err
	}
	afterRate := func(time.Duration) error {
		if s.rate == 0 {
			return fmt.Errorf("a rate of %d takes no timeout", s.rate)
		}
		return nil
	}
	peer := func(e Entry) error {
		name, err := e.Key.Text()
		s.peers = append(s.peers, name)
		return err
	}
	err = Versioned(1,
		Required("link", Mapping(
			Required("rate", Into(&s.rate, text.Rate)),
			Optional("timeout", Into(&s.timeout, text.DurationIn(0, time.Minute).Where(afterRate))),
		)),
		Optional("ports", AppendTo(&s.ports, 2, text.WholeIn[uint16](1, 99))),
		Optional("peers", EachEntry(2, peer)),
		Optional("notes", Later(&s.notes)),
	)(root)
	return s, err
}

const leastSite = "version: 1\nlink: {rate: 1k}\n"

func TestASchemaFillsItsVariables(t *testing.T) {
	for file, want := range map[string]site{
		leastSite:                                        {rate: 1000, timeout: time.Second},
		leastSite + "ports:\npeers:\nnotes:":             {rate: 1000, timeout: time.Second},
		leastSite + "ports: 7":                           {rate: 1000, timeout: time.Second, ports: []uint16{7}},
		leastSite + "ports: [7, 8]\npeers: {B: 1, a: 2}": {rate: 1000, timeout: time.Second, ports: []uint16{7, 8}, peers: []string{"B", "a"}},
		"LINK: {timeout: 1m, rate: 2}\nVersion: 1":       {rate: 2, timeout: time.Minute},
	} {
		s, err := readSite(file)
		assert.NoError(t, err, file)
		assert.Equal(t, want, s, file)
	}
	s, err := readSite(leastSite + "notes: [any, {shape: 1}]")
	require.NoError(t, err)
	assert.Equal(t, List, s.notes.Kind())
}

func TestASchemaPlacesItsMistakes(t *testing.T) {
	for file, want := range map[string]string{
		"":                     "f:1:1: a value for version is missing",
		"[1]":                  "f:1:1: expected keys with values, found a list",
		"novel: 1\nVERSION: 2": "f:2:10: VERSION: this release reads version 1, not 2; use a newer perigee",
		"version: 1\nlink: {}": "f:2:7: link: a value for rate is missing",
		"version: 1\nlink:\n  timeout: 1s\n  rate: ~": "f:4:9: rate: a value for rate is missing",
		"version: 1\nlink: {timeout: 1s, rate: 0}":    "f:2:17: timeout: a rate of 0 takes no timeout",
		leastSite + "prots: 1":                        `f:3:1: unknown key "prots"; the keys here are version, link, ports, peers, notes`,
		leastSite + "ports: [1, 100]":                 `f:3:12: ports: "100" is not a whole number from 1 to 99`,
		leastSite + "ports: [1, 2, 3]":                "f:3:8: ports: there are 3; the limit is 2",
		leastSite + "ports: {a: 1}":                   "f:3:8: ports: expected a single value, found keys with values",
		leastSite + "peers: {a: 1, b: 2, c: 3}":       "f:3:8: peers: there are 3; the limit is 2",
		leastSite + "peers: [a]":                      "f:3:8: peers: expected keys with values, found a list",
	} {
		_, err := readSite(file)
		assert.EqualError(t, err, want, file)
	}
}

func TestAFormatIsCheckedFirstAndAnEmptyValueMayCount(t *testing.T) {
	const header = "format: Roster\nversion: 1\n"
	var (
		name string
		open bool
	)
	read := func(file string) error {
		root, err := ParseYAML("f", []byte(file))
		require.NoError(t, err)
		return Format("roster", 1,
			Required("names", ListOf(2, Into(&name, func(s string) (string, error) { return s, nil }))).EvenIfEmpty(),
			Optional("open", Into(&open, text.Bool)).EvenIfEmpty(),
		)(root)
	}
	assert.NoError(t, read(header+"names:"))
	assert.NoError(t, read(header+"names: [a]\nopen: yes"))
	assert.Equal(t, "a", name)
	assert.True(t, open)

	for file, want := range map[string]string{
		"novel: 1\nversion: 2":                 `f:1:1: not a roster file: it needs a header with "format: roster" and "version: 1"`,
		"novel: 1\nversion: 2\nformat: menu":   `f:3:9: format: "menu" is not "roster"`,
		"novel: 1\nversion: 2\nformat: roster": "f:2:10: version: this release reads version 1, not 2; use a newer perigee",
		header:                                 "f:1:1: a value for names is missing",
		header + "names: a":                    "f:3:8: names: expected a list, found a single value",
		header + "names: []\nopen: ~":          `f:4:7: open: "" is neither true nor false`,
	} {
		assert.EqualError(t, read(file), want, file)
	}
}

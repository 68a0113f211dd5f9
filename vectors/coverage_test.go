package vectors_test

import (
	"flag"
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/status"
	"github.com/perigee-hdl/perigee/vectors"
)

var seeds = flag.Uint64("seeds", 3, "the number of seeds on which the default run must hit every bin")

func unhit(t *testing.T, b *block.Block, p block.Params, seed uint64) (names []string) {
	coverage := vectors.NewCoverage(b, p)
	for v, err := range vectors.Generate(b, p, seed, vectors.DefaultCount).Vectors {
		if err != nil {
			t.Fatal(err)
		}
		coverage.Add(v)
	}
	for _, bin := range coverage.Bins() {
		if bin.Hits == 0 {
			names = append(names, bin.Name)
		}
	}
	return names
}

func TestTheDefaultRunHitsEveryBin(t *testing.T) {
	for _, b := range block.All() {
		t.Run(b.Name, func(t *testing.T) {
			t.Parallel()
			for seed := range *seeds {
				assert.Empty(t, unhit(t, b, block.DefaultParams(), seed), "seed %d", seed)
			}
		})
	}
}

func TestEveryBinIsHitWithOtherLimits(t *testing.T) {
	limits := []block.Params{{Contexts: 1, Ranges: 1}, {Contexts: 3, Ranges: 2}, {Contexts: 1 << 16, Ranges: 64}}
	for _, b := range []*block.Block{block.SNACK, block.Compress, block.Decompress, block.LTPReport} {
		for _, p := range limits {
			t.Run(fmt.Sprintf("%s/%d/%d", b.Name, p.Contexts, p.Ranges), func(t *testing.T) {
				t.Parallel()
				for seed := range max(1, *seeds/10) {
					assert.Empty(t, unhit(t, b, p, ^seed), "seed %d", ^seed)
				}
			})
		}
	}
}

func TestBinsAreNamedOnceAndStartEmpty(t *testing.T) {
	for _, b := range block.All() {
		names := map[string]bool{}
		for _, bin := range vectors.NewCoverage(b, block.DefaultParams()).Bins() {
			assert.False(t, names[bin.Name], "%s has two bins named %q", b.Name, bin.Name)
			assert.NotContains(t, bin.Name, "%!")
			assert.NotEmpty(t, bin.Clause, bin.Name)
			assert.Zero(t, bin.Hits, bin.Name)
			names[bin.Name] = true
		}
		assert.True(t, names["status ok"], b.Name)
	}
}

func hits(c *vectors.Coverage) map[string]int {
	all := map[string]int{}
	for _, bin := range c.Bins() {
		if bin.Hits > 0 {
			all[bin.Name] = bin.Hits
		}
	}
	return all
}

func TestCoverageBelievesOnlyTheRequest(t *testing.T) {
	c := vectors.NewCoverage(block.SDNVDecode, block.DefaultParams())
	c.Add(vectors.Vector{Name: "overflow", Status: status.Overflow, Request: block.Request{Data: []byte{0x80, 0x04, 0x95}}})
	assert.Equal(t, map[string]int{
		"status truncated": 1, "request of 3 octets": 1,
		"truncated after 1 octets": 1, "truncated SDNV at lane 2": 1,
	}, hits(c))
}

func TestCoverageFollowsAReset(t *testing.T) {
	c := vectors.NewCoverage(block.SNACK, block.DefaultParams())
	c.Add(vectors.Vector{Request: block.SNACKOpen(7, 0, 1)})
	c.Add(vectors.Vector{Request: block.SNACKReport(7, false, 40), Reset: true})
	assert.Equal(t, 1, hits(c)["no context: open before a reset"])
	assert.Equal(t, 1, hits(c)["status ok"])
}

func TestAnLTPPrecedenceBinNeedsBothFaults(t *testing.T) {
	const zeroAck, undefined, valid = "\x09\x01\x01\x00\x00", "\x05\x01\x01\x00", "\x0d\x01\x01\x00"
	for data, want := range map[string]int{zeroAck + undefined: 1, zeroAck + valid: 0, undefined + zeroAck: 0} {
		c := vectors.NewCoverage(block.LTPParse, block.DefaultParams())
		c.Add(vectors.Vector{Request: block.Request{Data: []byte(data)}})
		assert.Equal(t, want, hits(c)["zero-report before bad-type"], "%x", data)
	}
}

func TestFoldBinsNeedACarryOutOfTheFold(t *testing.T) {
	const big, little = "16-bit big-endian words: the packet needs two folds", "16-bit little-endian words: the packet needs two folds"
	for data, want := range map[string][2]int{
		"\xff\xff\xff\xff\x00\x01": {1, 0},
		"\xff\xff\xff\xff\x01\x00": {0, 1},
		"\xff\xff\xff\xff\x00\x02": {0, 0},
		"\xff\xff\x00\x01":         {0, 0},
	} {
		c := vectors.NewCoverage(block.Checksum, block.DefaultParams())
		c.Add(vectors.Vector{Request: block.Request{Data: []byte(data)}})
		assert.Equal(t, want, [2]int{hits(c)[big], hits(c)[little]}, "%x", data)
	}
}

func TestLimitsOutOfRangeAreNeverCovered(t *testing.T) {
	c := vectors.NewCoverage(block.SNACK, block.Params{Contexts: 0, Ranges: 1})
	c.Add(vectors.Vector{Request: block.SNACKOpen(0, 0, 1), Reset: true})
	require.Len(t, c.Bins(), 1)
	assert.Contains(t, c.Bins()[0].Name, "contexts is 0")
	assert.Zero(t, c.Bins()[0].Hits)
}

// Coverage also sees vectors from files, which may hold anything.
func FuzzCoverage(f *testing.F) {
	for _, b := range block.All() {
		for _, v := range generated(f, b, block.DefaultParams(), 1, 30) {
			f.Add(b.ID, v.Request.Op, v.Request.Flags, v.Request.Data)
		}
	}
	f.Fuzz(func(t *testing.T, id, op, flags uint8, data []byte) {
		b, p := block.All()[int(id)%len(block.All())], block.Params{Contexts: 1, Ranges: 2}
		c := vectors.NewCoverage(b, p)
		model, err := b.New(p)
		require.NoError(t, err)
		want := map[string]int{}
		for _, r := range []block.Request{
			block.SNACKOpen(0, 0, 1), {Op: block.OpOpen, Data: []byte("ports, and so on")[:15]}, {Op: block.OpOpen},
			{Op: op, Flags: flags, Data: data},
		} {
			_, s := model.Process(nil, r)
			want["status "+s.String()]++
			c.Add(vectors.Vector{Request: r})
		}
		assert.Subset(t, hits(c), want)
	})
}

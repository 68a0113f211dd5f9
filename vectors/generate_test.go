package vectors_test

import (
	"crypto/sha256"
	"fmt"
	"os"
	"runtime"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/vectors"
)

func generated(t testing.TB, b *block.Block, p block.Params, seed uint64, count int) (all []vectors.Vector) {
	for v, err := range vectors.Generate(b, p, seed, count).Vectors {
		if err != nil {
			t.Fatal(err)
		}
		all = append(all, v)
	}
	return all
}

// A change to a generator or to the model changes a block's hash. Anything else that does
// means that a seed no longer names the same vectors everywhere.
func TestASeedNamesTheSameVectorsEverywhere(t *testing.T) {
	for _, b := range block.All() {
		hash := sha256.New()
		for _, v := range generated(t, b, block.DefaultParams(), 1, vectors.DefaultCount) {
			fmt.Fprintln(hash, v.Name, v.Reset, v.Request.User(), uint8(v.Status), len(v.Request.Data), len(v.Response))
			hash.Write(v.Request.Data)
			hash.Write(v.Response)
		}
		got, path := fmt.Sprintf("%x", hash.Sum(nil)[:8]), "testdata/hashes/"+b.Name
		want, err := os.ReadFile(path)
		assert.NoError(t, err, "a new block needs %s in this file", got)
		assert.Equal(t, strings.TrimSpace(string(want)), got, path)
	}
}

func TestAShorterCountIsAPrefix(t *testing.T) {
	for _, b := range block.All() {
		all := generated(t, b, block.DefaultParams(), 7, 2100)
		require.Len(t, all, 2100)
		for _, count := range []int{1, 999, 1000, 1001} {
			require.Equal(t, all[:count], generated(t, b, block.DefaultParams(), 7, count), b.Name)
		}
		assert.Empty(t, generated(t, b, block.DefaultParams(), 7, 0))
		assert.Empty(t, generated(t, b, block.DefaultParams(), 7, -1))
	}
}

func TestSeedsAndRoundsDiffer(t *testing.T) {
	for _, b := range block.All() {
		requests := func(seed uint64, from int) (all []block.Request) {
			for _, v := range generated(t, b, block.DefaultParams(), seed, from+100)[from:] {
				all = append(all, v.Request)
			}
			return all
		}
		first := requests(1, 0)
		assert.NotEqual(t, first, requests(41, 0), b.Name)
		assert.NotEqual(t, first, requests(1+5<<61, 0), b.Name)
		assert.NotEqual(t, first, requests(1, vectors.DefaultCount), b.Name)
	}
}

// The vectors are all kept before any is checked, so this also fails if one
// shares its octets with a later one.
func TestEachEpisodeHasTheAnswersOfAFreshModel(t *testing.T) {
	for _, b := range block.All() {
		for _, p := range []block.Params{block.DefaultParams(), {Contexts: 1, Ranges: 1}, {Contexts: 1 << 16, Ranges: 64}} {
			if !b.HasContexts && p != block.DefaultParams() {
				continue
			}
			var model *block.Model
			names, sinceReset, beats := map[string]bool{}, 0, 0
			for i, v := range generated(t, b, p, 2, vectors.DefaultCount) {
				if v.Reset {
					var err error
					model, err = b.New(p)
					require.NoError(t, err)
					sinceReset = 0
				}
				require.NotNil(t, model, "the first vector has no reset")
				response, s := model.Process(nil, v.Request)
				if s != v.Status || string(response) != string(v.Response) {
					t.Fatalf("%s %s: the model gives %s %x, not %s %x", b.Name, v.Name, s.String(), response, v.Status.String(), v.Response)
				}
				sinceReset++
				badlyLabelled := names[v.Name] || v.Covers == ""
				if sinceReset > 1000 || badlyLabelled || len(v.Request.Data) > ip.MaxPacket {
					t.Fatalf("%s: vector %d, %d after a reset, is %q, covers %q and has %d octets", b.Name, i, sinceReset, v.Name, v.Covers, len(v.Request.Data))
				}
				names[v.Name] = true
				beats += 1 + len(v.Request.Data)/8
			}
			assert.Less(t, beats, 1_000_000, b.Name)
		}
	}
}

func TestChecksumVectorsSuitACoreWithNoOperations(t *testing.T) {
	seen := uint8(0)
	for _, v := range generated(t, block.Checksum, block.DefaultParams(), 3, vectors.DefaultCount) {
		seen |= v.Request.Op | v.Request.Flags | uint8(v.Status)
	}
	assert.Zero(t, seen)
}

func TestASuiteCanBeLeftAndStartedAgain(t *testing.T) {
	suite := vectors.Generate(block.Compress, block.DefaultParams(), 9, 50)
	assert.Equal(t, vectors.Header{Block: block.Compress, Params: block.DefaultParams(), Seed: 9}, suite.Header)
	want := generated(t, block.Compress, block.DefaultParams(), 9, 50)
	for stop := range 50 {
		var got []vectors.Vector
		for v, err := range suite.Vectors {
			require.NoError(t, err)
			got = append(got, v)
			if len(got) > stop {
				break
			}
		}
		require.Equal(t, want[:stop+1], got)
	}
}

func TestGenerateReportsLimitsOutOfRange(t *testing.T) {
	var errs []error
	for _, err := range vectors.Generate(block.SNACK, block.Params{Contexts: 1, Ranges: 65}, 1, 10).Vectors {
		errs = append(errs, err)
	}
	require.Len(t, errs, 1)
	assert.ErrorContains(t, errs[0], "ranges is 65")
}

func TestMemoryDoesNotGrowWithTheCount(t *testing.T) {
	live := func() int64 {
		var stats runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&stats)
		return int64(stats.HeapAlloc)
	}
	const count = 4 * vectors.DefaultCount
	made, early, growth := 0, int64(0), int64(1<<62)
	for _, err := range vectors.Generate(block.Decompress, block.DefaultParams(), 1, count).Vectors {
		require.NoError(t, err)
		made++
		switch made {
		case vectors.DefaultCount:
			early = live()
		case count:
			growth = live() - early
		}
	}
	assert.Less(t, growth, int64(512<<10))
}

func BenchmarkGenerate(b *testing.B) {
	for _, blk := range block.All() {
		for _, counted := range []bool{false, true} {
			b.Run(fmt.Sprintf("%s/coverage=%t", blk.Name, counted), func(b *testing.B) {
				beats := 0
				for b.Loop() {
					coverage := vectors.NewCoverage(blk, block.DefaultParams())
					beats = 0
					for v, err := range vectors.Generate(blk, block.DefaultParams(), 1, vectors.DefaultCount).Vectors {
						if err != nil {
							b.Fatal(err)
						}
						if counted {
							coverage.Add(v)
						}
						beats += max(1, (max(len(v.Request.Data), len(v.Response))+7)/8)
					}
				}
				b.ReportMetric(float64(beats), "beats/op")
				b.ReportMetric(float64(beats*b.N)/b.Elapsed().Seconds()/1e6, "Mbeats/s")
			})
		}
	}
}

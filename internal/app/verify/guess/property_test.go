package guess

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/perigee-hdl/perigee/internal/app/verify/elaborate"
	"github.com/perigee-hdl/perigee/internal/hw/verilate"
	"github.com/perigee-hdl/perigee/model/block"
)

func anyOf[T any](r *rand.Rand, items []T) T { return items[r.IntN(len(items))] }

var (
	knownWords = slices.Concat(affixWords, lowWords, clockWords, resetWords, enableWords, roleWords, clearWords, dataWords, answerWords,
		initialWords, slotWords, opWords, flagsWords, lengthWords, headerWords, badWords, goodWords, ipWords, transportWords,
		sourceWords, targetWords, portWords, words("ttl version type overflow truncated"))
	oddWords = []string{"~", "#", ": ", "\n", `"`, "'", `\`, "[1]", "(0 to 3)", "{", "*", " ", "null", "none", "é", "\xff", "\x00", "*/", strings.Repeat("\x01", maxName)}
	sizes    = []int{1, 1, 1, 1, 2, 3, 4, 8, 8, 16, 16, 16, 24, 32, 64, 128, 160, 520, 4096, 5000}
)

// randomTop returns most of the ports of a usual core, and some others.
func randomTop(r *rand.Rand) *elaborate.Top {
	top := topOf(
		"clk rst s_valid s_first s_last s_data:32 s_keep:4 s_empty:2 s_user:32 m_ready hdr_valid src_ip:32 dst_port:16 len:16",
		"s_ready hdr_ready m_valid m_last m_data:32 m_keep:4 m_user:8 csum:16 csum_err", "")
	kept := r.Float64()
	top.Signals = slices.DeleteFunc(top.Signals, func(elaborate.Signal) bool { return r.Float64() > kept+0.2 })
	for range r.IntN(12) {
		var name []string
		for range 1 + r.IntN(3) {
			from := knownWords
			if r.IntN(20) == 0 {
				from = oddWords
			}
			name = append(name, anyOf(r, from))
		}
		s := elaborate.Signal{Name: strings.Join(name, "_"), Right: r.IntN(2), Array: r.IntN(100) == 0}
		s.Direction = anyOf(r, []verilate.Direction{verilate.Input, verilate.Input, verilate.Output, verilate.Output, verilate.Inout})
		s.Left = s.Right + anyOf(r, sizes) - 1
		if r.IntN(8) == 0 {
			s.Left, s.Right = s.Right, s.Left
		}
		if !slices.ContainsFunc(top.Signals, func(other elaborate.Signal) bool { return other.Name == s.Name }) {
			top.Signals = slices.Insert(top.Signals, r.IntN(len(top.Signals)+1), s)
		}
	}
	return top
}

func TestAnyPortsGiveAMapThatFits(t *testing.T) {
	const cores = 600
	r := rand.New(rand.NewPCG(1, 2))
	blocks := append(block.All(), block.Checksum, block.IPChecksum, block.IPChecksum, block.IPChecksum)
	whole := 0
	for range cores {
		top, b := randomTop(r), anyOf(r, blocks)
		check(t, top, b)
		if New(top, b).Lack() == "" {
			whole++
		}
	}
	assert.Greater(t, whole, cores/3, "too few cores have both sides")
	assert.Less(t, whole, cores)
}

func FuzzMap(f *testing.F) {
	f.Add(uint8(0), "clk rst_n valid last data:64 keep:8 init:16", "ready done sum:16", "")
	f.Add(uint8(1), "clk hdr_valid src_ip:32 dst_port:16 ~x a[1]:8", "hdr_ready csum_ok", "s.valid s.data:8")
	f.Fuzz(func(t *testing.T, blockNumber uint8, inputs, outputs, undirected string) {
		const mostBits = 1 << 13
		top := topOf(inputs, outputs, undirected)
		seen := map[string]bool{}
		top.Signals = slices.DeleteFunc(top.Signals, func(s elaborate.Signal) bool {
			impossible := seen[s.Name] || s.Left >= mostBits
			seen[s.Name] = true
			return impossible
		})
		blocks := block.All()
		check(t, top, blocks[int(blockNumber)%len(blocks)])
	})
}

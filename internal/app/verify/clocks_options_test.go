package verify

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/internal/hw/harness"
	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/ipep"
	"github.com/perigee-hdl/perigee/model/scps"
	"github.com/perigee-hdl/perigee/model/status"
)

// underTCP is the octets that IPv4 and Ethernet add to a segment.
const underTCP = 20 + 38

var capabilities = []byte{scps.KindCapabilities, scps.CapabilitiesLen, scps.CapShortSNACK, 0}

// withOptions returns a request whose header has the list, filled out with NOPs to so many words.
func withOptions(syn bool, list []byte, words int, payload []byte) block.Request {
	h := scps.TCP{Flags: scps.ACK, Options: append(slices.Clone(list), slices.Repeat([]byte{scps.KindNOP}, 4*words-len(list))...)}
	if syn {
		h.Flags = scps.SYN
	}
	return block.Request{Data: append(h.Append(nil), payload...)}
}

func timedOptions(t *testing.T, requests []block.Request) []harness.Response {
	t.Helper()
	all := answered(t, block.SCPSOptions, requests)
	requireAllOK(t, all)
	return timed(t, block.SCPSOptions, all)
}

// plainSegments returns segments with no extended capabilities, and every size of header.
func plainSegments(payloads ...int) (all []block.Request) {
	boundary, snack := []byte{scps.KindRecordBoundary, scps.RecordBoundaryLen}, []byte{scps.KindSNACK, scps.ShortSNACKLen, 0, 1, 0, 2}
	for _, length := range payloads {
		payload := make([]byte, length)
		for words := range scps.MaxOptions/4 + 1 {
			for _, option := range [][]byte{{scps.KindNOP}, boundary, snack, capabilities} {
				all = append(all, withOptions(false, slices.Repeat(option, 4*words/len(option)), words, payload))
			}
			all = append(all, withOptions(true, capabilities[:min(4*words, len(capabilities))], words, payload))
		}
	}
	return all
}

// The queues hold at most some dozens of requests, so a run of each kind outlasts them.
func TestSCPSOptionsKeepsUpWithTenGigabitEthernet(t *testing.T) {
	t.Parallel()
	const run = 100
	kinds := plainSegments(0, 1, 4, 5, 64)
	var requests []block.Request
	for _, r := range kinds {
		requests = append(requests, slices.Repeat([]block.Request{r}, 2*run)...)
	}
	clocks := timedOptions(t, requests)
	for i, r := range kinds {
		end := 2 * run * (i + 1)
		require.LessOrEqual(t, 8*period(clocks[end-run-1:end]), uint64(run*(len(r.Data)+underTCP)), "% x", r.Data)
	}
	t.Logf("latency %d", clocks[0].LastOut-clocks[0].LastIn)
}

// However the sizes are mixed, no stretch of responses takes longer than Ethernet does to
// bring their requests.
func TestSCPSOptionsKeepsUpWithAnyMixture(t *testing.T) {
	t.Parallel()
	kinds := append(plainSegments(0, 0, 0, 1, 4, 100), plainSegments(1460)[:5]...)
	random := rand.New(rand.NewPCG(1, 2))
	var requests []block.Request
	for len(requests) < longRun {
		kind := kinds[random.IntN(len(kinds))]
		run := 1 + random.IntN(8)
		requests = append(requests, slices.Repeat([]block.Request{kind}, run)...)
	}
	clocks := timedOptions(t, requests)
	for i := 1; i < len(clocks); i++ {
		require.LessOrEqual(t, 8*period(clocks[i-1:i+1]), uint64(len(requests[i].Data)+underTCP), "request %d", i)
		require.LessOrEqual(t, period(clocks[i-1:i+1]), beats(requests[i].Data)+3, "request %d", i)
	}
}

func TestSCPSOptionsTakesPayloadAtABeatAClock(t *testing.T) {
	t.Parallel()
	requests := plainSegments(1460, ip.MaxPacket-scps.TCPHeaderLen-scps.MaxOptions)
	clocks := timedOptions(t, requests)
	for i := 1; i < len(clocks); i++ {
		require.LessOrEqual(t, period(clocks[i-1:i+1]), beats(requests[i].Data)+3, "request %d", i)
	}
}

// announcing returns the options of a SYN that has so many octets of Option Data.
func announcing(octets int) []byte {
	return append(slices.Clone(capabilities), scps.KindCapabilities, 6, ipep.Space, 2<<4|ipep.TypeOptionData, byte(octets/2), 0)
}

// extendedOverhead is the clocks that a SYN with extended capabilities may take beyond its octets.
const extendedOverhead = 18

func TestSCPSOptionsReadsExtendedCapabilitiesAtAnOctetAClock(t *testing.T) {
	t.Parallel()
	const run = 40
	var requests []block.Request
	var limits []uint64
	for words := 3; words <= scps.MaxOptions/4; words++ {
		for _, optionData := range []int{0, 2, 4, 30, 508, 510} {
			for _, rest := range []int{0, 1, 1000} {
				r := withOptions(true, announcing(optionData), words, slices.Repeat([]byte{scps.KindNOP}, optionData+rest))
				requests = append(requests, slices.Repeat([]block.Request{r}, run)...)
				limits = append(limits, uint64(4*words+optionData+(rest+7)/8+extendedOverhead))
			}
		}
	}
	clocks := timedOptions(t, requests)
	for i := 1; i < len(clocks); i++ {
		require.LessOrEqual(t, period(clocks[i-1:i+1]), limits[i/run], "request %d", i)
	}
}

// A short SYN must not be able to buy the time of a long one.
func TestSCPSOptionsSpendsNoClocksOnOptionDataThatIsNotThere(t *testing.T) {
	t.Parallel()
	const words = 3
	for present := range 20 {
		r := withOptions(true, announcing(510), words, make([]byte, present))
		all := answered(t, block.SCPSOptions, slices.Repeat([]block.Request{r}, 2))
		require.Equal(t, status.Truncated, all[1].Status)
		require.LessOrEqual(t, period(timed(t, block.SCPSOptions, all)), uint64(4*words+present+extendedOverhead+2), "%d octets", present)
	}
}

package meaning

import (
	"bytes"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/checksum"
	"github.com/perigee-hdl/perigee/model/compress"
	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/scps"
	"github.com/perigee-hdl/perigee/model/status"
	"github.com/perigee-hdl/perigee/vectors"
)

func TestCompressorsWithOtherChoicesPass(t *testing.T) {
	unusual := func(tcp []byte) bool { return tcp[12] != 0x50 || tcp[13]&^0x08 != 0x10 }
	oneInFour := func(tcp []byte) bool { return tcp[17]%4 == 0 }
	for _, seed := range seeds {
		suite := generate(t, block.Compress, seed)
		for name, c := range map[string]compressor{
			"only what is required":      {},
			"the least of any reading":   {strictRepeat: true},
			"never a stale number":       {exactSeq: true, pad: true},
			"everything":                 {everything: true},
			"everything, padded":         {everything: true, pad: true},
			"odd checksums as stored":    {oddAsStored: true},
			"options left in place":      {optionsInPlace: true, pad: true},
			"options in another order":   {optionsReversed: true},
			"no status":                  {noStatus: true},
			"drops what is damaged":      {dropsDamaged: true},
			"no dialect and no policy":   {declinesFlags: true},
			"compresses all that it can": {bold: true},
			"only plain segments":        {passesOn: unusual},
			"refreshes the far end":      {passesOn: oneInFour, noStatus: true},
		} {
			refusals, different := run(t, block.Compress, small, suite, c.answer)
			assert.Empty(t, refusals, name)
			assert.Greater(t, different, suiteLen/20, name)
		}
	}
}

// assertCaught wants a refusal that gives the cause.
func assertCaught(t *testing.T, refusals []string, cause string) {
	t.Helper()
	found := slices.ContainsFunc(refusals, func(refusal string) bool { return strings.Contains(refusal, cause) })
	assert.True(t, found, "no refusal says %q; the first are %q", cause, refusals[:min(3, len(refusals))])
}

func flipped(b []byte) []byte {
	b = bytes.Clone(b)
	if len(b) > 0 {
		b[len(b)-1] ^= 1
	}
	return b
}

func TestFaultsInAHeaderAreCaught(t *testing.T) {
	without := func(bits uint16) func(*header) { return func(h *header) { h.bits &^= bits } }
	with := func(bits uint16) func(*header) { return func(h *header) { h.bits |= bits } }
	suite := generate(t, block.Compress, 1)
	for cause, spoil := range map[string]func(*header){
		"the ACK number is left out":       without(bitA),
		"the window is left out":           without(bitA),
		"the flag stateless":               without(bitA),
		"the sequence number is left out":  without(bitS),
		"has FIN":                          without(bitFIN),
		"has RST":                          without(bitRST),
		"has PSH":                          without(bitPush),
		"has URG":                          without(bitURG),
		"has ECE":                          without(bitECE),
		"has CWR":                          without(bitCWR),
		"has ACK":                          without(bitAckR),
		"has no ACK":                       with(bitAckR),
		"has no PSH":                       with(bitPush),
		"lacks TS1 or TS2":                 without(bitTS2),
		"no timestamp":                     without(bitTS1),
		"is lost":                          without(bitOpts),
		"the option 1506":                  without(bitSnack),
		"the option 1602 is lost":          without(bitRB),
		"an extra option, 1602":            with(bitRB),
		"mitre does not know":              with(bitECE),
		"makes the header's length odd":    with(bitPad),
		"second octet only for the Pad":    with(bitPad),
		"the pad is not zero":              func(h *header) { h.pad = 1 },
		"the connection ID is":             func(h *header) { h.id++ },
		"the sequence number is 0x":        func(h *header) { h.seq = flipped(h.seq) },
		"the ACK number is 0x":             func(h *header) { h.ack = flipped(h.ack) },
		"the window is 0x":                 func(h *header) { h.window = flipped(h.window) },
		"the urgent pointer is 0x":         func(h *header) { h.urgent = flipped(h.urgent) },
		"decodes with the option 080a":     func(h *header) { h.stamp, h.echo = h.echo, h.stamp },
		"decodes with the option 1506":     func(h *header) { h.snack = flipped(h.snack) },
		"of the user data is":              func(h *header) { h.data = flipped(h.data) },
		"the user data's length":           func(h *header) { h.data = h.data[:len(h.data)&^1] },
		"with protocol 105 in the pseudo-": func(h *header) { h.pseudo = 6 },
		"with protocol 6 in the pseudo-":   func(h *header) { h.pseudo = 105 },
	} {
		c := compressor{pad: true, spoil: spoil}
		refusals, _ := run(t, block.Compress, small, suite, c.answer)
		assertCaught(t, refusals, cause)
	}
}

func TestFaultsInACompressorAreCaught(t *testing.T) {
	suite := generate(t, block.Compress, 1)
	for cause, c := range map[string]compressor{
		"the damage is hidden": {hidesDamage: true},
		"compressed nothing":   {passesOn: func([]byte) bool { return true }},
	} {
		refusals, _ := run(t, block.Compress, small, suite, c.answer)
		assertCaught(t, refusals, cause)
	}
}

// conversation opens a context whose numbers are all 1, and gives a bare ACK for each ACK
// number. One that is negative stands for a damaged segment.
func conversation(t *testing.T, acks ...int) []vectors.Vector {
	opened := compress.Context{SrcPort: 1, DstPort: 2, Seq: 1, Ack: 1, Window: 1, ID: 9}
	suite := []vectors.Vector{{Request: block.HeaderOpen(0, opened)}}
	for _, ack := range acks {
		tcp := scps.TCP{SrcPort: 1, DstPort: 2, Seq: 1, Ack: uint32(max(ack, -ack)), Window: 1, Flags: scps.ACK}
		packet := tcp.Append(octets(t, "45000028 00000000 40060000 c0000201 c0000202"))
		require.Equal(t, status.OK, checksum.Fill(packet, false))
		v := vectors.Vector{Request: block.HeaderPacket(0, compress.Mode{}, packet)}
		if ack < 0 {
			packet[len(packet)-3] ^= 1 // in the checksum
			v.Status = status.Damaged
		}
		suite = append(suite, v)
	}
	return suite
}

// withoutACKIn returns a compressor that leaves A out of its nth header.
func withoutACKIn(n int) compressor {
	headers := 0
	return compressor{spoil: func(h *header) {
		headers++
		if headers == n {
			h.bits &^= bitA
		}
	}}
}

func TestTheFarEndDoesNotLearnFromADamagedSegment(t *testing.T) {
	suite := conversation(t, 2, -3, 3)
	careful := compressor{strictRepeat: true}
	refusals, _ := run(t, block.Compress, small, suite, careful.answer)
	assert.Empty(t, refusals)

	forgetful := withoutACKIn(3)
	refusals, _ = run(t, block.Compress, small, suite, forgetful.answer)
	require.Len(t, refusals, 1)
	assert.Contains(t, refusals[0], "which dropped the damaged segment before, keeps 0x2 and not 0x3")
}

func TestADuplicateACKNeedsItsNumbers(t *testing.T) {
	c := withoutACKIn(2)
	refusals, _ := run(t, block.Compress, small, conversation(t, 2, 2), c.answer)
	require.Len(t, refusals, 1)
	assert.Contains(t, refusals[0], "repeats the last")
}

func TestAStatusMayNotMislead(t *testing.T) {
	suite := generate(t, block.Compress, 1)
	for cause, change := range map[string][2]status.Status{
		"says that it was passed on":        {status.OK, status.SYN},
		"is damaged, expected ok":           {status.OK, status.Damaged},
		"is bad-checksum, expected ok":      {status.OK, status.BadChecksum},
		"is malformed-ip, expected damaged": {status.Damaged, status.MalformedIP},
		"is damaged, expected fragment":     {status.Fragment, status.Damaged},
	} {
		refusals, _ := run(t, block.Compress, small, suite, func(v *vectors.Vector) (status.Status, []byte) {
			if v.Request.Op == block.OpPacket && v.Status == change[0] {
				return change[1], v.Response
			}
			return asModel(v)
		})
		assertCaught(t, refusals, cause)
	}
}

func TestWhatAHeaderCannotCarryMayNotBeCompressed(t *testing.T) {
	suite := generate(t, block.Compress, 1)
	for kind, cause := range map[status.Status]string{
		status.SYN: "has SYN", status.NoACK: "has no ACK", status.ReservedBits: "reserved bit",
	} {
		c := compressor{everything: true, bold: true}
		refusals, _ := run(t, block.Compress, small, suite, func(v *vectors.Vector) (status.Status, []byte) {
			if v.Status != kind {
				return c.answer(v)
			}
			blind := *v
			blind.Request.Data = bytes.Clone(v.Request.Data)
			_, tcp := split(blind.Request.Data)
			tcp[12] &= 0xf0
			tcp[13] = tcp[13]&^0x02 | 0x10
			return c.answer(&blind)
		})
		assertCaught(t, refusals, cause)
	}
}

// The far end holds what the model sent, whatever was done to it, so no fault may cost a
// later answer. A damaged packet is left out, since its checksums may be anything wrong.
func TestEachWrongBitIsOneFailure(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for _, seed := range seeds {
		spoil := func(v *vectors.Vector) (status.Status, []byte) {
			if len(v.Response) == 0 || v.Status == status.Damaged || random.IntN(2) == 0 {
				return asModel(v)
			}
			response := bytes.Clone(v.Response)
			response[random.IntN(min(len(response), 80))] ^= 1 << random.IntN(8)
			return v.Status, response
		}
		refusals, different := run(t, block.Compress, small, generate(t, block.Compress, seed), spoil)
		assert.Greater(t, different, suiteLen/4)
		assert.Len(t, refusals, different)
	}
}

// The share shows why an exact comparison cannot serve. Run with -v to see it.
func TestTheRequiredFieldsOftenDifferFromThePolicyMinimal(t *testing.T) {
	var compressed, different int
	for _, seed := range seeds {
		c := compressor{pad: true}
		for v, err := range vectors.Generate(block.Compress, block.DefaultParams(), seed, suiteLen).Vectors {
			require.NoError(t, err)
			_, response := c.answer(&v)
			r := v.Request
			if r.Op != block.OpPacket || r.Flags&block.FlagStateless != 0 || v.Status != status.OK {
				continue
			}
			compressed++
			ours, theirs := ip.Packet(v.Response).Payload(), ip.Packet(response).Payload()
			if ours[1] != theirs[1] { // the octet with S and A
				different++
			}
		}
	}
	t.Logf("%d of %d segments differ, or 1 in %.1f", different, compressed, float64(compressed)/float64(different))
	assert.Greater(t, different, compressed/20)
}

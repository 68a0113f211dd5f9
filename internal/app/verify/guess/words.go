package guess

import (
	"regexp"
	"slices"
	"strings"
)

// A vocabulary is the words that designers use for one thing.
type vocabulary []string

func words(list string) vocabulary { return strings.Fields(list) }

func (v vocabulary) has(word string) bool     { return slices.Contains(v, word) }
func (v vocabulary) anyOf(name []string) bool { return slices.ContainsFunc(name, v.has) }

var (
	// These tell a port's direction or its bus's standard, and not what it is for.
	affixWords = words("i o in out input output master slave m2s s2m mosi miso t axi axis")
	lowWords   = words("n ni no b l")
	lowResets  = words("rstn resetn aresetn arstn srstn sresetn nrst nreset rstb resetb")

	clockWords  = words("clk clock aclk")
	resetWords  = slices.Concat(words("rst reset areset arst srst sreset sclr aclr"), lowResets)
	gateWords   = words("ce clken clkena aclken")
	enableWords = slices.Concat(words("en ena enable enabled"), gateWords)

	validWords  = words("valid tvalid vld val dv dvalid datavalid done finished complete")
	strobeWords = words("en ena enable stb strobe wr we wren write push req load")
	readyWords  = words("ready tready rdy ack")
	stallWords  = words("waitrequest stall")
	firstWords  = words("first tfirst sop sof startofpacket start")
	clearWords  = words("clr clear init new")
	lastWords   = words("last tlast eop eof endofpacket end")
	dataWords   = words("data tdata dat din dout datain dataout d q byte octet word payload")
	keepWords   = words("keep tkeep be byteenable byteen mask")
	strbWords   = words("strb tstrb")
	emptyWords  = words("empty mty")
	userWords   = words("user tuser")

	takingWords = words("s in rx snk sink slave req request")
	givingWords = words("m out tx src source master rsp resp response res result")

	sumWords      = words("sum")
	checksumWords = words("csum cksum chksum checksum chk cs sum crc crc16 fcs")
	answerWords   = slices.Concat(words("result res answer value meta"), checksumWords)
	initialWords  = words("init initial seed iv preset partial")
	slotWords     = words("slot context ctx")
	opWords       = words("op opcode operation")
	flagsWords    = words("flags")
	lengthWords   = words("len length size")
	headerWords   = words("hdr header cmd meta")

	badWords  = words("err error bad invalid fail failed mismatch wrong")
	goodWords = words("ok good pass match correct")

	ipWords        = words("ip ipv4 ip4 l3")
	udpWords       = words("udp")
	tcpWords       = words("tcp")
	transportWords = words("udp tcp l4 transport")
)

// A word is a run of capitals or of small letters, with any digits after it. A capital before
// small letters starts a word, as in sAxisMaster and TCPChecksum.
var (
	wordStart = regexp.MustCompile(`([a-z\d])([A-Z])|([A-Z])([A-Z][a-z]{2})`)
	word      = regexp.MustCompile(`[a-z\d]+`)
)

// split returns the words of a name, in small letters.
func split(name string) []string {
	spaced := wordStart.ReplaceAllString(name, "$1$3 $2$4")
	return word.FindAllString(strings.ToLower(spaced), -1)
}

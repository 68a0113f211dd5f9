package convert

import (
	"fmt"
	"strings"

	"github.com/perigee-hdl/perigee/internal/app/capture"
	"github.com/perigee-hdl/perigee/model/status"
)

// reason is what became of a frame: a block's status, one of the host's reasons,
// or contentReasons plus a capture.Content.
type reason uint16

const converted = reason(status.OK)

const (
	offered reason = 256 + iota
	noRoom
	noID
	noHandshake
	halfHandshake
	notNegotiated
	alreadyCompressed
	mixed
	notCompressed
	noContext
	ambiguous
	unknownNumbers
	missedNumbers
	looksMITRE
	sourceRouted
	outgrowsLink
	contentReasons
	reasons = contentReasons + reason(capture.Oversize) + 1
)

var reasonText = map[reason]string{
	reason(status.Damaged): "damaged: a checksum is wrong",

	noRoom:            "a SYN with no room for the Capabilities option",
	noID:              "a SYN for which no connection ID is left",
	noHandshake:       "no context: the handshake is not in the capture",
	halfHandshake:     "only one end has sent a SYN",
	notNegotiated:     "its connection has no connection ID",
	alreadyCompressed: "already compressed",
	mixed:             "its connection has compressed headers already",
	notCompressed:     "TCP that is not compressed",
	noContext:         "no context: no handshake announced its connection ID",
	ambiguous:         "its connection is in doubt",
	unknownNumbers:    "it leaves out numbers that are not known yet",
	missedNumbers:     "it leaves out numbers that the capture does not show",
	sourceRouted:      "an IPv4 source route with hops to go",
	outgrowsLink:      "too long for its framing once decompressed",
	looksMITRE:        "a checksum that is right only in the mitre dialect",
}

// Summary counts every frame under what became of it.
type Summary struct {
	decompress    bool
	counts        [reasons]int
	before, after int64 // octets in frames

	fixed, unfinished, clashes int
}

func (s *Summary) describe(r reason) string {
	switch {
	case r == converted && s.decompress:
		return "decompressed"
	case r == converted:
		return "compressed"
	case r == offered:
		return "SYNs given the Capabilities option"
	case r >= contentReasons:
		return "unchanged: " + capture.Content(r-contentReasons).String()
	case reasonText[r] != "":
		return "unchanged: " + reasonText[r]
	}
	return "unchanged: " + status.Status(r).Error()
}

// String returns a line of totals, and under it a line for each reason.
func (s *Summary) String() string {
	var lines strings.Builder
	frames := 0
	for r, n := range s.counts {
		frames += n
		if n > 0 || reason(r) == converted {
			fmt.Fprintf(&lines, "%9d  %s\n", n, s.describe(reason(r)))
		}
	}
	totals := fmt.Sprintf("%d frames, %d octets in, %d out", frames, s.before, s.after)
	if s.fixed > 0 {
		totals += fmt.Sprintf("; checksums fixed first in %d", s.fixed)
	}
	return totals + "\n" + lines.String()
}

// Hints returns what the user could do to have more frames converted.
func (s *Summary) Hints() []string {
	var hints []string
	hint := func(frames int, text string) {
		if frames > 0 {
			hints = append(hints, fmt.Sprintf("%d of the frames %s", frames, text))
		}
	}
	if !s.decompress {
		hint(s.unfinished+s.counts[contentReasons+reason(capture.NoLength)],
			"look unfinished, as when captured on a host with checksum offload; --fix-checksums completes them")
	}
	hint(s.counts[noHandshake]+s.counts[noContext], "belong to no handshake in the capture; --contexts FILE describes such connections")
	hint(s.counts[unknownNumbers], "need seq, ack and window in the contexts file")
	hint(s.counts[missedNumbers], "depend on an earlier frame that was cut off, lost or not read, and are left compressed")
	hint(s.counts[ambiguous], "could be read in more than one way; --dialect may settle it")
	hint(s.counts[looksMITRE], "need --dialect mitre or auto")
	hint(s.clashes, "were already compressed under an ID that a new connection was given; list their connection in --contexts FILE")
	return hints
}

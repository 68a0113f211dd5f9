package verify

import (
	"bytes"
	"fmt"
	"strings"

	"github.com/perigee-hdl/perigee/internal/hw/harness"
	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/vectors"
)

// Matches compares a response with its vector. For an error, only the status counts.
func Matches(want *vectors.Vector, got *harness.Response) bool {
	return got.Status == want.Status && (want.Status.IsError() || bytes.Equal(got.Data, want.Response))
}

// difference describes a response that does not match.
func difference(want *vectors.Vector, got *harness.Response) string {
	var lines []string
	if got.Status != want.Status {
		lines = append(lines, fmt.Sprintf("the status is %s, expected %s", got.Status.String(), want.Status.String()))
	}
	at := 0
	if !want.Status.IsError() && !got.Status.IsError() && !bytes.Equal(got.Data, want.Response) {
		for at < min(len(got.Data), len(want.Response)) && got.Data[at] == want.Response[at] {
			at++
		}
		lines = append(lines,
			fmt.Sprintf("octet %d is %s, expected %s", at, octet(got.Data, at), octet(want.Response, at)),
			"expected  "+excerpt(want.Response, at),
			"actual    "+excerpt(got.Data, at))
	}
	lines = append(lines, describeRequest(want.Request))
	if got.LastOut > 0 { // a device does not time each request
		lines = append(lines, fmt.Sprintf("clocks    %d to %d in, %d to %d out", got.FirstIn, got.LastIn, got.FirstOut, got.LastOut))
	}
	return strings.Join(lines, "\n")
}

func describeRequest(r block.Request) string {
	return fmt.Sprintf("request   %s, tuser %08x", excerpt(r.Data, 0), r.User())
}

func octet(b []byte, at int) string {
	if at == len(b) {
		return "the end of the packet"
	}
	return fmt.Sprintf("0x%02x", b[at])
}

// excerpt shows the octets around one, in groups of eight.
func excerpt(b []byte, at int) string {
	const group, shown = 8, 32
	start := max(0, at/group*group-group)
	end := min(len(b), start+shown)
	var s strings.Builder
	if start > 0 {
		fmt.Fprintf(&s, "from %d: ", start)
	}
	for i := start; i < end; i += group {
		fmt.Fprintf(&s, "%x ", b[i:min(end, i+group)])
	}
	if end < len(b) {
		s.WriteString("... ")
	}
	fmt.Fprintf(&s, "(length %d)", len(b))
	return s.String()
}

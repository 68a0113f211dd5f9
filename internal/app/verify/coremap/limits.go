package coremap

import (
	"cmp"
	"slices"

	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/status"
	"github.com/perigee-hdl/perigee/vectors"
)

// deriveLimits adds what the core's ports cannot carry, as far as their names show it.
func (m *Map) deriveLimits() error {
	if m.Result != nil {
		if err := m.limitByResult(); err != nil {
			return err
		}
	}
	if m.Request != nil {
		if err := m.limitByRequest(); err != nil {
			return err
		}
	}
	return m.checkLengths(m.stated)
}

func (m *Map) limitByResult() error {
	l, r := &m.stated, m.Result
	const shortestUDP = 28
	if r.Is == IPHeader && l.MaxPacket != 0 && l.MaxPacket < shortestUDP {
		r.Success = status.OtherProtocol
	}
	onlySuccess := l.Statuses != nil
	l.Statuses = []status.Status{r.Success}
	for _, p := range r.Statuses {
		if !onlySuccess && p.Status != status.OK && !slices.Contains(l.Statuses, p.Status) {
			l.Statuses = append(l.Statuses, p.Status)
		}
	}
	if m.Block != block.IPChecksum {
		return nil
	}
	fills := r.Value.Given() || r.Data.Given()
	if l.Ops == nil && (!fills || r.gives(status.BadIPChecksum, status.BadChecksum)) {
		l.Ops = []uint8{block.OpVerify}
		if fills {
			l.Ops = append(l.Ops, block.OpFill)
		}
	}
	if l.Ops == nil {
		l.Ops = []uint8{block.OpFill}
	}
	switch {
	case slices.Contains(l.Ops, block.OpFill) && !fills:
		return m.place.Errorf("the operation fill needs result.value or result.data")
	case slices.Contains(l.Ops, block.OpVerify) && len(r.Statuses) == 0:
		return m.place.Errorf("the operation verify needs result.status, or every packet would pass for good")
	}
	return m.limitByChecksum()
}

func (m *Map) limitByChecksum() error {
	l, r := &m.stated, m.Result
	switch r.Is {
	case IPHeader:
		if slices.Contains(l.IP, 6) {
			return m.place.Errorf("IPv6 has no header checksum, so ip must be [4]")
		}
		l.Computes, l.IP = vectors.IPHeaderChecksum, []int{4}
	case Transport:
		l.Computes = vectors.TransportChecksum
		if !r.IsOneNumber() {
			return nil
		}
		atFixedOffset := []uint8{ip.TCP, ip.UDP}
		if l.Protocols == nil {
			l.Protocols = atFixedOffset
		}
		if slices.ContainsFunc(l.Protocols, func(p uint8) bool { return !slices.Contains(atFixedOffset, p) }) {
			return m.place.Errorf("with a transport checksum that comes alone, the protocols may be only tcp and udp")
		}
	}
	return nil
}

func (m *Map) limitByRequest() error {
	l, r, b := &m.stated, m.Request, m.Block
	l.NoArgument = !r.Argument.Given()
	l.NoFlags = l.NoFlags || !r.Flags.Given()
	if l.NoArgument && b.HasContexts {
		m.Contexts = cmp.Or(m.Contexts, 1)
	}
	if l.Ops == nil {
		for _, op := range b.Ops {
			l.Ops = append(l.Ops, op.Code)
		}
	}
	// The adapter of ip-checksum takes from a result what the operation asks for.
	sameForAll := b == block.IPChecksum && m.Result != nil
	if len(l.Ops) > 1 && !r.Operation.Given() && !sameForAll {
		return m.place.Errorf("%s has several operations; name the port that takes them in request.operation, or list one in limits.operations", b.Name)
	}

	l.MinPacket = max(l.MinPacket, r.FieldOctets(), r.From)
	needsAnOctet := r.Data.Given() && !r.Keep.Given() && r.Prefix == 0
	if needsAnOctet {
		l.MinPacket = max(l.MinPacket, r.From+1)
	}
	if !r.Data.Given() && b != block.IPChecksum {
		l.MaxPacket = lowest(l.MaxPacket, r.FieldOctets())
	}
	return nil
}

// lowest returns the lower of two limits, of which the first may be absent.
func lowest(limit, other int) int { return min(cmp.Or(limit, other), other) }

// Widths are the sizes in bits of the ports that limit a core. Zero is not known.
type Widths struct {
	Data   int // request.data
	Length int // request.length
	Value  int // result.value
}

// NeedsWidth reports whether the limits depend on the width of request.data, and the map
// does not give it.
func (m *Map) NeedsWidth() bool {
	r := m.Request
	if r == nil || !r.Data.Given() || m.dataWidth() != 0 {
		return false
	}
	return r.wholeBeats() || r.oneBeat()
}

func (m *Map) dataWidth() int {
	if m.Request.Data.Slice != nil {
		return m.Request.Data.Slice.Bits()
	}
	return m.Request.Width
}

// valueWidth is for a caller that cannot see the core. A whole port most likely holds one of
// sdnv-decode's values.
func (m *Map) valueWidth() int {
	const valueBits = 64
	if m.Result.Value.Slice != nil {
		return m.Result.Value.Slice.Bits()
	}
	return valueBits
}

func (r *Request) wholeBeats() bool { return !r.Keep.Given() && !r.Empty.Given() && !r.Length.Given() }

func (r *Request) oneBeat() bool { return !r.Valid.Given() && !r.marksPackets() }

// Limits returns the requests that the core can be sent.
func (m *Map) Limits(w Widths) (vectors.Limits, error) {
	l := m.stated
	if m.Result != nil && m.Result.Value.Given() && !GivesChecksum(m.Block) {
		l.ResponseLen = cmp.Or(w.Value, m.valueWidth()) / 8
	}
	r := m.Request
	if r == nil || !r.Data.Given() {
		return l, nil
	}
	lanes := max(1, cmp.Or(w.Data, m.dataWidth())/8)
	unsent := r.From - r.Prefix // a request's length, less that of what goes to the port
	if r.oneBeat() {
		if lanes+unsent < 1 {
			return l, r.Data.Errorf("with no valid, first or last, a packet is one beat, and the prefix fills it")
		}
		l.MaxPacket = lowest(l.MaxPacket, lanes+unsent)
	}
	const enoughBits = 17 // for the longest packet with the longest prefix
	if w.Length > 0 && w.Length < enoughBits {
		l.MaxPacket = lowest(l.MaxPacket, min(ip.MaxPacket, max(1, 1<<w.Length-1+unsent)))
	}
	if r.wholeBeats() && lanes > 1 {
		multiple := max(1, l.Step)
		l.Step = multiple * lanes / gcd(multiple, lanes)
		for l.Remainder < l.Step && (l.Remainder-unsent)%lanes != 0 {
			l.Remainder += multiple
		}
	}
	return l, m.checkLengths(l)
}

func gcd(a, b int) int {
	for b != 0 {
		a, b = b, a%b
	}
	return a
}

func (m *Map) checkLengths(l vectors.Limits) error {
	longest := cmp.Or(l.MaxPacket, ip.MaxPacket)
	for n := l.MinPacket; n <= longest; n++ {
		if l.Step == 0 || n%l.Step == l.Remainder {
			return nil
		}
	}
	if l.MinPacket > longest {
		return m.place.Errorf("no request fits: it must have at least %d octets, and at most %d", l.MinPacket, longest)
	}
	return m.place.Errorf("no request of %d to %d octets has a length that the core takes; with no keep or empty, a packet is whole beats", l.MinPacket, longest)
}

// RefusesSlots reports whether the core may be sent a slot that it does not have.
func (m *Map) RefusesSlots() bool {
	return m.stated.Statuses == nil || slices.Contains(m.stated.Statuses, status.BadSlot)
}

package node

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/model/status"
	"github.com/perigee-hdl/perigee/model/tcons"
)

const ms = time.Millisecond

var sapA, sapB = SAP{1, 10}, SAP{2, 20}

// subnet gives each station a physical address 100 above its onboard one.
func subnet(m Medium, stations ...uint16) Subnet {
	s := Subnet{Medium: m, Stations: map[uint16]uint16{}, Delay: ms}
	for _, address := range stations {
		s.Stations[address] = address + 100
	}
	return s
}

type flying struct {
	at       time.Duration
	subnet   int
	from, to uint16 // onboard addresses
	data     []byte
}

// rig runs nodes 1 and up. Each sub-network is a bus that carries one frame at a time.
type rig struct {
	t       require.TestingT
	network Network
	nodes   []*Node
	a, b    *Node
	now     time.Duration
	free    map[int]time.Duration
	air     []flying
	sent    []flying
	// tamper may change a frame, and reports whether it is lost.
	tamper func(f *flying) bool
	// step, if set, runs at every event.
	step func()
}

func newRig(t require.TestingT, count int, w Network, adjust func(*Config)) *rig {
	r := &rig{t: t, network: w, free: map[int]time.Duration{}}
	for i := range count {
		c := Config{Address: uint16(i + 1), Network: w, Device: NewModel()}
		if adjust != nil {
			adjust(&c)
		}
		r.nodes = append(r.nodes, must(New(c)))
	}
	r.a, r.b = r.nodes[0], r.nodes[1]
	return r
}

// twoNodes has room for 10 octets in a segment.
func twoNodes(t require.TestingT, adjust func(*Config)) *rig {
	return newRig(t, 2, Network{MTU: 32, Window: 4, Subnets: []Subnet{subnet(SpaceWire, 1, 2)}}, adjust)
}

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func errOf[T any](_ T, err error) error { return err }

func (r *rig) run(d time.Duration) {
	for end := r.now + d; ; {
		slices.SortStableFunc(r.air, func(a, b flying) int { return cmp.Compare(a.at, b.at) })
		for len(r.air) > 0 && r.air[0].at <= r.now {
			f := shift(&r.air)
			require.NoError(r.t, r.nodes[f.to-1].Receive(r.now, f.subnet, f.from+100, f.data))
		}
		if r.step != nil {
			r.step()
		}
		next := end
		for _, n := range r.nodes {
			n.Advance(r.now)
			for i, l := range n.links {
				for l != nil && r.free[i] <= r.now && r.transmit(n, i) {
					continue
				}
			}
			if at, ok := n.Deadline(); ok {
				require.Greater(r.t, at, r.now)
				next = min(next, at)
			}
		}
		for _, at := range r.free {
			if at > r.now {
				next = min(next, at)
			}
		}
		for _, f := range r.air {
			next = min(next, f.at)
		}
		if r.now == end {
			return
		}
		r.now = next
	}
}

func (r *rig) transmit(n *Node, i int) bool {
	data, to, err := n.Transmit(r.now, i, nil)
	require.NoError(r.t, err)
	if len(data) == 0 {
		return false
	}
	s := r.network.Subnets[i]
	r.free[i] = r.now + s.FrameTime(len(data))
	f := flying{r.free[i] + s.Delay, i, n.config.Address, to - 100, data}
	r.sent = append(r.sent, f)
	f.data = slices.Clone(data)
	lost := r.tamper != nil && r.tamper(&f)
	if !lost {
		r.air = append(r.air, f)
	}
	return true
}

// exchange takes the guaranteed PDUs sent so far, lost ones included.
func (r *rig) exchange() (lines []string) {
	for _, f := range r.sent {
		p := must(tcons.Parse(f.data))
		name := p.Type.String()
		if p.Type == tcons.NACK && p.Length == 0 {
			name = "wait"
		}
		lines = append(lines, fmt.Sprint(f.from, " ", name))
	}
	r.sent = nil
	return lines
}

// lose drops the next PDU of a type.
func (r *rig) lose(kind tcons.Type) {
	r.tamper = func(f *flying) bool {
		if must(tcons.Parse(f.data)).Type != kind {
			return false
		}
		r.tamper = nil
		return true
	}
}

func (r *rig) connect() (a, b ID) {
	must(r.b.Listen(sapB.Port, SAP{}))
	a = must(r.a.Open(r.now, sapA.Port, sapB, QoS{}))
	r.run(10 * ms)
	r.expect(r.a, "opened")
	r.sent = nil
	return a, r.expect(r.b, "established")[0].Connection
}

func (r *rig) post(n *Node, on ID, count int) {
	for range count {
		must(n.Post(r.now, on, make([]byte, 200)))
	}
}

func take(n *Node) (all []Notice) {
	for notice, ok := n.Notice(); ok; notice, ok = n.Notice() {
		all = append(all, notice)
	}
	return all
}

// expect takes a node's notices, each given as its kind and any data.
func (r *rig) expect(n *Node, want ...string) []Notice {
	all := take(n)
	var got []string
	for _, notice := range all {
		line := notice.Kind.String()
		if len(notice.Data) > 0 {
			line += " " + string(notice.Data)
		}
		got = append(got, line)
	}
	require.Equal(r.t, want, got)
	return all
}

func framed(p tcons.PDU) []byte {
	out, s := tcons.Frame(nil, must(p.Append(nil)))
	if s != status.OK {
		panic(s)
	}
	return out
}

// Package coremap reads a core map, which says how a team's core differs from the block
// contract, and works out which requests such a core can be sent. docs/cores.md is its manual.
package coremap

import (
	"fmt"

	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/status"
	"github.com/perigee-hdl/perigee/vectors"
)

// Map is a core map whose keys agree with each other. The JSON is for the cocotb package.
type Map struct {
	Block *block.Block `json:"-"`

	Ports       map[string]Port `json:"ports,omitempty"` // by the contract's name
	NoClock     bool            `json:"no_clock"`
	NoReset     bool            `json:"no_reset"`
	ActiveLow   bool            `json:"active_low"`
	Recovery    int             `json:"recovery"` // clocks after a reset in which the core is left alone
	PowerOnZero bool            `json:"power_on_zero"`
	Ties        []Tie           `json:"ties,omitempty"`

	InterfaceTypes  map[string]string `json:"-"` // by port
	InterfaceParams []string          `json:"-"` // PORT.NAME=VALUE

	// A side that is nil has the contract's ports.
	Request *Request `json:"request,omitempty"`
	Result  *Result  `json:"result,omitempty"`

	Meaning  bool `json:"meaning"`            // any answer that the standard allows passes
	Contexts int  `json:"contexts,omitempty"` // zero if the map does not say
	Ranges   int  `json:"ranges,omitempty"`

	stated vectors.Limits // what `limits` says, and all that follows without the ports' widths
	place  place          // of `limits`, or of the map
}

// Tie is an input that is held at a constant.
type Tie struct {
	Port  Port   `json:"port"`
	Value uint64 `json:"value"`
}

// Request is how a core takes a request. The octets that go to Data are the prefix, and
// then the request's from From on.
type Request struct {
	Valid Port `json:"valid,omitzero"`
	Ready Port `json:"ready,omitzero"`
	First Port `json:"first,omitzero"`
	Last  Port `json:"last,omitzero"`
	Data  Port `json:"data,omitzero"`
	Keep  Port `json:"keep,omitzero"`
	Empty Port `json:"empty,omitzero"`

	Argument  Port `json:"argument,omitzero"`
	Operation Port `json:"operation,omitzero"`
	Flags     Port `json:"flags,omitzero"`
	Length    Port `json:"length,omitzero"` // takes the number of octets that go to Data

	Fields      []Field `json:"fields,omitempty"`
	HeaderValid Port    `json:"header_valid,omitzero"`
	HeaderReady Port    `json:"header_ready,omitzero"`

	BigEndian bool `json:"big_endian"` // the first octet is in the highest lane
	Prefix    int  `json:"prefix"`
	From      int  `json:"from"`
	Width     int  `json:"width,omitempty"` // of Data in bits, if the map says
	Gap       int  `json:"gap"`             // the fewest idle clocks before a packet
	Unbroken  bool `json:"unbroken"`        // no idle clock falls inside a packet
}

// Field is a port that takes some of a request's octets, as a big-endian number.
type Field struct {
	Port  Port `json:"port"`
	First int  `json:"first"`
	Last  int  `json:"last"` // included
}

// Bits returns the field's size.
func (f Field) Bits() int { return 8 * (f.Last - f.First + 1) }

// FieldOctets returns how many of a request's first octets it takes to fill every field.
func (r *Request) FieldOctets() (n int) {
	for _, f := range r.Fields {
		n = max(n, f.Last+1)
	}
	return n
}

// IsRun reports whether only a gap in Valid ends a packet.
func (r *Request) IsRun() bool {
	return r.Data.Given() && r.Valid.Given() && !r.marksPackets()
}

func (r *Request) marksPackets() bool { return r.First.Given() || r.Last.Given() || r.Length.Given() }

// Result is how a core gives its answer.
type Result struct {
	Valid      Port `json:"valid,omitzero"`
	Ready      Port `json:"ready,omitzero"`
	Latency    *int `json:"latency,omitempty"` // in the place of Valid
	ReadyFirst bool `json:"ready_first"`       // Valid may wait for Ready

	Value        Port `json:"value,omitzero"`
	LittleEndian bool `json:"little_endian"` // of Value

	Data   Port `json:"data,omitzero"`
	Keep   Port `json:"keep,omitzero"`
	Last   Port `json:"last,omitzero"`
	At     *int `json:"at,omitempty"` // the offset of the checksum in the stream
	Prefix int  `json:"prefix"`       // octets of the stream before the response

	Sum bool  `json:"sum"` // it is not complemented
	Is  Which `json:"is,omitempty"`

	Statuses []StatusPort `json:"statuses,omitempty"` // the first that is high counts
	// Success is the status of an answer with no complaint. It is ok, except for a core that
	// takes an IPv4 header with too little behind it for any protocol that the block knows.
	Success status.Status `json:"success"`
	// Timings are the ways in which the status ports may be meant, the likeliest first.
	Timings []Timing `json:"timings,omitempty"`
}

// IsOneNumber reports whether the answer is a number, and not a whole response.
func (r *Result) IsOneNumber() bool { return r.Value.Given() || r.At != nil }

// Which is the one checksum of an IP packet that a core gives.
type Which string

// The checksums.
const (
	IPHeader  Which = "ip-header"
	Transport Which = "transport"
)

// StatusPort is an output that stands for a status.
type StatusPort struct {
	Port   Port          `json:"port"`
	Status status.Status `json:"status"`
}

// Timing is when a status port counts.
type Timing string

// The timings.
const (
	WithValid   Timing = "with-valid"   // it counts only with a result
	Alone       Timing = "alone"        // each clock that it is high stands in the place of a result
	AloneLevel  Timing = "alone-level"  // each rise of it does
	BeforeValid Timing = "before-valid" // it counts with a result, or if it rises earlier
	// Either is WithValid or Alone. It is never guessed, since it would pass a core that loses
	// the valid of some results.
	Either Timing = "either"
)

// MayStandAlone reports whether a status between results can be one itself.
func (t Timing) MayStandAlone() bool { return t == Alone || t == AloneLevel || t == Either }

// CountsWithValid reports whether a status that is high with a result is that result's.
func (t Timing) CountsWithValid() bool { return t != Alone && t != AloneLevel }

// Contract returns the map of a core that keeps the block contract.
func Contract(b *block.Block) *Map { return &Map{Block: b} }

// BareLength returns the length of a request that has nothing for the core's data port. The map
// may be nil.
func (m *Map) BareLength() int {
	if m == nil || m.Request == nil {
		return 0
	}
	return m.Request.From
}

// Port returns the core's port for one of the contract's.
func (m *Map) Port(name string) Port {
	renamed, ok := m.Ports[name]
	if ok {
		return renamed
	}
	return Port{Name: name, written: name}
}

// The contract's ports. A side's names start with its prefix.
const (
	Clock         = "clk"
	Reset         = "rst"
	RequestPrefix = "s_axis_"
	ResultPrefix  = "m_axis_"
)

// ContractPort is a port that every block has.
type ContractPort struct {
	Name    string
	IsInput bool
	bits    int // or if it is zero,
	divisor int // of DATA_W
}

// ContractPorts are the ports of a block.
var ContractPorts = []ContractPort{
	{Name: Clock, IsInput: true, bits: 1},
	{Name: Reset, IsInput: true, bits: 1},
	{Name: "s_axis_tvalid", IsInput: true, bits: 1},
	{Name: "s_axis_tready", bits: 1},
	{Name: "s_axis_tlast", IsInput: true, bits: 1},
	{Name: "s_axis_tdata", IsInput: true, divisor: 1},
	{Name: "s_axis_tkeep", IsInput: true, divisor: 8},
	{Name: "s_axis_tuser", IsInput: true, bits: 32},
	{Name: "m_axis_tvalid", bits: 1},
	{Name: "m_axis_tready", IsInput: true, bits: 1},
	{Name: "m_axis_tlast", bits: 1},
	{Name: "m_axis_tdata", divisor: 1},
	{Name: "m_axis_tkeep", divisor: 8},
	{Name: "m_axis_tuser", bits: 8},
}

// Bits returns the port's size on a bus of that width.
func (p ContractPort) Bits(width int) int {
	if p.bits == 0 {
		return width / p.divisor
	}
	return p.bits
}

// Range returns the port's range in a module with the parameter DATA_W. It is empty for one bit.
func (p ContractPort) Range() string {
	switch {
	case p.bits == 1:
		return ""
	case p.bits > 1:
		return fmt.Sprintf("[%d:0]", p.bits-1)
	case p.divisor == 1:
		return "[DATA_W-1:0]"
	}
	return fmt.Sprintf("[DATA_W/%d-1:0]", p.divisor)
}

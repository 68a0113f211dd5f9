// Package report holds the result of a run of verify. It saves, reads and merges
// results, and writes them as text, JUnit XML and HTML.
package report

import "github.com/perigee-hdl/perigee/internal/app/verify/explain"

// Report is the result of a run, or of one shard of it.
type Report struct {
	Run    Run     `json:"run"`
	Shard  Shard   `json:"shard"`
	Blocks []Block `json:"blocks"`
	// Problems says why the run as a whole is incomplete, such as a missing shard.
	Problems []string `json:"problems,omitempty"`
}

// Run is what the shards of one run have in common.
type Run struct {
	// ID is a digest of all that decides the result: the program, the RTL, the
	// inputs and the options. It must not depend on the shard or the machine.
	ID      string `json:"id"`
	Command string `json:"command"` // without --shard
	Target  string `json:"target"`  // what was checked, in words
	Seed    uint64 `json:"seed,string"`
	Width   int    `json:"width"` // DATA_W
}

// Shard is part Index, from 1, of Count. A whole run is 1 of 1, or the zero value.
type Shard struct {
	Index int `json:"index"`
	Count int `json:"count"`
}

// Block is the result for one block.
type Block struct {
	Block    string  `json:"block"`
	Vectors  int     `json:"vectors"`
	Failures int     `json:"failures"`
	Clocks   uint64  `json:"clocks"`
	Seconds  float64 `json:"seconds"` // without compilation
	// The octets of all requests, and of all responses.
	OctetsIn  uint64 `json:"octets_in"`
	OctetsOut uint64 `json:"octets_out"`

	Details []Failure `json:"details,omitempty"` // the first few failures
	Causes  []Cause   `json:"causes,omitempty"`
	Error   string    `json:"error,omitempty"` // why the check could not be completed
	// CutShort says that a failure ended a suite, whose other vectors were not judged.
	CutShort bool `json:"cut_short,omitempty"`

	// Judged makes an unhit bin fail the run. A shard sets it as the whole run
	// would, and its bins are judged once the shards are merged.
	Judged   bool  `json:"coverage_judged"`
	Coverage []Bin `json:"coverage,omitempty"` // the same bins, in order, in every shard that has any

	Requirements []Requirement `json:"requirements,omitempty"` // the same, in order, in every shard that has any
}

// Bin is a coverage bin. A vectors.Bin converts to it.
type Bin struct {
	Name        string `json:"name"`
	Clause      string `json:"clause"`
	Hits        int    `json:"hits"`
	Requirement string `json:"requirement,omitempty"` // its ID
}

// Failure is a mismatch, or a violation that ended a suite.
type Failure struct {
	Suite     string `json:"suite"`
	Index     int    `json:"index"` // of the vector in its suite, from 1; 0 before the first
	Vector    string `json:"vector"`
	After     bool   `json:"after,omitempty"` // the vector had been answered
	Kind      string `json:"kind"`            // "mismatch", "lost-response", or the rule that was broken
	Message   string `json:"message"`
	Reproduce string `json:"reproduce"`

	Fields   []explain.Field `json:"fields,omitempty"`
	Shrunk   *Shrunk         `json:"shrunk,omitempty"`
	Waveform string          `json:"waveform,omitempty"` // the file's path
	Trace    *Trace          `json:"trace,omitempty"`
}

// Cause is something that the failures of one kind have in common.
type Cause struct {
	Kind   string   `json:"kind"`
	Text   string   `json:"text"`
	Advice string   `json:"advice,omitempty"` // how a core's map would explain it,
	Keys   []string `json:"keys,omitempty"`   // and the keys that that names
}

// Shrunk is the shortest suite found that still fails.
type Shrunk struct {
	Vectors   int    `json:"vectors"`
	Path      string `json:"path,omitempty"`
	Text      string `json:"text,omitempty"` // the file's contents
	Reproduce string `json:"reproduce,omitempty"`
}

// Trace is the ports on the clocks around a failure. A few hundred are plenty.
type Trace struct {
	Samples []Sample `json:"samples"`        // ascending; clocks may be left out
	Mark    uint64   `json:"mark,omitempty"` // the clock at which the failure shows
}

// Sample is the ports just before one rising edge.
type Sample struct {
	Clock uint64 `json:"clock"`
	Reset bool   `json:"rst,omitempty"`
	In    Port   `json:"s_axis"`
	Out   Port   `json:"m_axis"`
}

// Port is one stream's signals.
type Port struct {
	Valid bool   `json:"tvalid,omitempty"`
	Ready bool   `json:"tready,omitempty"`
	Last  bool   `json:"tlast,omitempty"`
	Keep  uint64 `json:"tkeep,omitempty"`
	User  uint32 `json:"tuser,omitempty"`
	Data  string `json:"tdata,omitempty"` // every lane in hex, lane 0 first
}

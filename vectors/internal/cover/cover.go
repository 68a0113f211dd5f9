// Package cover counts functional coverage: named bins, each a condition on a
// request, the model's answer and the state that the request met. It shares no
// code with the generators, so that it can tell when they miss.
//
// Each bin cites a requirement, and a request exercises the requirements of the bins that
// it hits. So beside the bins of its corners, a requirement has one for its ordinary case.
package cover

import (
	"bytes"
	"encoding/binary"

	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/status"
	"github.com/perigee-hdl/perigee/vectors/internal/shadow"
)

var be = binary.BigEndian

// Memory is the number of earlier requests that a bin of a block without contexts may look at.
const Memory = 2

// event is the request being counted. The bins' conditions close over it.
type event struct {
	block  *block.Block
	params block.Params

	block.Request
	answer   status.Status
	response []byte
	slot     *shadow.Slot    // as the request found it; nil if the block has none
	before   [Memory]outline // the requests since reset, the latest first
	opened   bool            // a slot has been opened since reset
}

// outline is what is kept of an earlier request.
type outline struct {
	seen   bool
	op     uint8
	arg    uint16
	length int
	answer status.Status
}

var binsOf = map[*block.Block]func(*table, *event){
	block.Checksum:    checksumBins,
	block.IPChecksum:  ipChecksumBins,
	block.SDNVEncode:  encodeBins,
	block.SDNVDecode:  decodeBins,
	block.SNACK:       snackBins,
	block.Compress:    compressBins,
	block.Decompress:  decompressBins,
	block.LTPParse:    ltpParseBins,
	block.LTPBuild:    ltpBuildBins,
	block.LTPReport:   ltpReportBins,
	block.TCONSFrame:  tconsFrameBins,
	block.TCONSCheck:  tconsCheckBins,
	block.SCPSOptions: scpsOptionsBins,
	block.CRC16:       crc16Bins,
}

// Counter holds the bins of one block.
type Counter struct {
	model     *block.Model
	slots     *shadow.Slots
	event     event
	table     *table
	exercised []string // kept for its room
}

// New returns the bins that a block can reach with those limits.
func New(b *block.Block, p block.Params) *Counter {
	c := &Counter{slots: shadow.New(b), event: event{block: b, params: p}, table: newTable()}
	model, err := b.New(p)
	if err != nil {
		c.table.cite("BLOCK-ANSWER").counter(err.Error())
		return c
	}
	c.model = model
	requestBins(c.table, &c.event)
	if own := binsOf[b]; own != nil {
		own(c.table, &c.event)
	} else {
		c.table.cite("BLOCK-ANSWER").counter("block " + b.Name + " has no bins of its own")
	}
	return c
}

// Reset follows a reset of the block. It keeps the hits.
func (c *Counter) Reset() {
	if c.model != nil {
		c.model.Reset()
	}
	c.slots.Reset()
	c.event.before, c.event.opened = [Memory]outline{}, false
}

// Add counts the next request.
func (c *Counter) Add(r block.Request) {
	if c.model == nil {
		return
	}
	e := &c.event
	e.Request = r
	e.response, e.answer = c.model.Process(e.response[:0], r)
	if e.block.HasContexts {
		e.slot = c.slots.At(r.Arg)
	}
	c.table.ledger.startEvent()
	c.table.count()
	c.slots.Follow(r, e.answer, e.response)
	e.before = [Memory]outline{{true, r.Op, r.Arg, len(r.Data), e.answer}, e.before[0]}
	e.opened = e.opened || e.block.HasContexts && r.Op == block.OpOpen && e.ok()
}

// Bins returns the bins themselves, which Add goes on changing.
func (c *Counter) Bins() []*Bin { return c.table.ledger.bins }

// Answered reports whether that was the model's answer to the last request.
func (c *Counter) Answered(s status.Status, response []byte) bool {
	return s == c.event.answer && bytes.Equal(response, c.event.response)
}

// Exercised returns the IDs of the requirements that the last request exercised. The slice
// holds until the next call.
func (c *Counter) Exercised() []string {
	c.exercised = c.table.ledger.appendExercised(c.exercised[:0])
	return c.exercised
}

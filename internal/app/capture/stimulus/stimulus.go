// Package stimulus turns captured traffic into test vectors. The requests come
// from the capture and the expected answers from the model.
package stimulus

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"path/filepath"
	"slices"

	"github.com/perigee-hdl/perigee/internal/app/capture"
	"github.com/perigee-hdl/perigee/internal/app/capture/convert"
	"github.com/perigee-hdl/perigee/internal/app/capture/datagram"
	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/vectors"
)

// framesPerRun is how often the block is reset, so that a mismatch late in a long
// capture depends on little that came before it.
const framesPerRun = 4096

// frame is what a source has to work with.
type frame struct {
	number int
	wire   ip.Packet // as captured
	plain  ip.Packet // with its TCP header restored, if it was compressed and could be
	mitre  bool      // it was compressed in that dialect
	ltp    []byte    // the data of the LTP datagram that it holds or completes, or nil
}

// A source makes one block's requests from a frame. It keeps no octets.
type source func(f frame, send sender)

type sender func(what string, r block.Request)

// sources start a source for a block that has just been reset.
var sources = map[*block.Block]func(block.Params) source{
	block.Checksum:    stateless(sums),
	block.IPChecksum:  stateless(verifyAndFill),
	block.SDNVEncode:  stateless(valuesToEncode),
	block.SDNVDecode:  stateless(sdnvsToDecode),
	block.SNACK:       segments,
	block.Compress:    headersToCompress,
	block.Decompress:  headersToRestore,
	block.LTPParse:    stateless(datagramsToParse),
	block.LTPBuild:    stateless(descriptorsToBuild),
	block.LTPReport:   redParts,
	block.TCONSFrame:  stateless(pdusToFrame),
	block.TCONSCheck:  stateless(pdusToCheck),
	block.SCPSOptions: stateless(optionsToParse),
}

func stateless(s source) func(block.Params) source { return func(block.Params) source { return s } }

// sourceFor needs no entry in sources. A block without one gets whole packets if it takes
// any octets, and otherwise nothing.
func sourceFor(b *block.Block, p block.Params) source {
	if start := sources[b]; start != nil {
		return start(p)
	}
	if !takesAnyOctets(b) {
		return func(frame, sender) {}
	}
	return func(f frame, send sender) {
		send("packet", block.Request{Arg: math.MaxUint16, Data: f.wire})
		send("segment", block.Request{Data: f.wire.Payload()})
	}
}

func takesAnyOctets(b *block.Block) bool {
	request := b.Ops[0].Request
	return !b.HasContexts && len(request) == 1 && request[0].Form == block.FormOctets && request[0].Octets == 0
}

// readsLTP holds the blocks whose sources need nothing of a frame but its LTP, if it has any.
var readsLTP = []*block.Block{block.SDNVEncode, block.SDNVDecode, block.LTPParse, block.LTPBuild, block.LTPReport}

var errStopped = errors.New("the consumer has had enough")

// Capture is a capture to make vectors from.
type Capture struct {
	Name     string
	Open     func() (io.ReadCloser, error) // called once in each pass over the vectors
	LTPPorts datagram.LTPPorts
	// Warn, unless it is nil, is told what a pass could not use. The warnings are the
	// same for every block.
	Warn func(string)
}

// FromCapture returns the vectors that a capture gives a block.
func FromCapture(b *block.Block, p block.Params, c Capture) vectors.Suite {
	if c.Warn == nil {
		c.Warn = func(string) {}
	}
	header := vectors.Header{Block: b, Params: p}
	return vectors.Suite{Header: header, Vectors: func(yield func(vectors.Vector, error) bool) {
		s := stream{Header: header, Capture: c, datagrams: datagram.NewFinder(c.LTPPorts), yield: yield}
		err := s.run()
		if err != nil && !s.stopped {
			yield(vectors.Vector{}, err)
		}
	}}
}

// stream is one pass over a capture.
type stream struct {
	vectors.Header
	Capture
	yield func(vectors.Vector, error) bool

	datagrams *datagram.Finder
	model     *block.Model
	source    source
	number    int
	reset     bool
	stopped   bool
	skipped   [capture.Oversize + 1]int
	longLTP   int // frames of LTP that are longer than ip.MaxPacket
}

func (s *stream) run() (err error) {
	if s.model, err = s.Block.New(s.Params); err != nil {
		return err
	}
	s.source = sourceFor(s.Block, s.Params)
	file, err := s.Open()
	if err != nil {
		return err
	}
	defer file.Close()
	in, err := capture.NewReader(s.Name, file, s.Warn)
	if err != nil {
		return err
	}
	if _, err = convert.Run(context.Background(), in, convert.Options{Decompress: true, Auto: true}, s.take); err != nil {
		return err
	}
	for content, n := range s.skipped {
		if n > 0 {
			s.Warn(fmt.Sprintf("%s: %d of the frames gave vectors only for checksum: %s", s.Name, n, capture.Content(content)))
		}
	}
	if s.longLTP > 0 {
		s.Warn(fmt.Sprintf("%s: %d of the frames gave vectors only for checksum, SDNVs and LTP: longer than %d octets", s.Name, s.longLTP, ip.MaxPacket))
	}
	for _, warning := range s.datagrams.Finish() {
		s.Warn(s.Name + ": " + warning)
	}
	return nil
}

func (s *stream) take(f *convert.Frame) error {
	if !f.IsFrame() {
		return nil
	}
	s.number = f.Number
	if s.number%framesPerRun == 0 {
		s.model.Reset()
		s.source = sourceFor(s.Block, s.Params)
		s.reset = true
	}
	var ltp []byte
	d, ok := s.datagrams.Take(&f.Record)
	if ok && d.LTP {
		ltp = d.Data()
	}
	if plain, content := f.Packet(); content == capture.Whole {
		whole := restored(f, plain)
		whole.ltp = ltp
		s.source(whole, s.send)
	} else {
		s.takeUnfit(f, content, ltp)
	}
	if s.stopped {
		return errStopped
	}
	return nil
}

// takeUnfit takes a frame that holds no packet for a block. It may still have LTP,
// since UDP over IPv6 can be longer than such a packet.
func (s *stream) takeUnfit(f *convert.Frame, content capture.Content, ltp []byte) {
	if content == capture.Oversize && ltp != nil {
		s.longLTP++
	} else {
		s.skipped[content]++
	}
	switch {
	case s.Block == block.Checksum: // which takes any octets
		s.send("octets", block.Request{Op: block.OpSum, Data: f.Data[:min(len(f.Data), ip.MaxPacket)]})
	case slices.Contains(readsLTP, s.Block):
		s.source(frame{number: f.Number, ltp: ltp}, s.send)
	}
}

func (s *stream) send(what string, r block.Request) {
	if s.stopped {
		return
	}
	r.Data = slices.Clone(r.Data)
	v := vectors.Vector{
		Name: fmt.Sprintf("%s frame %d %s", filepath.Base(s.Name), s.number, what), Covers: "capture", Reset: s.reset, Request: r,
	}
	v.Response, v.Status = s.model.Process(nil, r)
	s.reset, s.stopped = false, !s.yield(v, nil)
}

// Package stimulus turns captured traffic into test vectors. The requests come
// from the capture and the expected answers from the model.
package stimulus

import (
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"

	"github.com/perigee-hdl/perigee/internal/capture"
	"github.com/perigee-hdl/perigee/internal/convert"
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

var errStopped = errors.New("the consumer has had enough")

// FromCapture returns the vectors that a capture gives a block. Each pass over
// them calls open once, and calls warn with what it could not use; the warnings
// are the same for every block.
func FromCapture(b *block.Block, p block.Params, name string, open func() (io.ReadCloser, error), warn func(string)) vectors.Suite {
	if warn == nil {
		warn = func(string) {}
	}
	header := vectors.Header{Block: b, Params: p}
	return vectors.Suite{Header: header, Vectors: func(yield func(vectors.Vector, error) bool) {
		s := stream{Header: header, name: name, warn: warn, yield: yield}
		if err := s.run(open); err != nil && !s.stopped {
			yield(vectors.Vector{}, err)
		}
	}}
}

// stream is one pass over a capture.
type stream struct {
	vectors.Header
	name  string
	warn  func(string)
	yield func(vectors.Vector, error) bool

	model   *block.Model
	source  source
	number  int
	reset   bool
	stopped bool
	skipped [capture.Oversize + 1]int
}

func (s *stream) run(open func() (io.ReadCloser, error)) (err error) {
	start := sources[s.Block]
	if start == nil {
		return fmt.Errorf("%s takes no vectors from a capture", s.Block.Name)
	}
	if s.model, err = s.Block.New(s.Params); err != nil {
		return err
	}
	s.source = start(s.Params)
	file, err := open()
	if err != nil {
		return err
	}
	defer file.Close()
	in, err := capture.NewReader(s.name, file, s.warn)
	if err != nil {
		return err
	}
	if _, err = convert.Run(context.Background(), in, convert.Options{Decompress: true, Auto: true}, s.take); err != nil {
		return err
	}
	for content, n := range s.skipped {
		if n > 0 {
			s.warn(fmt.Sprintf("%s: %d of the frames gave vectors only for checksum: %s", s.name, n, capture.Content(content)))
		}
	}
	return nil
}

func (s *stream) take(f *convert.Frame) error {
	if !f.IsFrame() {
		return nil
	}
	if s.number = f.Number; s.number%framesPerRun == 0 {
		s.model.Reset()
		s.source, s.reset = sources[s.Block](s.Params), true
	}
	if plain, content := f.Packet(); content == capture.Whole {
		s.source(restored(f, plain), s.send)
	} else {
		s.skipped[content]++
		if s.Block == block.Checksum { // which takes any octets
			s.send("octets", block.Request{Op: block.OpSum, Data: f.Data[:min(len(f.Data), ip.MaxPacket)]})
		}
	}
	if s.stopped {
		return errStopped
	}
	return nil
}

func (s *stream) send(what string, r block.Request) {
	if s.stopped {
		return
	}
	r.Data = slices.Clone(r.Data)
	v := vectors.Vector{
		Name: fmt.Sprintf("%s frame %d %s", filepath.Base(s.name), s.number, what), Covers: "capture", Reset: s.reset, Request: r,
	}
	v.Response, v.Status = s.model.Process(nil, r)
	s.reset, s.stopped = false, !s.yield(v, nil)
}

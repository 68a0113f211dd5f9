package verify

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strconv"

	"github.com/perigee-hdl/perigee/internal/app/capture"
	"github.com/perigee-hdl/perigee/internal/app/capture/stimulus"
	"github.com/perigee-hdl/perigee/internal/app/verify/oversize"
	"github.com/perigee-hdl/perigee/internal/base/textfile"
	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/vectors"
	"github.com/perigee-hdl/perigee/vectors/captures"
)

// A source is a suite, and where it came from.
type source struct {
	vectors.Suite
	name    string
	command string // runs it again with the same stalls
	size    int    // its vectors; 0 if they are few, and -1 if there is no telling
}

// sources returns what a block is checked on, given the suites of o.Vectors.
func (o Options) sources(b *block.Block, params block.Params, files []source, warn func(string)) ([]source, error) {
	var all []source
	builtIn := len(o.Vectors)+len(o.Captures) == 0
	if builtIn {
		cases, err := Cases(b, params)
		if err != nil {
			return nil, err
		}
		all = append(all, source{cases, "the written cases", o.command(b, "--count", "0"), 0})
	}
	if o.Count > 0 {
		generated := vectors.GenerateWithin(b, params, o.limits(), o.Seed, o.Count)
		all = append(all, source{generated, "the generated vectors", o.command(b, "--count", strconv.Itoa(o.Count)), o.Count})
	}
	m := o.coreMap()
	if builtIn && o.Count > 0 && m != nil && !b.HasContexts {
		command := o.command(b, "--count", strconv.Itoa(o.Count))
		if !m.NoReset {
			all = append(all, source{o.resetEvery(fewVectors, b, params, ^o.Seed, amongResets), "the vectors among resets", command, 0})
		}
		all = append(all, source{o.resetEvery(unbroken, b, params, ^o.Seed-1, unbroken), "the vectors with no reset", command, 0})
	}
	ownRTL := o.Device == "" && o.Core == nil
	if builtIn && ownRTL && o.PastLimit && o.Count > 0 {
		suite := oversize.Suite(b, params, o.Seed)
		all = append(all, source{suite, "the requests past the limit", o.command(b, "--count", "1"), 0})
	}
	if builtIn {
		for _, name := range captures.Names() {
			open := func() (io.ReadCloser, error) { return captures.FS.Open(name) }
			suite := stimulus.FromCapture(b, params, stimulus.Capture{Name: name, Open: open})
			all = append(all, source{suite, name, o.command(b, "--count", "0"), 0})
		}
	}
	for _, s := range files {
		if s.Block == b {
			all = append(all, s)
		}
	}
	for _, path := range o.Captures {
		open := func() (io.ReadCloser, error) { return os.Open(path) }
		suite := stimulus.FromCapture(b, params, stimulus.Capture{Name: path, Open: open, LTPPorts: o.LTPPorts, Warn: warn})
		all = append(all, source{suite, filepath.Base(path), o.command(b, o.withPorts("--capture", path)...), -1})
	}
	return all, nil
}

const (
	// A register that a reset misses shows only if the reset falls at the wrong moment, and a
	// team's core may be in that state for few of its clocks.
	amongResets, fewVectors = 2000, 4
	// A generated suite has a reset too often for a counter of 10 to 12 bits to wrap.
	unbroken = 5000
)

// resetEvery returns up to that many generated vectors, with other resets than their own.
func (o Options) resetEvery(between int, b *block.Block, params block.Params, seed uint64, most int) vectors.Suite {
	generated := vectors.GenerateWithin(b, params, o.limits(), seed, min(o.Count, most))
	return vectors.Suite{Header: generated.Header, Vectors: func(yield func(vectors.Vector, error) bool) {
		n := 0
		for v, err := range generated.Vectors {
			v.Reset = n%between == 0
			n++
			if !yield(v, err) {
				return
			}
		}
	}}
}

func (o Options) vectorFile(path string) (source, error) {
	suite, err := vectors.Open(path)
	if err != nil {
		return source{}, err
	}
	return source{suite, filepath.Base(path), o.command(suite.Block, "--vectors", path), -1}, nil
}

// checkCapture refuses a file that that many blocks cannot each read as a capture.
func checkCapture(path string, readers int) error {
	info, err := os.Stat(path)
	if err != nil {
		return textfile.ReadError(path, err)
	}
	if !info.Mode().IsRegular() && !info.IsDir() {
		if readers > 1 {
			return fmt.Errorf("%s can be read only once, and each block reads a capture anew; name one block, or save it to a file", path)
		}
		return nil
	}
	f, err := os.Open(path)
	if err != nil {
		return textfile.ReadError(path, err)
	}
	defer f.Close()
	_, err = capture.NewReader(path, f, func(string) {})
	return err
}

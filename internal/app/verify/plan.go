package verify

import (
	"fmt"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/perigee-hdl/perigee/internal/app/capture/datagram"
	"github.com/perigee-hdl/perigee/internal/app/verify/cause"
	"github.com/perigee-hdl/perigee/internal/app/verify/coremap"
	"github.com/perigee-hdl/perigee/internal/app/verify/report"
	"github.com/perigee-hdl/perigee/internal/app/verify/usercore"
	"github.com/perigee-hdl/perigee/internal/base/outfile"
	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/vectors"
)

// DefaultWidth is the bus width that every block supports.
const DefaultWidth = 64

// Options say what to check. Without files, that is the written cases, the
// generated vectors and the embedded captures.
type Options struct {
	Blocks   []string // none: all, or with only Vectors, the blocks that they are for
	Seed     uint64   // of the generated vectors and of the stalls
	Count    int      // generated vectors for each block
	Width    int
	Vectors  []string          // paths of suites
	Captures []string          // paths of captures
	LTPPorts datagram.LTPPorts // in those captures
	Device   string            // the URI of the device under test, if any, for commands that reproduce a failure

	Core     *usercore.Core // in the place of Perigee's RTL for the one block named; it sets Width
	Shard    report.Shard
	NoStalls bool
	Failures string         // the folder for shrunk suites and waveforms, or empty not to shrink
	Spared   []outfile.File // the run's other files, which nothing saved in Failures may replace

	PastLimit bool // also send Perigee's own RTL requests that are over the packet limit
}

func (o Options) limits() vectors.Limits {
	if o.Core == nil {
		return vectors.Limits{}
	}
	return o.Core.Limits
}

func (o Options) limitsInWords() string { return o.Core.Limits.Describe(o.Core.Map.Block) }

// coreMap returns nil for Perigee's own RTL.
func (o Options) coreMap() *coremap.Map {
	if o.Core == nil {
		return nil
	}
	return o.Core.Map
}

func (o Options) subject(b *block.Block) cause.Core {
	if o.Core == nil {
		return cause.Core{Block: b, Lanes: o.Width / 8}
	}
	return cause.Core{Block: b, Lanes: o.Core.Lanes, Limits: o.Core.Limits, Map: o.Core.Map}
}

// isDefaultRun reports whether the options leave out nothing of the built-in vectors.
func (o Options) isDefaultRun() bool {
	return len(o.Vectors)+len(o.Captures) == 0 && o.Count >= vectors.DefaultCount
}

// judged reports whether a job is known to hit every bin that it counts.
func (o Options) judged(j job) bool {
	if !o.isDefaultRun() || j.allowed != nil && !j.allowed.Certain {
		return false
	}
	return !j.block.HasContexts || j.sources[0].Params == block.DefaultParams()
}

// Plan is the work of a run. Run it once.
type Plan struct {
	options Options
	files   []source
	jobs    []job
	workers int
	notes   notes
}

// A job is all the work for one block.
type job struct {
	block    *block.Block
	required bool // the user asked for this block
	sources  []source
	allowed  *vectors.AllowedBins // for a core with limits; otherwise nil
}

// NewPlan checks the options and opens the files, so that bad input is refused
// before anything is compiled.
func NewPlan(o Options) (*Plan, error) {
	limits := block.DefaultParams()
	if o.Core != nil {
		o.Width, limits = o.Core.Width, o.Core.Params
	}
	p := &Plan{options: o, workers: runtime.GOMAXPROCS(0)}
	for _, path := range o.Vectors {
		s, err := o.vectorFile(path)
		if err != nil {
			return nil, err
		}
		p.files = append(p.files, s)
	}
	if err := p.chooseBlocks(o, p.files); err != nil {
		return nil, err
	}
	for _, path := range o.Captures {
		if err := checkCapture(path, len(p.jobs)); err != nil {
			return nil, err
		}
	}
	if o.Core != nil {
		if o.Core.VHDL {
			p.notes.add("the VHDL is checked as GHDL synthesises it, so its sensitivity lists and the ranges of its values are not")
		}
		for _, note := range o.Core.Notes {
			p.notes.add(note)
		}
		if err := p.checkLimits(limits, "core"); err != nil {
			return nil, err
		}
	}
	if err := p.chooseSources(limits); err != nil {
		return nil, err
	}
	return p, nil
}

// checkLimits refuses a suite that is for other limits than the target has.
func (p *Plan) checkLimits(have block.Params, target string) error {
	for _, s := range p.files {
		want := s.Params
		switch {
		case s.Block.HasContexts && want.Contexts != have.Contexts:
			return fmt.Errorf("%s is for %d contexts, and the %s has %d", s.name, want.Contexts, target, have.Contexts)
		case s.Block.HasRanges && want.Ranges != have.Ranges:
			return fmt.Errorf("%s is for %d ranges, and the %s has %d", s.name, want.Ranges, target, have.Ranges)
		}
	}
	return nil
}

func (p *Plan) chooseSources(params block.Params) (err error) {
	for i := range p.jobs {
		j := &p.jobs[i]
		if j.sources, err = p.options.sources(j.block, params, p.files, p.notes.add); err != nil {
			return err
		}
		if err := p.options.limitBins(j, params); err != nil {
			return err
		}
	}
	return nil
}

// limitBins leaves out the bins that a core's limits put out of reach. A seed may miss some of
// the rest, so the default run also sends a request that is known to hit each.
func (o Options) limitBins(j *job, params block.Params) (err error) {
	if !o.limits().Bound() {
		return nil
	}
	if j.allowed, err = vectors.BinsWithin(j.block, params, o.limits()); err != nil {
		return err
	}
	if o.isDefaultRun() {
		command := o.command(j.block, "--count", strconv.Itoa(o.Count))
		j.sources = append(j.sources, source{j.allowed.Witnesses, "the witnesses of the bins", command, 0})
	}
	return nil
}

func (p *Plan) chooseBlocks(o Options, files []source) error {
	required := map[*block.Block]bool{}
	for _, name := range o.Blocks {
		b, err := block.Find(name)
		if err != nil {
			return err
		}
		required[b] = true
	}
	for i, s := range files {
		if len(o.Blocks) > 0 && !required[s.Block] {
			return fmt.Errorf("%s holds vectors for %s, which is not among the blocks named", o.Vectors[i], s.Block.Name)
		}
		required[s.Block] = true
	}
	all := len(o.Blocks) == 0 && (len(files) == 0 || len(o.Captures) > 0)
	var leftOut []string
	var widths []int
	for _, b := range block.All() {
		widths = append(widths, b.Widths...)
		supported := o.Core != nil || slices.Contains(b.Widths, o.Width)
		switch {
		case required[b] && !supported:
			return fmt.Errorf("%s does not support a width of %d bits; it supports %s", b.Name, o.Width, list(b.Widths))
		case required[b], all && supported:
			p.jobs = append(p.jobs, job{block: b, required: required[b]})
		case all:
			leftOut = append(leftOut, b.Name)
		}
	}
	if len(p.jobs) == 0 {
		return fmt.Errorf("no block supports a width of %d bits; the widths are %s", o.Width, list(widths))
	}
	if len(leftOut) > 0 {
		p.notes.add(fmt.Sprintf("left out, for lack of a %d-bit version: %s", o.Width, strings.Join(leftOut, ", ")))
	}
	return nil
}

func list(widths []int) string {
	var words []string
	for _, w := range slices.Compact(slices.Sorted(slices.Values(widths))) {
		words = append(words, strconv.Itoa(w))
	}
	return strings.Join(words, ", ")
}

// total returns the number of vectors for the progress bar, or -1 if most of them
// cannot be counted in advance.
func (p *Plan) total() int64 {
	if p.options.Shard.Count > 1 {
		return -1
	}
	var n int64
	for _, j := range p.jobs {
		for _, s := range j.sources {
			if s.size < 0 {
				return -1
			}
			n += int64(s.size)
		}
	}
	return n
}

// notes collects each warning once, though every block that reads a capture gives it.
type notes struct {
	mutex sync.Mutex
	lines []string
}

func (n *notes) add(line string) {
	const maxLines = 1000
	n.mutex.Lock()
	defer n.mutex.Unlock()
	if len(n.lines) < maxLines && !slices.Contains(n.lines, line) {
		n.lines = append(n.lines, line)
	}
}

func (n *notes) all() []string {
	n.mutex.Lock()
	defer n.mutex.Unlock()
	return slices.Clone(n.lines)
}

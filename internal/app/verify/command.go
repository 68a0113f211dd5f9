package verify

import (
	"crypto/sha256"
	"fmt"
	"io"
	"io/fs"
	"os"
	"runtime/debug"
	"slices"
	"strconv"

	"github.com/perigee-hdl/perigee/hdl"
	"github.com/perigee-hdl/perigee/internal/app/verify/report"
	"github.com/perigee-hdl/perigee/internal/base/shell"
	"github.com/perigee-hdl/perigee/model/block"
)

// command returns the line that runs one of a block's suites with the same stalls.
func (o Options) command(b *block.Block, args ...string) string {
	if o.Shard.Count > 1 {
		args = append(args, "--shard", o.Shard.String())
	}
	return o.line([]string{b.Name}, args)
}

// withPorts adds the flag that says how the captures are read, if there is one.
func (o Options) withPorts(args ...string) []string {
	if len(o.LTPPorts) == 0 {
		return args
	}
	return append(args, "--ltp-port", o.LTPPorts.String())
}

func (o Options) line(blocks, args []string) string {
	words := slices.Concat([]string{"perigee", "verify"}, blocks, []string{"--seed", strconv.FormatUint(o.Seed, 10)}, args)
	if o.NoStalls {
		words = append(words, "--no-stalls")
	}
	switch {
	case o.Core != nil:
		words = append(words, o.Core.Arguments...)
	case o.Width != DefaultWidth:
		words = append(words, "--width", strconv.Itoa(o.Width))
	}
	if o.Device != "" {
		words = append(words, "--device", o.Device)
	}
	return shell.Line(words...)
}

// describe returns what the shards of the run have in common. Its ID leaves out paths
// and the device's address, which differ between the machines of a farm.
func (p *Plan) describe() report.Run {
	o := p.options
	id := sha256.New()
	fmt.Fprintln(id, o.Seed, o.Count, o.Width, o.NoStalls, o.Device != "")
	if info, ok := debug.ReadBuildInfo(); ok {
		fmt.Fprintln(id, info.Main.Version)
	}
	_ = fs.WalkDir(hdl.FS, ".", func(path string, _ fs.DirEntry, _ error) error { // what is embedded can be read
		content, _ := hdl.FS.ReadFile(path) // or is a folder
		fmt.Fprintf(id, "%q %x\n", path, sha256.Sum256(content))
		return nil
	})
	for _, j := range p.jobs {
		for _, s := range j.sources {
			fmt.Fprintln(id, j.block.Name, s.Params)
		}
	}
	args := []string{"--count", strconv.Itoa(o.Count)}
	addFiles := func(flag string, paths []string) {
		for _, path := range paths {
			args = append(args, flag, path)
			fmt.Fprintln(id, flag, digest(path))
		}
	}
	addFiles("--vectors", o.Vectors)
	addFiles("--capture", o.Captures)
	args = o.withPorts(args...)
	fmt.Fprint(id, o.LTPPorts)

	target := "Perigee's RTL under Verilator"
	if o.Device != "" {
		target = "the device " + o.Device
	}
	if c := o.Core; c != nil {
		target = c.Top + " under Verilator"
		if c.VHDL {
			target = c.Top + ", as GHDL synthesises it, under Verilator"
		}
		if o.limitsInWords() != "" {
			target += ", within its limits: " + o.limitsInWords()
		}
		if c.Timing != "" {
			target += "; status-timing " + string(c.Timing)
		}
		if c.Map.Meaning {
			target += "; compared by meaning"
		}
		fmt.Fprintln(id, c.Digest, target, c.Without())
	}
	return report.Run{ID: hex16(id.Sum(nil)), Command: o.line(o.Blocks, args), Target: target, Seed: o.Seed, Width: o.Width}
}

func hex16(sum []byte) string { return fmt.Sprintf("%x", sum[:8]) }

// digest identifies a file's content. A pipe is left for the run, which also reports a
// file that cannot be read.
func digest(path string) string {
	info, err := os.Stat(path)
	if err != nil || !info.Mode().IsRegular() {
		return "a pipe"
	}
	h := sha256.New()
	f, err := os.Open(path)
	if err == nil {
		defer f.Close()
		_, err = io.Copy(h, f)
	}
	return fmt.Sprint(hex16(h.Sum(nil)), err)
}

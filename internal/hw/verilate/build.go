package verilate

import (
	"cmp"
	"context"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/perigee-hdl/perigee/hdl"
)

// The compiler is called directly, since Verilator's makefiles refuse a path with
// a space in it, and compile the runtime again for each design.
var (
	verilatorFlags = []string{
		"--cc", "--prefix", "Vcore", "--Mdir", "obj", "-O3", "--assert", "--no-timing",
		"--x-assign", "unique", "--x-initial", "unique", "-Wno-fatal", "-Wno-lint", "-Wno-style",
	}
	// -O2 takes half as long again to compile a design and saves under a tenth of
	// its run, even with -march=native; -Og runs at little over half the speed.
	compilerFlags = []string{
		"-std=gnu++17", "-O1", "-pipe", "-w", "-pthread", "-fno-stack-protector",
		"-finline-small-functions", "-DVL_INLINE_OPT=inline",
		"-DVL_USER_STOP", "-DVL_USER_FINISH", "-DVL_USER_FATAL", "-DVL_TIME_CONTEXT",
	}
	// What all designs share is compiled once, so it can take longer.
	sharedFlags = slices.Concat(compilerFlags, []string{"-O2"})
	linkerFlags = []string{"-pthread"}
)

// Program returns the path of a design compiled with the harness in a folder of
// hdl.FS. The harness's core.cpp is compiled with the Verilated class, Vcore, and
// its main.cpp once for all designs. Both may include the headers in hdl/sim.
func (t *Tools) Program(ctx context.Context, d Design, folder string) (string, error) {
	var paths []string
	for _, pattern := range []string{folder + "/*.cpp", folder + "/*.h", "sim/*.h"} {
		found, _ := fs.Glob(hdl.FS, pattern) // the only error is a malformed pattern
		paths = append(paths, found...)
	}
	slices.Sort(paths)
	harness, err := embedded(slices.Compact(paths))
	if err != nil {
		return "", err
	}
	sources := d.Files
	if len(d.Links) > 0 {
		// Only Verilator knows which files on disk it will read, through includes and
		// libraries. So it runs every time, and what it writes names the entry.
		if sources, err = t.translate(ctx, d); err != nil {
			return "", cmp.Or(ctx.Err(), fmt.Errorf("cannot build %s: %w", d, err))
		}
	}
	files := slices.Concat(sources, harness)
	inputs := slices.Concat([]string{t.identity}, verilatorFlags, compilerFlags, sharedFlags, linkerFlags, d.arguments())
	path, err := t.cache.get(ctx, "simulator-"+key(inputs, files), files, func(dir string) error {
		if len(d.Links) == 0 {
			if err := t.verilate(ctx, dir, d); err != nil {
				return err
			}
		}
		return t.build(ctx, dir, d, "hdl/"+folder, harness)
	})
	if err != nil {
		return "", cmp.Or(ctx.Err(), fmt.Errorf("cannot build %s: %w", d, err))
	}
	return path, nil
}

// Lint returns an error that holds Verilator's warnings, with all of them on.
func (t *Tools) Lint(ctx context.Context, d Design) error {
	return t.cache.inScratch(d.Files, func(dir string) error {
		return t.run(ctx, dir, append([]string{t.verilator, "--lint-only", "-Wall"}, d.arguments()...))
	})
}

// verilate leaves the design's C++ in the folder obj.
func (t *Tools) verilate(ctx context.Context, dir string, d Design) error {
	_, err := t.runVerilator(ctx, dir, d, slices.Concat(verilatorFlags, d.arguments()))
	return err
}

// runVerilator returns what Verilator prints, in a folder that holds the design's files.
// If Verilator refuses the design, the error is a *SourceError.
func (t *Tools) runVerilator(ctx context.Context, dir string, d Design, args []string) (string, error) {
	if err := d.Links.make(dir); err != nil {
		return "", err
	}
	t.slots <- struct{}{}
	defer func() { <-t.slots }()
	var stdout, stderr strings.Builder
	c := Command(ctx, dir, slices.Concat([]string{t.verilator}, args)...)
	c.Stdout, c.Stderr = &stdout, &stderr
	if err := c.Run(); err != nil {
		return "", newSourceError(fmt.Errorf("%s: %w", filepath.Base(c.Path), err), d.Restore(stderr.String()))
	}
	return stdout.String(), nil
}

// translate returns the design's C++, and its manifest.
func (t *Tools) translate(ctx context.Context, d Design) (files []File, _ error) {
	err := t.cache.inScratch(d.Files, func(dir string) error {
		if err := t.verilate(ctx, dir, d); err != nil {
			return err
		}
		entries, err := os.ReadDir(filepath.Join(dir, "obj"))
		if err != nil {
			return err
		}
		for _, e := range entries {
			if ext := filepath.Ext(e.Name()); ext == ".cpp" || ext == ".h" || e.Name() == manifestName {
				content, err := os.ReadFile(filepath.Join(dir, "obj", e.Name()))
				if err != nil {
					return err
				}
				files = append(files, File{"obj/" + e.Name(), content})
			}
		}
		return nil
	})
	return files, err
}

const manifestName = "Vcore_classes.mk"

func (t *Tools) build(ctx context.Context, dir string, d Design, folder string, harness []File) error {
	manifest, err := os.ReadFile(filepath.Join(dir, "obj", manifestName))
	if err != nil {
		return err
	}
	// The model is one translation unit, since each costs a parse of Verilator's headers.
	model := fmt.Sprintf("#define PG_DATA_W %d\n#include \"%s/core.cpp\"\n", d.Width, folder) + includes(manifest, "CLASSES|SUPPORT")
	if slices.Contains(d.Flags, wavesFlag) {
		model = "#define PG_WAVES\n" + model
	}
	if err := os.WriteFile(filepath.Join(dir, "model.cpp"), []byte(model), 0o666); err != nil {
		return err
	}
	library := File{"runtime.cpp", []byte(includes(manifest, "GLOBAL"))}

	objects := []string{"model.o", "", ""}
	shared := func(object *string, source string, files ...File) func() error {
		return func() (err error) {
			name := "object-" + key(append([]string{t.identity, source}, sharedFlags...), files) + ".o"
			*object, err = t.cache.get(ctx, name, files, func(dir string) error { return t.object(ctx, dir, source, product, sharedFlags) })
			return err
		}
	}
	err = together(
		func() error { return t.object(ctx, dir, "model.cpp", objects[0], compilerFlags) },
		shared(&objects[1], library.Path, library),
		shared(&objects[2], folder+"/main.cpp", harness...),
	)
	if err != nil {
		return err
	}
	return t.run(ctx, dir, t.compile(slices.Concat([]string{"-o", product}, objects, linkerFlags)...))
}

// includes returns an #include of each source of those kinds in Verilator's manifest.
func includes(manifest []byte, kinds string) string {
	var b strings.Builder
	joined := strings.ReplaceAll(string(manifest), "\\\n", " ")
	for _, m := range regexp.MustCompile(`(?m)^VM_(?:`+kinds+`)_(?:FAST|SLOW) \+=(.*)$`).FindAllStringSubmatch(joined, -1) {
		for _, name := range strings.Fields(m[1]) {
			fmt.Fprintf(&b, "#include \"%s.cpp\"\n", name)
		}
	}
	return b.String()
}

func (t *Tools) object(ctx context.Context, dir, source, object string, flags []string) error {
	args := t.compile(slices.Concat(flags, []string{
		"-Iobj", "-I" + t.include, "-I" + filepath.Join(t.include, "vltstd"), "-c", source, "-o", object,
	})...)
	if t.ccache != "" {
		args = slices.Insert(args, 0, t.ccache)
	}
	return t.run(ctx, dir, args)
}

// run runs a tool once a processor is free.
func (t *Tools) run(ctx context.Context, dir string, args []string) error {
	t.slots <- struct{}{}
	defer func() { <-t.slots }()
	_, err := output(Command(ctx, dir, args...))
	return err
}

// Package hdl embeds the RTL and the C++ harness that simulates it.
package hdl

import (
	"embed"
	"fmt"
	"io/fs"
	"path"
	"regexp"
	"strings"

	"github.com/perigee-hdl/perigee/model/block"
)

// FS holds the folders rtl, sim, bench and adapter.
//
//go:embed rtl sim bench adapter
var FS embed.FS

const constants = "pg_pkg"

var (
	commentOrString = regexp.MustCompile(`(?s)//[^\n]*|/\*.*?\*/|"(?:\\.|[^"\\])*"`)
	moduleName      = regexp.MustCompile(`\bpg_\w+`)
)

// Top returns the name of a block's top module.
func Top(b *block.Block) string { return "pg_" + strings.ReplaceAll(b.Name, "-", "_") }

// Files returns the paths in FS of the files that a module needs: the package of
// constants first, and each other file after those that it uses.
func Files(top string) ([]string, error) { return closure(FS, top) }

// closure relies on each module being alone in a file of its name.
func closure(fsys fs.FS, top string) ([]string, error) {
	unvisited, err := modules(fsys)
	if err != nil {
		return nil, err
	}
	if unvisited[top] == "" {
		return nil, fmt.Errorf("the RTL has no module named %q", top)
	}
	var files []string
	var visit func(string) error
	visit = func(module string) error {
		file := unvisited[module]
		if file == "" {
			return nil
		}
		delete(unvisited, module)
		source, err := fs.ReadFile(fsys, file)
		if err != nil {
			return err
		}
		for _, used := range moduleName.FindAll(commentOrString.ReplaceAll(source, []byte(" ")), -1) {
			if err := visit(string(used)); err != nil {
				return err
			}
		}
		files = append(files, file)
		return nil
	}
	for _, module := range []string{constants, top} {
		if err := visit(module); err != nil {
			return nil, err
		}
	}
	return files, nil
}

// modules maps each module to its file.
func modules(fsys fs.FS) (map[string]string, error) {
	files := map[string]string{}
	return files, fs.WalkDir(fsys, "rtl", func(file string, _ fs.DirEntry, err error) error {
		module, ok := strings.CutSuffix(path.Base(file), ".sv")
		if err != nil || !ok {
			return err
		}
		if other := files[module]; other != "" {
			return fmt.Errorf("%s and %s are named for the same module", other, file)
		}
		files[module] = file
		return nil
	})
}

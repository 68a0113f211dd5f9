// Package filelist gathers a design's sources, from the command line and from the
// .f files that simulators share. docs/cores.md describes the syntax.
package filelist

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/perigee-hdl/perigee/internal/base/text"
	"github.com/perigee-hdl/perigee/internal/base/textfile"
	"github.com/perigee-hdl/perigee/internal/hw/ghdl"
)

const (
	maxSize  = 16 << 20
	maxLists = 10000 // lists that each name the next twice would otherwise take for ever
)

// Sources is all that a compiler needs to find a design. Paths are absolute, or
// relative to the current folder.
type Sources struct {
	Files      []string // in the order of compilation
	Libraries  []string // files whose modules are used only if they are needed
	Folders    []string // searched for includes, and for modules by name
	Extensions []string // of the modules in Folders
	Defines    []string // NAME or NAME=VALUE
	Params     []string // NAME=VALUE
	Waivers    []string // Verilator's -Wno- options
	Top        string

	VHDL     []ghdl.File // the VHDL among Files, once for each library that a file is in
	Analysed []string    // folders of libraries that GHDL has analysed
	Standard string      // of VHDL

	work  string        // the library that VHDL files now go to
	open  []os.FileInfo // the lists being read
	lists int
	named []string // every list and file that was asked for, even if it was refused
}

// Add takes a source file, or a list if the name ends in .f.
func (s *Sources) Add(path string) error {
	if isList(path) {
		return s.read(path, filepath.Ext(path) == ".F")
	}
	return s.addFile(&s.Files, path)
}

func isList(path string) bool { return strings.EqualFold(filepath.Ext(path), ".f") }

func (s *Sources) addFile(to *[]string, path string) error {
	s.named = append(s.named, path)
	info, err := os.Stat(path)
	switch {
	case err != nil:
		return textfile.ReadError(path, err)
	case !info.Mode().IsRegular():
		return fmt.Errorf("%s is not a regular file", path)
	}
	// Lists that share a part each name it, and a module can be declared only once.
	isSame := func(other string) bool { return filepath.Base(other) == filepath.Base(path) && sameFile(other, info) }
	if ghdl.IsVHDL(path) {
		to = &s.Files // GHDL takes only what it needs of any file
		if !slices.ContainsFunc(s.VHDL, func(f ghdl.File) bool { return f.Library == s.work && isSame(f.Path) }) {
			s.VHDL = append(s.VHDL, ghdl.File{Path: path, Library: s.work})
		}
	}
	if !slices.ContainsFunc(*to, isSame) {
		*to = append(*to, path)
	}
	return nil
}

func sameFile(path string, info os.FileInfo) bool {
	other, err := os.Stat(path)
	return err == nil && os.SameFile(other, info)
}

// AddFolder takes a folder of includes or of modules.
func (s *Sources) AddFolder(path string) error {
	if info, err := os.Stat(path); err != nil {
		return textfile.ReadError(path, err)
	} else if !info.IsDir() {
		return fmt.Errorf("%s is not a folder", path)
	}
	s.Folders = append(s.Folders, path)
	return nil
}

var define = regexp.MustCompile(`^[A-Za-z_][\w$]*(=[^\x00\r\n]*)?$`)

// Define takes NAME or NAME=VALUE.
func (s *Sources) Define(definition string) error {
	if !define.MatchString(definition) {
		return fmt.Errorf("the define %s is not NAME or NAME=VALUE on one line", text.Quote(definition))
	}
	s.Defines = append(s.Defines, definition)
	return nil
}

// read takes a list. If it is local, its paths are relative to its own folder only.
func (s *Sources) read(path string, local bool) error {
	s.named = append(s.named, path)
	f, err := os.Open(path)
	if err != nil {
		return textfile.ReadError(path, err)
	}
	defer f.Close()
	info, err := f.Stat()
	if err != nil {
		return textfile.ReadError(path, err)
	}
	if slices.ContainsFunc(s.open, func(other os.FileInfo) bool { return os.SameFile(info, other) }) {
		return fmt.Errorf("%s includes itself", path)
	}
	s.lists++
	if s.lists > maxLists {
		return fmt.Errorf("%s is past the limit of %d lists", path, maxLists)
	}
	s.open = append(s.open, info)
	outerWork := s.work
	defer func() { s.open, s.work = s.open[:len(s.open)-1], outerWork }()

	content, err := io.ReadAll(io.LimitReader(textfile.NewReader(f), maxSize+1))
	if err != nil {
		return textfile.ReadError(path, err)
	}
	if len(content) > maxSize {
		return fmt.Errorf("%s is over the limit of %d MiB", path, maxSize>>20)
	}
	words, line, err := split(string(content))
	l := list{Sources: s, local: local, words: words}
	l.folder, _ = filepath.Split(path)
	for len(l.words) > 0 { // also after a fault, so that Reach knows the rest
		at := l.words[0].line
		optionErr := l.option()
		if err == nil {
			line, err = at, optionErr
		}
	}
	if err != nil {
		return fmt.Errorf("%s:%d: %w", path, line, err)
	}
	return nil
}

// list is a file list that is being read.
type list struct {
	*Sources
	folder string
	local  bool
	words  []word
}

// places returns where a path leads: from the current folder, as simulators take it,
// and from the list's. If there is nothing at either, it returns the latter.
func (l *list) places(written string) ([]string, error) {
	path, unset := expand(strings.ReplaceAll(written, `\`, "/"))
	switch {
	case unset != "":
		return nil, fmt.Errorf("the environment variable %s is not set", unset)
	case path == "":
		return nil, errors.New("a path is empty")
	case filepath.IsAbs(path) || l.folder == "":
		return []string{path}, nil
	}
	exists := func(p string) bool { _, err := os.Stat(p); return err == nil }
	beside := l.folder + path
	switch {
	case l.local || !exists(path):
		return []string{beside}, nil
	case exists(beside):
		return []string{path, beside}, nil
	}
	return []string{path}, nil
}

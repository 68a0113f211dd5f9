package filelist

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/perigee-hdl/perigee/internal/base/text"
	"github.com/perigee-hdl/perigee/internal/base/textfile"
	"github.com/perigee-hdl/perigee/internal/hw/ghdl"
)

var (
	libraryName  = regexp.MustCompile(`^[A-Za-z](_?[A-Za-z\d])*$`) // IEEE 1076-2008 15.4.2
	standardName = regexp.MustCompile(`^\d{2,4}c?$`)
)

// AddToLibrary takes NAME=PATH, which puts a VHDL file, a list's files or a folder's in
// the library of that name. Or it takes a folder of libraries that GHDL has analysed.
func (s *Sources) AddToLibrary(spec string) error {
	name, path, named := strings.Cut(spec, "=")
	if !named || isFolder(spec) {
		return s.addAnalysed(spec)
	}
	outerWork := s.work
	defer func() { s.work = outerWork }()
	if err := s.setWork(name); err != nil {
		return err
	}
	switch {
	case path == "":
		return fmt.Errorf("the library %s needs a VHDL file, a .f list or a folder after the =", name)
	case isFolder(path):
		return s.addVHDLFolder(path)
	case ghdl.IsVHDL(path), isList(path):
		return s.Add(path)
	}
	s.named = append(s.named, path)
	if _, err := os.Stat(path); err != nil {
		return textfile.ReadError(path, err)
	}
	return fmt.Errorf("the library %s cannot take %s, which is not a .vhd or .vhdl file, a .f list or a folder", name, path)
}

func isFolder(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.IsDir()
}

func (s *Sources) addAnalysed(folder string) error {
	if _, err := os.Stat(folder); err != nil {
		return textfile.ReadError(folder, err)
	}
	entries, _ := os.ReadDir(folder) // what cannot be listed holds no library
	// GHDL looks for a library's index in the folder, and in NAME/v08 and the like under it.
	mayBeLibrary := func(e os.DirEntry) bool {
		path := within(folder, e.Name())
		return filepath.Ext(path) == ".cf" || slices.ContainsFunc([]string{"/v87", "/v93", "/v08", "/v19"}, func(v string) bool { return isFolder(path + v) })
	}
	if !slices.ContainsFunc(entries, mayBeLibrary) {
		s.named = append(s.named, folder)
		return fmt.Errorf("%s is not a folder of libraries that GHDL has analysed; for sources, name their library, as in NAME=%[1]s", folder)
	}
	s.Analysed = append(s.Analysed, folder)
	return nil
}

// addVHDLFolder leaves the folders below, which often hold benches, or one version of an
// entity for each vendor.
func (s *Sources) addVHDLFolder(folder string) error {
	entries, err := os.ReadDir(folder)
	if err != nil {
		return textfile.ReadError(folder, err)
	}
	isOther := func(e os.DirEntry) bool { return !ghdl.IsVHDL(e.Name()) || strings.HasPrefix(e.Name(), ".") } // such as an editor's lock
	entries = slices.DeleteFunc(entries, isOther)
	if len(entries) == 0 {
		return fmt.Errorf("%s holds no .vhd or .vhdl file; the folders below it are not searched", folder)
	}
	for _, e := range entries {
		if err := s.Add(within(folder, e.Name())); err != nil {
			return err
		}
	}
	return nil
}

func (s *Sources) setWork(name string) error {
	if !libraryName.MatchString(name) {
		return fmt.Errorf("%s is not the name of a VHDL library", text.Quote(name))
	}
	s.work = strings.ToLower(name)
	if s.work == "work" {
		s.work = ""
	}
	return nil
}

func (s *Sources) setStandard(name string) error {
	if !standardName.MatchString(name) {
		return fmt.Errorf("%s is not a standard of VHDL, such as 93 or 08", text.Quote(name))
	}
	s.Standard = name
	return nil
}

package outfile

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
)

// maxLinks ends a loop of symbolic links where Linux does.
const maxLinks = 40

// File is something that a command reads or writes. A device, a pipe, a folder
// and the zero File clash with nothing.
type File struct {
	label  string
	path   string
	stream *os.File
}

// Named returns the file at path, which may be empty and need not exist. The
// role, such as "--contexts", tells the user where the path came from.
func Named(role, path string) File {
	return File{label: role + " " + path, path: path}
}

// Stream returns the file, if there is one, that a standard stream was
// redirected to or from.
func Stream(label string, stream any) File {
	f, _ := stream.(*os.File)
	return File{label: label, stream: f}
}

// Among reports whether f is one of the files, however the paths are spelled.
func (f File) Among(files []File) bool {
	return f.place().index(files) >= 0
}

// Check returns an error if an output is the same file as an input or as
// another output. A command calls it before it does any work, and leaves out an
// input that it may replace.
func Check(inputs, outputs []File) error {
	for i, output := range outputs {
		p := output.place()
		input, earlier := p.index(inputs), p.index(outputs[:i])
		switch {
		case input >= 0 && p.exists():
			return fmt.Errorf("%s is an input (%s), so it cannot be written", output.label, inputs[input].label)
		case earlier >= 0:
			return fmt.Errorf("one file is named for two outputs: %s and %s", outputs[earlier].label, output.label)
		}
	}
	return nil
}

// place is where a File is, or will be. The zero place equals no other.
type place struct {
	// found is the regular file itself. For an absent file it is the last folder
	// on the path that exists, and below is the rest of the path.
	found fs.FileInfo
	below string
}

func (p place) exists() bool { return p.below == "" }

func (p place) index(files []File) int {
	return slices.IndexFunc(files, func(f File) bool {
		other := f.place()
		return p.below == other.below && os.SameFile(p.found, other.found)
	})
}

func (f File) place() place {
	info, err := os.Stat(f.path)
	if f.stream != nil {
		info, err = f.stream.Stat()
	}
	switch {
	case err == nil && info.Mode().IsRegular():
		return place{found: info}
	case err == nil || f.path == "":
		return place{}
	}
	return absentPlace(lastTarget(f.path))
}

// lastTarget follows symbolic links to a file that is not there. They will lead
// to it once another output has made it.
func lastTarget(path string) string {
	for range maxLinks {
		target, err := os.Readlink(path)
		if err != nil {
			break
		}
		if !filepath.IsAbs(target) {
			folder, _ := filepath.Split(path)
			target = folder + target
		}
		path = target
	}
	return path
}

// absentPlace does not clean the part of the path that exists, since "link/.." is
// not the folder that holds the link.
func absentPlace(path string) place {
	below := ""
	for {
		folder, name := filepath.Split(path)
		below = filepath.Join(name, below)
		info, err := os.Stat(folder + ".")
		if err == nil || folder == "" {
			return place{found: info, below: below}
		}
		path = folder[:len(folder)-1]
	}
}

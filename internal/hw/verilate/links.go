package verilate

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

// Links are files and folders on disk, which a build reaches through symbolic
// links with plain names. Verilator cuts a path at a space, expands a dollar sign
// in it, and takes one that starts with a dash for an option.
type Links []string

func linkName(i int) string { return fmt.Sprintf("linked-%d-", i) }

// Folder returns the name by which a build knows a folder.
func (l *Links) Folder(path string) string {
	i := slices.Index(*l, path)
	if i < 0 {
		i, *l = len(*l), append(*l, path)
	}
	return linkName(i)
}

var plainName = regexp.MustCompile(`^[\w.-]+$`)

// File returns the name by which a build knows a file. It keeps the extension,
// which chooses the language.
func (l *Links) File(path string) string {
	dir, base := filepath.Split(path)
	if plainName.MatchString(base) {
		return l.Folder(dir) + "/" + base
	}
	return l.Folder(path) + extension(path)
}

func extension(path string) string {
	if ext := filepath.Ext(path); plainName.MatchString(ext) {
		return ext
	}
	return ""
}

func (l Links) make(dir string) error {
	here, err := os.Getwd()
	if err != nil && len(l) > 0 {
		return err
	}
	for i, path := range l {
		if !filepath.IsAbs(path) {
			path = here + string(filepath.Separator) + path // Join would misread .. after a link
		}
		for _, name := range slices.Compact([]string{linkName(i), linkName(i) + extension(path)}) {
			if err := os.Symlink(path, filepath.Join(dir, name)); err != nil {
				return err
			}
		}
	}
	return nil
}

// Restore puts the paths back in a message.
func (l Links) Restore(message string) string {
	var pairs []string
	for i, path := range l {
		folder := path
		if path != "" && !strings.HasSuffix(path, "/") {
			folder += "/"
		}
		pairs = append(pairs, linkName(i)+"/", folder, linkName(i)+extension(path), path)
	}
	return strings.NewReplacer(pairs...).Replace(message)
}

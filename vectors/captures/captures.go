// Package captures embeds the recorded captures that README.md describes.
package captures

import (
	"embed"
	"io/fs"
)

// FS holds the captures, each under its base name.
//
//go:embed *.pcap *.pcapng
var FS embed.FS

// Names returns the names of the files in FS, sorted.
func Names() []string {
	names, _ := fs.Glob(FS, "*") // the only error is a malformed pattern
	return names
}

package capture

import (
	"fmt"
	"io"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

// Format is a format of capture file.
type Format uint8

// The formats.
const (
	AnyFormat Format = iota // the name does not say
	Pcap
	Pcapng
)

// Output is what the name of a file to be written asks for.
type Output struct {
	Format  Format
	name    string
	packing *packing
}

// ParseOutput reads a name's extensions: .pcap, .cap, .pcapng or none, and then
// perhaps that of a packing. It refuses one that names another kind of file.
func ParseOutput(name string) (Output, error) {
	o, base := Output{name: name}, strings.ToLower(name)
	for i, p := range packings {
		if p.pack != nil && filepath.Ext(base) == p.extension {
			o.packing, base = &packings[i], strings.TrimSuffix(base, p.extension)
			break
		}
	}
	switch extension := filepath.Ext(base); extension {
	case ".pcap", ".cap":
		o.Format = Pcap
	case ".pcapng":
		o.Format = Pcapng
	default:
		hidden := extension == filepath.Base(base)
		if !hidden && namesFormat(extension) {
			return Output{}, fmt.Errorf("%s: the extension %s is not one that is written; use .pcap or .pcapng, and then .gz, .zst or .lz4 if wanted",
				name, extension)
		}
	}
	return o, nil
}

var (
	// likeExtension leaves out dates, addresses, counts, and the ten random letters of mktemp.
	likeExtension = regexp.MustCompile(`^\.[0-9]?[a-z][a-z0-9]{0,7}$`)
	// neutral names a capture of any format, or one of those that tcpdump -C numbers.
	neutral = regexp.MustCompile(`^\.(tmp|dmp|dump|(cap|pcap|pcapng)[0-9]+)$`)
)

// namesFormat reports whether the end of a name promises some kind of file.
func namesFormat(extension string) bool {
	return likeExtension.MatchString(extension) && !neutral.MatchString(extension)
}

// NamesPacking reports whether a name's extension is that of a packing, written or not.
func NamesPacking(name string) bool {
	return slices.ContainsFunc(packings, func(p packing) bool { return strings.EqualFold(filepath.Ext(name), p.extension) })
}

// Pack returns a writer that packs as the name asks, if it does. Closing it
// completes the file, and does not close w.
func (o Output) Pack(w io.Writer) (io.WriteCloser, error) {
	if o.packing == nil {
		return unpacked{w}, nil
	}
	return o.packing.pack(w)
}

type unpacked struct{ io.Writer }

func (unpacked) Close() error { return nil }

package filelist

import (
	"fmt"
	"regexp"
	"strings"

	"github.com/perigee-hdl/perigee/internal/base/text"
)

var (
	// harmless options choose a dialect, a time scale or lint, which the harness settles.
	harmless  = regexp.MustCompile(`^(--?sv|-sverilog|\+v2k|-full64|-Wall|\+librescan|\+notimingchecks|-timescale=\S+|-fsynopsys|-frelaxed|--ieee=synopsys)$`)
	waiver    = regexp.MustCompile(`^-Wno-\w+$`)
	extension = regexp.MustCompile(`^\.?\w+$`)
)

// option takes the next word, and its value if it has one.
func (l *list) option() error {
	w := l.words[0]
	l.words = l.words[1:]
	s := w.String()
	if take := l.withValue(s); take != nil {
		if len(l.words) == 0 {
			return fmt.Errorf("%s needs a value", s)
		}
		value := l.words[0].String()
		l.words = l.words[1:]
		return take(value)
	}
	if len(w.parts) > 2 && w.parts[0] == "" {
		if take := l.withPluses(w.parts[1]); take != nil {
			for _, part := range w.parts[2:] {
				if part == "" {
					continue
				}
				if err := take(part); err != nil {
					return err
				}
			}
			return nil
		}
	}
	switch {
	case harmless.MatchString(s):
	case waiver.MatchString(s):
		l.Waivers = append(l.Waivers, s)
	case strings.HasPrefix(s, "-I"):
		return l.folders(s[2:])
	case strings.HasPrefix(s, "-D"):
		return l.define(s[2:])
	case strings.HasPrefix(s, "-G"):
		l.Params = append(l.Params, s[2:])
	case strings.HasPrefix(s, "--work="):
		return l.setWork(strings.TrimPrefix(s, "--work="))
	case strings.HasPrefix(s, "--std="):
		return l.setStandard(strings.TrimPrefix(s, "--std="))
	case strings.HasPrefix(s, "-"), strings.HasPrefix(s, "+"):
		return fmt.Errorf("unknown option %s; a list may hold files, "+
			"-f, -F, -v, -y, -I, -D, -G, -Wno-, --top-module, --work, --std, +incdir+, +define+ and +libext+", text.Quote(s))
	default:
		return l.file(l.Add)(s)
	}
	return nil
}

func (l *list) withValue(option string) func(string) error {
	switch option {
	case "-f", "-F":
		return l.file(func(path string) error { return l.read(path, option == "-F") })
	case "-v":
		return l.file(func(path string) error { return l.addFile(&l.Libraries, path) })
	case "-y", "-incdir", "-I":
		return l.folders
	case "-define", "-D":
		return l.define
	case "-top", "--top", "--top-module":
		return func(name string) error {
			l.Top = name
			return nil
		}
	case "-work", "--work":
		return l.setWork
	case "--std":
		return l.setStandard
	case "-timescale", "--timescale":
		return func(string) error { return nil }
	}
	return nil
}

func (l *list) withPluses(option string) func(string) error {
	switch option {
	case "incdir":
		return l.folders
	case "define":
		return l.define
	case "libext":
		return func(ext string) error {
			if !extension.MatchString(ext) {
				return fmt.Errorf("%s is not an extension", text.Quote(ext))
			}
			l.Extensions = append(l.Extensions, ext)
			return nil
		}
	}
	return nil
}

// file returns take for a path as the list writes it.
func (l *list) file(take func(string) error) func(string) error {
	return func(written string) error {
		places, err := l.places(written)
		if err != nil {
			return err
		}
		return take(places[0])
	}
}

func (l *list) folders(written string) error {
	places, err := l.places(written)
	for i := 0; err == nil && i < len(places); i++ {
		err = l.AddFolder(places[i])
	}
	return err
}

// define leaves a variable that is not set, since it may be a function such as $clog2.
func (l *list) define(definition string) error {
	definition, _ = expand(definition)
	return l.Define(definition)
}

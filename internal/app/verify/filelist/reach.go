package filelist

import (
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"text/scanner"
)

// Reach returns the files that compiling and running the design may read: the
// lists, the sources, the files in the folders of Top and of the modules that they
// name, and what their strings name, as for `include and $readmemh. It errs towards
// too many. It needs no compiler, so it also serves a design that does not compile,
// or whose lists Add has refused.
func (s *Sources) Reach() []string {
	r := reach{folders: append(slices.Clone(s.Folders), "."), modules: map[string][]string{}, seen: map[string]bool{}}
	r.listModules(append([]string{"v", "sv"}, s.Extensions...))
	for _, path := range s.named {
		r.add(path)
	}
	for _, setting := range slices.Concat(s.Defines, s.Params, []string{s.Top}) {
		r.scan(".", strings.NewReader(setting))
	}
	for i := 0; i < len(r.files); i++ { // the scans add to the list
		r.scanFile(r.files[i])
	}
	return r.files
}

type reach struct {
	folders []string
	modules map[string][]string // the files in which a module of that name is looked for
	seen    map[string]bool     // by real path, since a folder may link to itself
	files   []string
}

func (r *reach) listModules(extensions []string) {
	for _, folder := range r.folders {
		entries, _ := os.ReadDir(folder) // a folder that cannot be listed offers no module
		for _, entry := range entries {
			for _, ext := range extensions {
				module, matches := strings.CutSuffix(entry.Name(), "."+strings.TrimPrefix(ext, "."))
				if matches {
					r.modules[module] = append(r.modules[module], within(folder, entry.Name()))
				}
			}
		}
	}
}

func (r *reach) add(path string) {
	info, err := os.Stat(path)
	if err != nil || !info.Mode().IsRegular() {
		return
	}
	resolved, err := filepath.EvalSymlinks(path)
	if err != nil || r.seen[resolved] {
		return
	}
	r.seen[resolved] = true
	r.files = append(r.files, path)
}

func (r *reach) scanFile(path string) {
	f, err := os.Open(path)
	if err != nil {
		return // the compiler says why
	}
	defer f.Close()
	folder, _ := filepath.Split(path)
	r.scan(folder, io.LimitReader(f, maxSize))
}

// scan adds the files that a source in the folder names. Verilog's comments and
// strings are close enough to Go's for that.
func (r *reach) scan(folder string, source io.Reader) {
	var words scanner.Scanner
	words.Init(source)
	words.Mode = scanner.ScanIdents | scanner.ScanStrings | scanner.ScanComments | scanner.SkipComments
	words.Error = func(*scanner.Scanner, string) {}
	previous := ""
	for kind := words.Scan(); kind != scanner.EOF; kind = words.Scan() {
		word := words.TokenText()
		switch {
		case kind == scanner.Ident:
			for _, path := range r.modules[word] {
				r.add(path)
			}
			delete(r.modules, word)
		case kind == scanner.String && (previous == "include" || strings.ContainsAny(word, "./")): // and not a message, such as "log"
			r.addNamed(folder, strings.Trim(word, `"`))
		}
		previous = word
	}
}

func (r *reach) addNamed(beside, name string) {
	if strings.HasPrefix(name, "/dev/") || strings.HasPrefix(name, "/proc/") {
		return // /dev/stdout would lead to this program's own output
	}
	r.add(within(beside, name))
	for _, folder := range r.folders {
		r.add(within(folder, name))
	}
}

// within is filepath.Join without the cleaning, which would misread .. after a link.
func within(folder, name string) string {
	if folder == "" || folder == "." || filepath.IsAbs(name) {
		return name
	}
	return strings.TrimSuffix(folder, "/") + "/" + name
}

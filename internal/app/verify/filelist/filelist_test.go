package filelist

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"
)

// inTree makes the current folder one that holds the files.
func inTree(t *testing.T, files map[string]string) {
	t.Helper()
	t.Chdir(t.TempDir())
	for path, content := range files {
		require.NoError(t, os.MkdirAll(filepath.Dir(path), 0o777))
		require.NoError(t, os.WriteFile(path, []byte(content), 0o666))
	}
}

func TestListGivesEverythingInOrder(t *testing.T) {
	t.Setenv("VENDOR", "third party")
	inTree(t, map[string]string{
		"ip/top.f": "\xef\xbb\xbf// a comment\r\n+incdir+inc+\"c++\" # another\r\n+define+A+B=8'hff+C=$clog2(4) -DS=\\\"x\\\"\n" +
			"/* two\nlines */ a.v -F sub/sub.f -v ${VENDOR}/cells.v -y $(VENDOR) +libext+.vl\n\"b c.v\" sub\\d.v -sv -Wno-WIDTH --top core -GN=1",
		"ip/sub/sub.f": "a.v d.v",
		"a.v":          "", "ip/a.v": "", "ip/b c.v": "", "ip/sub/a.v": "", "ip/sub/d.v": "",
		"ip/inc/x.vh": "", "ip/c++/x.vh": "", "third party/cells.v": "",
	})
	var s Sources
	require.NoError(t, s.Add("ip/top.f"))
	assert.Equal(t, Sources{
		Files: []string{"a.v", "ip/sub/a.v", "ip/sub/d.v", "ip/b c.v"}, Libraries: []string{"third party/cells.v"},
		Folders: []string{"ip/inc", "ip/c++", "third party"}, Extensions: []string{".vl"},
		Defines: []string{"A", "B=8'hff", "C=$clog2(4)", `S="x"`}, Params: []string{"N=1"}, Waivers: []string{"-Wno-WIDTH"}, Top: "core",
		open: s.open, lists: 2, named: s.named,
	}, s)
}

func TestBadListIsRefusedWithItsLine(t *testing.T) {
	for content, says := range map[string]string{
		"absent.v":            "cannot read absent.v",
		"-f list.f":           "list.f includes itself",
		"$PERIGEE_UNSET/a.v":  "the environment variable PERIGEE_UNSET is not set",
		"--exe":               `unknown option "--exe"`,
		"--work=a-b":          `"a-b" is not the name of a VHDL library`,
		"--std=new":           `"new" is not a standard of VHDL`,
		"-y":                  "-y needs a value",
		"-y list.f":           "list.f is not a folder",
		"+define+1x":          `the define "1x"`,
		`"a.v`:                "a quote is not closed",
		"/* a.v":              "the comment has no closing",
		"caf\xe9.v":           "octet 0xe9 is not text",
		"+libext+.v+/../x.sv": `"/../x.sv" is not an extension`,
	} {
		inTree(t, map[string]string{"list.f": "/*\n*/\n" + content})
		assert.ErrorContains(t, new(Sources).Add("list.f"), "list.f:3: "+says)
	}
}

func TestQuotedWordsComeBackAmongAnyComments(t *testing.T) {
	word := rapid.StringMatching(`[a-z /*#+$'"é-]{0,8}`)
	gap := rapid.SampledFrom([]string{" ", "\t", "\n", " // \"\n", " # /*\n", " /* \n\" */", " \\\n"})
	for seed := range 500 {
		want := rapid.SliceOfN(word, 1, 6).Example(seed)
		list := ""
		for i, w := range want {
			list += `"` + strings.ReplaceAll(w, `"`, `\"`) + `"` + gap.Example(8*seed+i)
		}
		words, _, err := split(list)
		require.NoError(t, err, list)
		var got []string
		for _, w := range words {
			got = append(got, w.String())
		}
		require.Equal(t, want, got, list)
	}
}

func FuzzSplit(f *testing.F) {
	f.Add("+incdir+a+\"b c\" // d\n/* e */ -f g\\ h.f")
	f.Fuzz(func(t *testing.T, list string) {
		lines := 1 + strings.Count(list, "\n")
		words, line, err := split(list)
		if err != nil {
			require.True(t, line >= 1 && line <= lines, line)
		}
		for _, w := range words {
			require.LessOrEqual(t, w.line, lines)
			require.NotContains(t, w.String(), "\n")
		}
	})
}

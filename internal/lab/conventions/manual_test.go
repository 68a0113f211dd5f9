package conventions

import (
	"io/fs"
	"path"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

var (
	fencedCode  = regexp.MustCompile("(?ms)^```.*?^```")
	heading     = regexp.MustCompile(`(?m)^#+ (.*)$`)
	punctuation = regexp.MustCompile(`[^\w\- ]`)
	localLink   = regexp.MustCompile(`\]\(([^):#]*)(?:#([^)]*))?\)`)
	treePath    = regexp.MustCompile(`(?:[\s\x60]|\s\./)((?:cmd|driver|hdl|internal|model|scripts|vectors)/[\w./-]*\w)`)
	citedPage   = regexp.MustCompile(`\bdocs/[\w-]+\.md`)
	testName    = regexp.MustCompile("`(Test[A-Z]\\w+)`")
)

// anchors returns a page's headings as links spell them.
func anchors(page string) (all []string) {
	for _, m := range heading.FindAllStringSubmatch(fencedCode.ReplaceAllString(page, ""), -1) {
		words := punctuation.ReplaceAllString(strings.ToLower(m[1]), "")
		all = append(all, strings.ReplaceAll(words, " ", "-"))
	}
	return all
}

func exists(name string) bool {
	_, err := fs.Stat(tree, name)
	return err == nil
}

func TestEveryLinkLeadsSomewhere(t *testing.T) {
	pages := sources(t, ".md")
	for name, page := range pages {
		for _, m := range localLink.FindAllStringSubmatch(fencedCode.ReplaceAllString(page, ""), -1) {
			link, target, anchor := m[0], name, m[2]
			if m[1] != "" {
				target = path.Join(path.Dir(name), m[1])
			}
			assert.True(t, exists(target), "%s: %s", name, link)
			if anchor != "" {
				assert.Contains(t, anchors(pages[target]), anchor, "%s: %s", name, link)
			}
		}
	}
}

func TestEveryPathAndTestInTheManualExists(t *testing.T) {
	var code strings.Builder
	for _, text := range sources(t, ".go") {
		code.WriteString(text)
	}
	for name, page := range sources(t, ".md") {
		// The map of the tree has paths that are relative to the line above.
		page = regexp.MustCompile("(?ms)^```text.*?^```").ReplaceAllString(page, "")
		for _, m := range treePath.FindAllStringSubmatch(page, -1) {
			isPattern := strings.Contains(m[1], "NAME") || strings.Contains(m[1], "MODULE") || strings.Contains(m[1], "BLOCK")
			assert.True(t, isPattern || exists(m[1]), "%s: %s", name, m[1])
		}
		for _, m := range testName.FindAllStringSubmatch(page, -1) {
			assert.True(t, strings.Contains(code.String(), "func "+m[1]+"("), "%s: %s", name, m[1])
		}
	}
}

func TestEveryPageThatTheCodeCitesExists(t *testing.T) {
	for name, text := range sources(t, ".go", ".sv", ".svh", ".py", ".h", ".cpp", ".yaml", ".toml", ".nft", ".service") {
		for _, page := range citedPage.FindAllString(text, -1) {
			assert.True(t, exists(page), "%s: %s", name, page)
		}
	}
}

func TestTheREADMEListsEveryPage(t *testing.T) {
	pages, err := fs.Glob(tree, "docs/*.md")
	require.NoError(t, err)
	require.NotEmpty(t, pages)
	readme := sources(t, ".md")["README.md"]
	for _, page := range pages {
		assert.True(t, strings.Contains(readme, "| ["+path.Base(page)+"]("+page+") |"), page)
	}
}

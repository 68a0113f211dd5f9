package gateway

import (
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func matches(pattern, text string) (found []string) {
	for _, m := range regexp.MustCompile(pattern).FindAllStringSubmatch(text, -1) {
		found = append(found, m[1])
	}
	slices.Sort(found)
	return found
}

func TestTheManualListsEveryMetricAndNoOther(t *testing.T) {
	manual, err := os.ReadFile("../../../docs/gateway.md")
	require.NoError(t, err)
	_, section, _ := strings.Cut(string(manual), "\n## Metrics\n")
	section, _, _ = strings.Cut(section, "\n#")
	listed := map[string][]string{}
	for _, row := range matches("(?m)^\\| (`.*)", section) {
		cells := strings.Split(row, "|")
		for _, name := range matches("`(\\w+)`", cells[0]) {
			listed[name] = matches("`(\\w+)`", cells[1])
		}
	}
	require.NotEmpty(t, listed)

	page := string(newPair(t).start().near.scrape())
	served := map[string][]string{}
	for _, series := range matches(`(?m)^perigee_(\S+)`, page) {
		name, labels, _ := strings.Cut(series, "{")
		served[name] = matches(`(\w+)=`, labels)
	}
	assert.Equal(t, listed, served)
	assert.Contains(t, page, "\ngo_goroutines ")
	assert.Contains(t, page, "\nprocess_open_fds ")
}

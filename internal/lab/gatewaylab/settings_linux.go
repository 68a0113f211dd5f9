package gatewaylab

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/goccy/go-yaml"
)

// Settings are changes to a site's example configuration, by key, such as "limits.drain". A key
// that starts with "link." belongs to the site's one peer.
type Settings map[string]any

func (s *Site) configuration(changes []Settings) ([]byte, error) {
	example, err := os.ReadFile(filepath.Join(s.files.Examples, s.Name+".yaml"))
	if err != nil || len(changes) == 0 {
		return example, err
	}
	var root map[string]any
	if err := yaml.Unmarshal(example, &root); err != nil {
		return nil, fmt.Errorf("%s.yaml: %w", s.Name, err)
	}
	peer := "peers.hub."
	if s.mirror {
		peer = "peers.remote."
	}
	for _, settings := range changes {
		for key, value := range settings {
			if strings.HasPrefix(key, "link.") {
				key = peer + key
			}
			set(root, key, value)
		}
	}
	return yaml.Marshal(root)
}

func set(node map[string]any, key string, value any) {
	first, rest, nested := strings.Cut(key, ".")
	if !nested {
		node[key] = value
		return
	}
	child, ok := node[first].(map[string]any)
	if !ok {
		child = map[string]any{}
		node[first] = child
	}
	set(child, rest, value)
}

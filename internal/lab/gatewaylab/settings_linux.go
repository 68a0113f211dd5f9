package gatewaylab

import (
	"cmp"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/goccy/go-yaml"
)

// Settings are changes to a site's example configuration, by key, such as "limits.drain". A key
// such as "peer.bypass", "link" or "link.rate" belongs to the site's one peer. A value of nil
// deletes its key. A mapping is changed before the keys within it.
type Settings map[string]any

func (s *Site) configuration(changes []Settings) ([]byte, error) {
	example, err := os.ReadFile(filepath.Join(s.files.Examples, cmp.Or(s.Example, s.Name+".yaml")))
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
		for _, key := range slices.Sorted(maps.Keys(settings)) {
			value := settings[key]
			if key == "link" || strings.HasPrefix(key, "link.") {
				key = "peer." + key
			}
			if rest, isPeers := strings.CutPrefix(key, "peer."); isPeers {
				key = peer + rest
			}
			set(root, key, value)
		}
	}
	return yaml.Marshal(root)
}

func set(node map[string]any, key string, value any) {
	first, rest, nested := strings.Cut(key, ".")
	switch {
	case nested:
		// The mapping may be a caller's, which other sites and runs share.
		child := map[string]any{}
		maps.Copy(child, mapping(node[first]))
		set(child, rest, value)
		node[first] = child
	case value == nil:
		delete(node, key)
	default:
		node[key] = value
	}
}

// mapping returns nil if the value is not one.
func mapping(value any) map[string]any {
	switch value := value.(type) {
	case Settings:
		return value
	case map[string]any:
		return value
	}
	return nil
}

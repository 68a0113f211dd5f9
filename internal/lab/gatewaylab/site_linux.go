package gatewaylab

import (
	"os"
	"path/filepath"
	"strings"

	"github.com/perigee-hdl/perigee/internal/lab/netlab"
)

// toHub turns the remote site's routes and rules into the hub's.
var toHub = strings.NewReplacer(
	"10.99.0.1", "10.99.0.2", "10.99.0.2", "10.99.0.1", "10.2.0.0/16", "10.1.0.0/16", "192.0.2.2", "192.0.2.1",
	"2001:db8:99::1", "2001:db8:99::2", "2001:db8:99::2", "2001:db8:99::1", "2001:db8:2::/64", "2001:db8:1::/64",
	"2001:db8:ff::2", "2001:db8:ff::1",
)

// Site is the host at one end of the link.
type Site struct {
	*netlab.Host
	Name    string
	Gateway *Gateway // nil until it is started

	// Example is the configuration that Start changes, within the examples. If empty, it is the
	// one that has the site's name.
	Example string

	files  Files
	mirror bool
}

// Apply runs one of the examples' shell scripts or nftables files. At the hub, one that is
// not named for the hub has the remote site's addresses changed.
func (s *Site) Apply(example string) error {
	content, err := os.ReadFile(filepath.Join(s.files.Examples, example))
	if err != nil {
		return err
	}
	text := string(content)
	if s.mirror && !strings.HasPrefix(filepath.Base(example), s.Name) {
		text = toHub.Replace(text)
	}
	if filepath.Ext(example) == ".nft" {
		_, err = s.Run(text, "nft", "-f", "-")
	} else {
		_, err = s.Run(text, "sh")
	}
	return err
}

func (s *Site) stop() error {
	if s.Gateway != nil {
		return s.Gateway.discard()
	}
	return nil
}

// Package offload opens a device for a protocol engine.
package offload

import (
	"context"
	"errors"
	"fmt"
	"net/url"
	"strings"

	"github.com/perigee-hdl/perigee/driver"
	"github.com/perigee-hdl/perigee/model/block"
)

// Open opens the device, and checks that it has the blocks. Only the opening heeds ctx:
// an engine that is interrupted still needs its blocks to tell its peer.
func Open(ctx context.Context, uri string, blocks ...*block.Block) (*driver.Device, error) {
	d, err := driver.Open(ctx, narrow(uri, blocks))
	if err != nil {
		return nil, err
	}
	for _, b := range blocks {
		if !d.Info().Has(b) {
			return nil, errors.Join(fmt.Errorf("the device lacks the block %s", b.Name), d.Close())
		}
	}
	return d, nil
}

// narrow gives a simulated card only these blocks, unless the URI names its own, since
// idle blocks take time to compile and to simulate.
func narrow(uri string, blocks []*block.Block) string {
	name, query, _ := strings.Cut(uri, "?")
	options, err := url.ParseQuery(query)
	if err != nil || options.Has("blocks") || len(blocks) == 0 || !strings.EqualFold(strings.TrimSuffix(name, ":"), "sim") {
		return uri
	}
	names := make([]string, len(blocks))
	for i, b := range blocks {
		names[i] = b.Name
	}
	return strings.TrimSuffix("sim:?blocks="+strings.Join(names, ",")+"&"+query, "&")
}

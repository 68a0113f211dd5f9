package model

import (
	"errors"
	"fmt"
	"net/url"
	"strings"

	"github.com/perigee-hdl/perigee/internal/text"
	"github.com/perigee-hdl/perigee/model/block"
)

type options struct {
	blocks []*block.Block
	params block.Params
}

func parseOptions(u *url.URL) (options, error) {
	o := options{block.All(), block.DefaultParams()}
	if u.Opaque+u.Host+u.Path != "" || u.User != nil {
		return o, errors.New("model takes only options, as in model:?blocks=snack,checksum&contexts=4")
	}
	seen := map[string]bool{}
	for _, option := range strings.FieldsFunc(u.RawQuery, func(r rune) bool { return r == '&' }) {
		name, value, _ := strings.Cut(option, "=")
		if seen[name] {
			return o, fmt.Errorf("the option %s is given more than once", name)
		}
		seen[name] = true
		if err := o.set(name, value); err != nil {
			return o, fmt.Errorf("the option %s: %w", text.Quote(name), err)
		}
	}
	return o, o.params.Check()
}

func (o *options) set(name, escaped string) error {
	value, err := url.QueryUnescape(escaped)
	if err != nil {
		return err
	}
	if limit := map[string]*int{"contexts": &o.params.Contexts, "ranges": &o.params.Ranges}[name]; limit != nil {
		n, err := text.Uint(value, 31)
		*limit = int(n)
		return err
	}
	if name != "blocks" {
		return errors.New("unknown; there are blocks, contexts and ranges")
	}
	names := strings.Split(value, ",")
	o.blocks = make([]*block.Block, len(names))
	for i := range names {
		if o.blocks[i], err = block.Find(names[i]); err != nil {
			break
		}
	}
	return err
}

package model

import (
	"errors"
	"net/url"

	"github.com/perigee-hdl/perigee/driver/internal/option"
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
	if err := option.Card(&o.blocks, &o.params).Read(u); err != nil {
		return o, err
	}
	return o, o.params.Check()
}

package sim

import (
	"errors"
	"net/url"

	"github.com/perigee-hdl/perigee/driver/internal/option"
	"github.com/perigee-hdl/perigee/internal/hw/pciesim"
	"github.com/perigee-hdl/perigee/model/block"
)

func parse(u *url.URL) (pciesim.Config, error) {
	c := pciesim.Config{Blocks: block.All(), Params: block.DefaultParams(), Seed: 1}
	hasPath := u.Opaque != "" || u.Scheme != "" && u.Path != "" // without a scheme, the path is "sim"
	hasAuthority := u.Host != "" || u.User != nil
	if hasPath || hasAuthority || u.Fragment != "" {
		return c, errors.New("sim takes only options, as in sim:?blocks=snack,checksum&contexts=4")
	}
	options := option.Card(&c.Blocks, &c.Params)
	options["latency"] = option.Number(&c.Timing.Latency, 16)
	options["jitter"] = option.Number(&c.Timing.Jitter, 16)
	options["stalls"] = option.Number(&c.Timing.Stalls, 8)
	options["reads"] = option.Number(&c.Timing.MaxReads, 8)
	options["seed"] = option.Number(&c.Seed, 64)
	if err := options.Read(u); err != nil {
		return c, err
	}
	return c, c.Params.Check()
}

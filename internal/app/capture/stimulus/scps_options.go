package stimulus

import (
	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/status"
)

func optionsToParse(f frame, send sender) {
	p := f.plain
	if p.Transport() == status.OK && p.Protocol() == ip.TCP {
		send("segment", block.Request{Op: block.OpParse, Data: p.Payload()})
	}
}

package block

import (
	"errors"

	"github.com/perigee-hdl/perigee/model/ipep"
	"github.com/perigee-hdl/perigee/model/status"
)

func startOptions(Params) process {
	var o ipep.Options
	return func(dst []byte, r Request) ([]byte, status.Status) {
		s := status.OK
		if err := o.Parse(r.Data); err != nil {
			var failed status.Status
			errors.As(err, &failed)
			s = failed
		}
		return o.Record().Append(dst), s
	}
}

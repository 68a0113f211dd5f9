package block

import (
	"github.com/perigee-hdl/perigee/model/status"
	"github.com/perigee-hdl/perigee/model/tcons"
)

func frame(dst []byte, r Request) ([]byte, status.Status) { return tcons.Frame(dst, r.Data) }

func checkOrForward(dst []byte, r Request) ([]byte, status.Status) {
	if r.Op == OpForward {
		return tcons.Forward(dst, r.Data)
	}
	return dst, tcons.Check(r.Data)
}

package tconssim

import (
	"fmt"

	"github.com/perigee-hdl/perigee/internal/app/linksim"
	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/status"
)

const (
	maxRecording = 256 << 20
	vectorCost   = 160 // octets that a vector takes besides its data
)

// LimitRecording returns r as a device that fails before r has kept too much in memory.
func LimitRecording(r *linksim.Recorder) block.Device { return &limited{r, maxRecording} }

type limited struct {
	block.Device
	left int
}

func (l *limited) Process(b *block.Block, dst []byte, r block.Request) ([]byte, status.Status, error) {
	l.left -= vectorCost + 2*len(r.Data)
	if l.left < 0 {
		return dst, 0, fmt.Errorf("the traffic is past the limit of %d MiB for saved vectors", maxRecording>>20)
	}
	return l.Device.Process(b, dst, r)
}

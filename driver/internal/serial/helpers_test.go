package serial

import (
	"context"
	"math/rand/v2"

	"github.com/perigee-hdl/perigee/driver/internal/transport"
	"github.com/perigee-hdl/perigee/model/status"
)

type answer struct {
	status status.Status
	data   string
}

func seeded(seed uint64) *rand.Rand { return rand.New(rand.NewPCG(seed, 0)) }

func randomOctets(r *rand.Rand, n int) []byte {
	b := make([]byte, n)
	for i := range b {
		b[i] = byte(r.Uint32())
	}
	return b
}

// source gives requests from one buffer, as a caller may.
func source(requests []transport.Request) func() (transport.Request, bool) {
	var buffer []byte
	return func() (r transport.Request, ok bool) {
		clear(buffer)
		if len(requests) == 0 {
			return r, false
		}
		r, requests = requests[0], requests[1:]
		buffer = append(buffer[:0], r.Data...)
		r.Data = buffer
		return r, true
	}
}

func exchange(ctx context.Context, t transport.Transport, requests ...transport.Request) (answers []answer, err error) {
	err = t.Exchange(ctx, source(requests), func(s status.Status, data []byte) {
		answers = append(answers, answer{s, string(data)})
	})
	return answers, err
}

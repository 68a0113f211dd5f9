package predict

import (
	"fmt"

	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/status"
)

// Handles holds predictors under numbers that are never reused, so that a stale
// one is an error and not another bench's model. The zero value is empty. It is
// not safe for concurrent use.
type Handles struct {
	open map[int]*Predictor
	last int
}

// Open makes a predictor, and returns its handle, which is positive.
func (h *Handles) Open(name string, p block.Params) (int, error) {
	b, err := block.Find(name)
	if err != nil {
		return 0, err
	}
	model, err := b.New(p)
	if err != nil {
		return 0, err
	}
	if h.open == nil {
		h.open = map[int]*Predictor{}
	}
	h.last++
	h.open[h.last] = &Predictor{model: model}
	return h.last, nil
}

// Find returns an open predictor.
func (h *Handles) Find(handle int) (*Predictor, error) {
	if p := h.open[handle]; p != nil {
		return p, nil
	}
	return nil, fmt.Errorf("no predictor is open with the handle %d", handle)
}

// Close forgets a predictor.
func (h *Handles) Close(handle int) { delete(h.open, handle) }

// Predictor is a model that takes its request an octet at a time.
type Predictor struct {
	model             *block.Model
	request, response []byte
}

// Put adds an octet to the request.
func (p *Predictor) Put(octet byte) {
	if len(p.request) <= ip.MaxPacket { // one too many is enough to be refused
		p.request = append(p.request, octet)
	}
}

// Predict ends the request, and returns its status.
func (p *Predictor) Predict(user uint32) (s status.Status) {
	p.response, s = p.model.Process(p.response[:0], request(user, p.request))
	p.request = p.request[:0]
	return s
}

// Response returns the last response, which is good until the next Predict.
func (p *Predictor) Response() []byte { return p.response }

// Reset closes every context, and drops the request and the response.
func (p *Predictor) Reset() {
	p.model.Reset()
	p.request, p.response = nil, nil
}

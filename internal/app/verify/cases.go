package verify

import (
	"iter"

	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/vectors"
)

// Cases returns a block's written cases. Their answers hold for the default limits,
// so at any others the same requests get the model's answers.
func Cases(b *block.Block, p block.Params) (vectors.Suite, error) {
	written, err := vectors.Cases(b)
	if err != nil || p == written.Params || !b.HasContexts {
		return written, err
	}
	written.Params = p
	return vectors.Answer(written), nil
}

// answer returns the next vector of a suite with the model's answer.
func answer(m *block.Model, v vectors.Vector) vectors.Vector {
	if v.Reset {
		m.Reset()
	}
	v.Response, v.Status = m.Process(nil, v.Request)
	return v
}

func stream(all []vectors.Vector) iter.Seq2[vectors.Vector, error] {
	return func(yield func(vectors.Vector, error) bool) {
		for i := 0; i < len(all) && yield(all[i], nil); {
			i++
		}
	}
}

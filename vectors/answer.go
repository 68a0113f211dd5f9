package vectors

import "errors"

// Answer returns s with the model's answers in the place of its own, so that a suite can
// be written as requests alone. The model has the header's parameters, and is reset where
// a vector asks for that. The vectors are answered as they are ranged over. If s has no
// block, no Vectors or bad parameters, an error is all that the result yields.
func Answer(s Suite) Suite {
	return Suite{Header: s.Header, Vectors: func(yield func(Vector, error) bool) {
		if err := answerEach(s, yield); err != nil {
			yield(Vector{}, err)
		}
	}}
}

func answerEach(s Suite, yield func(Vector, error) bool) error {
	switch {
	case s.Block == nil:
		return errNoBlock
	case s.Vectors == nil:
		return errors.New("the suite's Vectors is nil")
	}
	model, err := s.Block.New(s.Params)
	if err != nil {
		return err
	}
	for v, err := range s.Vectors {
		if err != nil {
			return err
		}
		if v.Reset {
			model.Reset()
		}
		v.Response, v.Status = model.Process(nil, v.Request)
		if !yield(v, nil) {
			break
		}
	}
	return nil
}

package vectors

import (
	"bytes"
	"slices"
	"strconv"

	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/vectors/internal/cover"
)

// AllowedBins are the coverage bins that a core's limits allow. They depend on no seed.
type AllowedBins struct {
	// Witnesses are vectors inside the limits that hit every allowed bin. They are one
	// stretch from a reset, so a shard gets all of them or none. The suite is empty if
	// the limits leave nothing out, or if Certain is false.
	Witnesses Suite
	// Certain says that Witnesses and DefaultCount generated vectors hit every allowed bin,
	// whatever the seed, so that a run can be judged by them. It is false for a block that
	// has contexts and limits. All of that block's bins are then listed.
	Certain bool

	leftOut []bool // for each of the block's bins; nil if none is
}

// BinsWithin finds the bins that l allows, by searching the vectors that GenerateWithin
// makes on fixed seeds. Its errors are those of GenerateWithin.
func BinsWithin(b *block.Block, p block.Params, l Limits) (*AllowedBins, error) {
	for _, err := range GenerateWithin(b, p, l, 0, 1).Vectors {
		if err != nil {
			return nil, err
		}
	}
	allowed := &AllowedBins{Witnesses: suiteOf(b, p, nil), Certain: !l.Bound() || !b.HasContexts}
	if !l.Bound() || b.HasContexts {
		return allowed, nil
	}
	witnesses, err := findWitnesses(b, p, l)
	if err != nil {
		return nil, err
	}
	allowed.Witnesses = suiteOf(b, p, witnesses)
	// The witnesses are counted on their own, as a run counts them.
	coverage := NewCoverage(b, p)
	for _, v := range witnesses {
		coverage.Add(v)
	}
	for _, bin := range coverage.Bins() {
		allowed.leftOut = append(allowed.leftOut, bin.Hits == 0)
	}
	return allowed, nil
}

// NewCoverage returns the allowed bins with no hits.
func (a *AllowedBins) NewCoverage() *Coverage {
	coverage := NewCoverage(a.Witnesses.Block, a.Witnesses.Params)
	coverage.allowed = a
	return coverage
}

func (a *AllowedBins) has(bin int) bool { return a.leftOut == nil || !a.leftOut[bin] }

const (
	// A bin that the limits barely allow may take more than one round to hit.
	searchRounds = 2
	// searchOctets ends the search after a round of long packets, which are slow to count.
	searchOctets = 32 << 20
	// firstSearchSeed is far from the seeds that people choose, so that the witnesses add to a run.
	firstSearchSeed = 1 << 63
)

// findWitnesses returns the first vector to hit each bin of a block without contexts,
// each after the vectors that its bin may look back on.
func findWitnesses(b *block.Block, p block.Params, l Limits) (witnesses []Vector, err error) {
	counter := cover.New(b, p)
	unhit := slices.Clone(counter.Bins())
	var recent []Vector // since the last witness
	octets := 0
	for round := uint64(0); round < searchRounds && octets < searchOctets; round++ {
		for v, err := range GenerateWithin(b, p, l, firstSearchSeed+round, DefaultCount).Vectors {
			if err != nil {
				return nil, err
			}
			octets += len(v.Request.Data)
			counter.Add(v.Request)
			v.Reset = false
			recent = append(recent[max(len(recent)-cover.Memory, 0):], v)
			before := len(unhit)
			unhit = slices.DeleteFunc(unhit, func(bin *cover.Bin) bool { return bin.Hits > 0 })
			if len(unhit) < before {
				witnesses = append(witnesses, recent...)
				recent = nil
			}
		}
	}
	for i := range witnesses {
		witnesses[i].Name = "witness-" + strconv.Itoa(i+1)
		witnesses[i].Reset = i == 0
	}
	return witnesses, nil
}

// suiteOf yields copies, since each vector of a suite owns its octets.
func suiteOf(b *block.Block, p block.Params, all []Vector) Suite {
	return Suite{Header{Block: b, Params: p}, func(yield func(Vector, error) bool) {
		for _, v := range all {
			v.Request.Data = bytes.Clone(v.Request.Data)
			v.Response = bytes.Clone(v.Response)
			if !yield(v, nil) {
				return
			}
		}
	}}
}

package linksim

import (
	"errors"
	"math/rand/v2"
	"slices"
	"time"
)

// Outage is a time in which all that is sent is lost, from Start up to End.
type Outage struct{ Start, End time.Duration }

// Channel describes one direction of a link. Its zero value is perfect and instant.
type Channel struct {
	Delay time.Duration
	Rate  uint64 // bits a second; zero has no limit

	// The chance of each, for a frame, from 0 to 1.
	Loss, Reorder, Duplicate, Corrupt float64

	// Jitter is the most by which a reordered frame, or a duplicate, is late.
	Jitter time.Duration
	// Unchecked delivers a corrupted frame. Otherwise the link's frame check drops it.
	Unchecked bool
	Outages   []Outage
}

// Counts says what has become of one direction's frames.
type Counts struct {
	Sent, Octets                           uint64
	Lost, Reordered, Duplicated, Corrupted uint64 // Lost includes outages
	Delivered                              uint64
}

func (c Channel) check() error {
	for _, chance := range []float64{c.Loss, c.Reorder, c.Duplicate, c.Corrupt} {
		if !(chance >= 0 && chance <= 1) { // this form refuses NaN
			return errors.New("a chance must be from 0 to 1")
		}
	}
	const longest = 10000 * time.Hour
	if c.Delay < 0 || c.Jitter < 0 || c.Delay > longest || c.Jitter > longest {
		return errors.New("a delay or a jitter must be from 0 to 10,000 hours")
	}
	return nil
}

// direction is a channel at work.
type direction struct {
	Channel
	random *rand.Rand
	counts Counts
	freeAt time.Duration // when the last frame has left
	busy   time.Duration // spent in sending

	frameTime func(octets int) time.Duration // if set, replaces Rate
}

func (d *direction) happens(chance float64) bool { return chance > 0 && d.random.Float64() < chance }

func (d *direction) lateness() time.Duration {
	return time.Duration(d.random.Int64N(int64(d.Jitter) + 1))
}

// carry takes a frame at now, and calls arrive for each copy that will get through.
func (d *direction) carry(now time.Duration, frame []byte, arrive func(at time.Duration, frame []byte)) {
	d.counts.Sent++
	d.counts.Octets += uint64(len(frame))
	d.freeAt = now
	if d.frameTime != nil {
		d.freeAt += d.frameTime(len(frame))
	} else if d.Rate != 0 {
		d.freeAt += time.Duration((uint64(len(frame))*8*uint64(time.Second)-1)/d.Rate + 1)
	}
	d.busy += d.freeAt - now
	if d.happens(d.Loss) || slices.ContainsFunc(d.Outages, func(o Outage) bool { return d.freeAt >= o.Start && now < o.End }) {
		d.counts.Lost++
		return
	}
	frame = slices.Clone(frame)
	if d.happens(d.Corrupt) {
		d.counts.Corrupted++
		if !d.Unchecked {
			return
		}
		frame[d.random.IntN(len(frame))] ^= byte(1 + d.random.IntN(255))
	}
	at := d.freeAt + d.Delay
	if d.happens(d.Reorder) {
		d.counts.Reordered++
		at += d.lateness()
	}
	arrive(at, frame)
	if d.happens(d.Duplicate) {
		d.counts.Duplicated++
		arrive(at+d.lateness(), slices.Clone(frame))
	}
}

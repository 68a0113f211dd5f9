package ring

import (
	"cmp"
	"context"
	"encoding/binary"
	"fmt"
	"time"

	"github.com/perigee-hdl/perigee/driver/internal/transport"
	"github.com/perigee-hdl/perigee/internal/hw/card"
	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/status"
)

// doorbellOctets is the most that is written before the card is told, so that it
// works while the host copies.
const doorbellOctets = 32 << 10

// Exchange implements transport.Transport.
func (t *Transport) Exchange(ctx context.Context, next func() (transport.Request, bool), deliver func(status.Status, []byte)) error {
	if err := t.usable(ctx); err != nil {
		return err
	}
	t.broken = t.exchange(ctx, next, deliver)
	return t.broken
}

func (t *Transport) exchange(ctx context.Context, next func() (transport.Request, bool), deliver func(status.Status, []byte)) error {
	for {
		if err := t.submit(next); err != nil {
			return err
		}
		if t.submissions.inFlight() == 0 && !t.submissions.full() {
			return nil
		}
		if err := t.await(ctx); err != nil {
			return err
		}
		if err := t.collect(deliver); err != nil {
			return err
		}
	}
}

// submit fills the submission ring.
func (t *Transport) submit(next func() (transport.Request, bool)) error {
	s := &t.submissions
	s.resume()
	for s.canBegin() {
		r, ok := next()
		if !ok {
			break
		}
		if len(r.Data) > ip.MaxPacket {
			return fmt.Errorf("a request has %d octets, and the limit is %d", len(r.Data), ip.MaxPacket)
		}
		s.begin(r)
		if s.tail-s.rung >= doorbellOctets {
			if err := t.ringSubmissions(); err != nil {
				return err
			}
		}
	}
	return t.ringSubmissions()
}

func (t *Transport) ringSubmissions() error {
	s := &t.submissions
	if s.rung == s.tail {
		return nil
	}
	s.rung = s.tail
	return t.hardware.Write(card.RegSubmissionTail, s.tail)
}

// await returns once there is something to collect, or room to submit.
func (t *Transport) await(ctx context.Context) error {
	var began time.Time
	for {
		if err := ctx.Err(); err != nil {
			return err
		}
		if t.progressed() {
			return nil
		}
		// The card gets one more wait after the limit, in case it was the host that slept.
		if began.IsZero() {
			began = time.Now()
		}
		late := time.Since(began) > t.options.Timeout
		waitErr := t.hardware.Wait(ctx, t.progressed)
		if err := ctx.Err(); err != nil {
			return err
		}
		if waitErr == nil && t.progressed() {
			return nil
		}
		if err := t.checkHealth(); err != nil {
			return err
		}
		moved, err := t.followHead()
		if err != nil {
			return err
		}
		if moved {
			return nil
		}
		if waitErr == nil && late {
			waitErr = fmt.Errorf("%w: %d requests have waited %v", transport.ErrHung, t.submissions.inFlight(), t.options.Timeout)
		}
		if waitErr != nil {
			return cmp.Or(t.checkProgressWord(), waitErr)
		}
	}
}

// checkProgressWord returns an error if the card has sent a progress word that did not
// arrive. Only a card that checks says which one it has sent, and the answer to a read
// comes behind that.
func (t *Transport) checkProgressWord() error {
	c := &t.completions
	if !c.checked {
		return nil
	}
	sent, err := t.read(card.RegCompletionTail)
	if err != nil {
		return err
	}
	ahead := int32(sent - c.tail)
	if ahead > 0 && !t.progressed() {
		return faulty("a write to host memory was lost: its progress word has tail %#x, not %#x", c.tail, sent)
	}
	return nil
}

// followHead asks how far the card has read, if nothing else would free the ring:
// when one or two records fill it.
func (t *Transport) followHead() (moved bool, err error) {
	s := &t.submissions
	if !s.stuck() {
		return false, nil
	}
	head, err := t.read(card.RegSubmissionHead)
	if err != nil {
		return false, err
	}
	if err := t.checkToken(); err != nil { // a reset would explain any head
		return false, err
	}
	if head%wordSize != 0 || head-s.head > s.rung-s.head {
		return false, faulty("its submission head is %#x, outside %#x to %#x", head, s.head, s.rung)
	}
	return s.release(head), nil
}

// collect delivers the responses that the card has announced.
func (t *Transport) collect(deliver func(status.Status, []byte)) error {
	// The load is an acquire, so no read of the ring is made before it.
	word := t.progress.Load()
	if word == t.seen {
		return nil
	}
	t.seen = word
	var octets [wordSize]byte
	binary.NativeEndian.PutUint64(octets[:], word)
	tail, token := binary.LittleEndian.Uint32(octets[:]), binary.LittleEndian.Uint32(octets[4:])

	s, c := &t.submissions, &t.completions
	if token != t.token {
		if err := t.checkHealth(); err != nil {
			return err
		}
		return faulty("its progress word has token %#x, not %#x", token, t.token)
	}
	if err := c.announce(tail); err != nil {
		return err
	}
	for {
		result, data, whole, err := c.next()
		if err != nil {
			return err
		}
		if !whole {
			break
		}
		if s.inFlight() == 0 {
			return faulty("it answered a request that it has not been sent")
		}
		s.retire()
		deliver(result, data)
	}
	// This also lowers the interrupt line.
	return t.hardware.Write(card.RegCompletionHead, c.head)
}

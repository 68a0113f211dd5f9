package ring

import (
	"context"
	"fmt"
	"math"
	"strings"
	"time"

	"github.com/perigee-hdl/perigee/driver/internal/transport"
	"github.com/perigee-hdl/perigee/internal/hw/card"
)

const allOnes = math.MaxUint32

// read reads a register that a card never has all ones in.
func (t *Transport) read(r card.Register) (uint32, error) {
	value, err := t.hardware.Read(r)
	if err == nil && value == allOnes {
		err = fmt.Errorf("%w: its registers read as all ones", transport.ErrGone)
	}
	return value, err
}

// identify comes before any write, which could mean anything to another device.
func (t *Transport) identify() error {
	identity, err := t.read(card.RegIdentity)
	if err != nil {
		return err
	}
	if identity != card.Identity {
		return fmt.Errorf("%w: this is not a Perigee card: its identity is %#08x, not %#08x", transport.ErrVersion, identity, card.Identity)
	}
	version, err := t.read(card.RegVersion)
	if err == nil && version>>16 != card.Version>>16 {
		err = fmt.Errorf("%w: it is %d.%d, and this driver knows %d.x", transport.ErrVersion, version>>16, version&0xffff, card.Version>>16)
	}
	t.version = version
	return err
}

// stop resets the card, after which it touches memory no more.
func (t *Transport) stop(ctx context.Context) error {
	// A reset takes a few round trips to memory, and Go's shortest sleep far longer.
	const eagerReads, shortestSleep = 200, time.Millisecond
	if err := ctx.Err(); err != nil {
		return err
	}
	if err := t.identify(); err != nil {
		return err
	}
	if err := t.hardware.Write(card.RegReset, 1); err != nil {
		return err
	}
	began := time.Now()
	for reads := 0; ; reads++ {
		late := time.Since(began) > t.options.Timeout
		busy, err := t.read(card.RegReset)
		if err != nil {
			return err
		}
		if busy == 0 {
			return nil
		}
		if err := ctx.Err(); err != nil {
			return err
		}
		if reads >= eagerReads {
			if late {
				return fmt.Errorf("%w: its reset has not ended after %v", transport.ErrHung, t.options.Timeout)
			}
			time.Sleep(shortestSleep)
		}
	}
}

// nextToken returns the token for the run after one, so that nothing which an earlier
// run left in the rings can pass for new.
func nextToken(token uint32) uint32 {
	// Odd, so that every other value comes before a repeat; and 2^32 over the golden
	// ratio, which keeps the stamps of recent runs far apart.
	const stride = 0x9e3779b9
	for {
		token += stride
		if token != 0 && token != allOnes {
			return token
		}
	}
}

// start sets up a card that has been stopped.
func (t *Transport) start() error {
	t.token = nextToken(t.token)
	checked := t.version >= card.CheckVersion
	t.submissions.reset()
	t.completions.reset(t.token, checked)
	t.seen = 0
	t.progress.Store(0)

	control := uint32(card.ControlRun)
	if t.options.Interrupts {
		control |= card.ControlInterrupt
	}
	if checked {
		control |= card.ControlCheck
	}
	size := uint64(len(t.submissions.ring))
	completions, progress := t.bus+size, t.bus+2*size
	const high = 4
	settings := []struct {
		at    card.Register
		value uint32
	}{
		{card.RegToken, t.token},
		{card.RegSubmissionBase, uint32(t.bus)}, {card.RegSubmissionBase + high, uint32(t.bus >> 32)},
		{card.RegCompletionBase, uint32(completions)}, {card.RegCompletionBase + high, uint32(completions >> 32)},
		{card.RegProgressBase, uint32(progress)}, {card.RegProgressBase + high, uint32(progress >> 32)},
		{card.RegRingBits, uint32(t.options.RingBits)},
		{card.RegControl, control},
	}
	// Each is read back before Run, since a wrong address would aim the card elsewhere.
	for _, s := range settings {
		if err := t.hardware.Write(s.at, s.value); err != nil {
			return err
		}
		got, err := t.hardware.Read(s.at)
		if err != nil {
			return err
		}
		if got != s.value {
			if err := t.identify(); err != nil {
				return err
			}
			return fmt.Errorf("%w: register %#03x reads %#x after a write of %#x", transport.ErrFault, s.at, got, s.value)
		}
	}
	return nil
}

func (t *Transport) checkToken() error {
	token, err := t.read(card.RegToken)
	if err == nil && token != t.token {
		err = transport.ErrReset
	}
	return err
}

// checkHealth returns the reason, if the card shows one, why it makes no progress.
func (t *Transport) checkHealth() error {
	if err := t.checkToken(); err != nil {
		return err
	}
	fault, err := t.read(card.RegFault)
	if err != nil || fault == 0 {
		return err
	}
	causes := []string{fmt.Sprintf("fault %#x", fault)}
	if fault&card.FaultRead != 0 {
		causes = append(causes, "a read of host memory failed")
	}
	if fault&card.FaultWrite != 0 {
		causes = append(causes, "a write to host memory failed")
	}
	if fault&card.FaultDoorbell != 0 {
		causes = append(causes, "it refused a doorbell")
	}
	return fmt.Errorf("%w: %s", transport.ErrFault, strings.Join(causes, ", "))
}

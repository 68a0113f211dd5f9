package guard

import (
	"errors"
	"fmt"
	"log/slog"
	"strings"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/internal/app/gateway/gatewaytest"
	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/scps/engine"
	"github.com/perigee-hdl/perigee/model/snack"
	"github.com/perigee-hdl/perigee/model/status"
)

var errGone = errors.New("the card has gone")

// card is the model, with a fault that can be turned on.
type card struct {
	engine.Device
	fault   func(*card, *answer)
	release chan struct{} // ends whatever hangs
	stuck   bool          // Close hangs
	closes  atomic.Int32
}

func (c *card) Params() block.Params { return block.Params{Contexts: 4, Ranges: 4} }

func (c *card) Process(b *block.Block, dst []byte, r block.Request) ([]byte, status.Status, error) {
	var a answer
	a.data, a.status, a.err = c.Device.Process(b, dst, r)
	if c.fault != nil {
		c.fault(c, &a)
	}
	return a.data, a.status, a.err
}

func (c *card) Close() error {
	c.closes.Add(1)
	if c.stuck {
		<-c.release
	}
	return nil
}

func fails(_ *card, a *answer) { a.err = errGone }

func hangs(c *card, _ *answer) { <-c.release }

type rig struct {
	*Device
	t    *testing.T
	card *card
	log  gatewaytest.Log
}

// withCard runs a test on a clock of its own, which fails if a goroutine is left behind. The
// card has a snack context that expects octet 1000.
func withCard(t *testing.T, check bool, test func(*testing.T, *rig)) {
	synctest.Test(t, func(t *testing.T) {
		r := &rig{t: t, card: &card{release: make(chan struct{})}}
		defer close(r.card.release)
		var err error
		r.card.Device, err = engine.NewModel(r.card.Params())
		require.NoError(t, err)
		r.Device, err = New(r.card, r.card.Params(), check, time.Second, slog.New(slog.NewTextHandler(&r.log, nil)))
		require.NoError(t, err)
		require.NoError(t, r.open())
		test(t, r)
		err = r.Close()
		if r.card.stuck {
			assert.ErrorContains(t, err, "did not close in 1s")
		} else {
			assert.NoError(t, err)
		}
		assert.EqualValues(t, 1, r.card.closes.Load())
	})
}

func (r *rig) open() error {
	_, _, err := r.Process(block.SNACK, nil, block.SNACKOpen(0, 1000, 100))
	return err
}

// segment's answer depends on the context, and follows what dst already holds.
func (r *rig) segment(start, end uint32) ([]byte, status.Status, error) {
	return r.Process(block.SNACK, []byte("kept"), block.SNACKSegment(0, snack.Range{Start: start, End: end}))
}

func (r *rig) checkAck(start, end uint32) {
	r.t.Helper()
	out, s, err := r.segment(start, end)
	require.NoError(r.t, err)
	assert.Equal(r.t, status.OK, s)
	assert.Equal(r.t, []byte{'k', 'e', 'p', 't', 0, 0, byte(end >> 8), byte(end)}, out)
}

func TestSoftwareHasNoCardToBlame(t *testing.T) {
	d, err := NewSoftware(block.DefaultParams())
	require.NoError(t, err)
	r := &rig{Device: d, t: t}
	require.NoError(t, r.open())
	r.checkAck(1000, 1100)
	assert.False(t, d.Rejected(engine.ErrDevice))
	assert.Equal(t, Software, d.State())
	assert.Equal(t, Requests{Software: 2}, d.Requests()["snack"])
	assert.NoError(t, d.Close())
}

func TestAGoodCardStaysInUse(t *testing.T) {
	for state, want := range map[State]Requests{Checked: {3, 3}, Unchecked: {3, 0}} {
		withCard(t, state == Checked, func(t *testing.T, r *rig) {
			r.checkAck(1000, 1100)
			time.Sleep(time.Hour) // the last request's timeout must not count against the next
			r.card.fault = func(*card, *answer) { time.Sleep(999 * time.Millisecond) }
			r.checkAck(1100, 1200)
			assert.Equal(t, state, r.State())
			assert.Equal(t, want, r.Requests()["snack"])
			assert.Equal(t, r.card.Params(), r.Params())
			assert.Empty(t, r.log.String())
		})
	}
}

func TestTheModelTakesOverFromACheckedCard(t *testing.T) {
	for says, fault := range map[string]func(*card, *answer){
		"the card has gone":                    fails,
		"no answer came in 1s":                 hangs,
		"gave the status":                      func(_ *card, a *answer) { a.status = status.TableFull },
		"gave 4 octets that are not the model": func(_ *card, a *answer) { a.data[3] ^= 1 },
		"gave 3 octets that are not the model": func(_ *card, a *answer) { a.data = a.data[:3] },
	} {
		t.Run(says, func(t *testing.T) {
			withCard(t, true, func(t *testing.T, r *rig) {
				r.card.fault = fault
				r.checkAck(1000, 1100)
				r.checkAck(1100, 1200)
				assert.Equal(t, Failed, r.State())
				assert.Equal(t, Requests{Card: 2, Software: 3}, r.Requests()["snack"])
				assert.Regexp(t, `^\S+ level=ERROR msg="the card has failed.*snack: .*`+says+`.* connections_reset=false\n$`, r.log.String())
			})
		})
	}
}

func TestTheDataOfARefusalIsNotCompared(t *testing.T) {
	withCard(t, true, func(t *testing.T, r *rig) {
		r.card.fault = func(_ *card, a *answer) { a.data = append(a.data, 0xff) }
		_, s, err := r.Process(block.SNACK, nil, block.SNACKSegment(1, snack.Range{End: 1}))
		require.NoError(t, err)
		assert.True(t, s.IsError())
		assert.Equal(t, Checked, r.State())
	})
}

func TestAnUncheckedCardFailsOneRequest(t *testing.T) {
	for says, fault := range map[string]func(*card, *answer){"the card has gone": fails, "no answer came in 1s": hangs} {
		t.Run(says, func(t *testing.T) {
			withCard(t, false, func(t *testing.T, r *rig) {
				r.card.fault = fault
				out, _, err := r.segment(1000, 1100)
				require.ErrorContains(t, err, says)
				assert.Equal(t, "kept", string(out))
				assert.Equal(t, Failed, r.State())
				assert.True(t, r.Rejected(fmt.Errorf("%w: %w", engine.ErrDevice, err)), "the endpoint hands the same failure back")
				assert.False(t, r.Rejected(engine.ErrDevice), "a later one is the model's")

				require.NoError(t, r.open())
				r.checkAck(1000, 1100)
				assert.Equal(t, Requests{Card: 2, Software: 2}, r.Requests()["snack"])
				assert.Regexp(t, `^\S+ level=ERROR .*`+says+`.* connections_reset=true\n$`, r.log.String())
			})
		})
	}
}

func TestOnlyTheEndpointCanCatchAnUncheckedLie(t *testing.T) {
	withCard(t, false, func(t *testing.T, r *rig) {
		r.card.fault = func(_ *card, a *answer) { a.data, a.status = append(a.data[:0], '?'), status.TableFull }
		out, s, err := r.segment(1000, 1100)
		require.NoError(t, err)
		assert.Equal(t, []any{"kept?", status.TableFull, Unchecked}, []any{string(out), s, r.State()})

		assert.True(t, r.Rejected(engine.ErrDevice))
		assert.Equal(t, Failed, r.State())
		assert.Contains(t, r.log.String(), "connections_reset=true")
	})
}

func TestACheckedCardIsNotBlamedForTheModelsAnswer(t *testing.T) {
	withCard(t, true, func(t *testing.T, r *rig) {
		assert.False(t, r.Rejected(engine.ErrDevice))
		assert.Equal(t, Checked, r.State())
		assert.Empty(t, r.log.String())
	})
}

func TestAFailureIsRepeatedEachMinute(t *testing.T) {
	withCard(t, true, func(t *testing.T, r *rig) {
		r.card.fault = fails
		r.checkAck(1000, 1100)
		time.Sleep(3*time.Minute + time.Second)
		assert.Equal(t, 3, strings.Count(r.log.String(), `level=ERROR msg="the card is still out of use`))
	})
}

func TestACardThatWillNotCloseIsLeftBehind(t *testing.T) {
	withCard(t, true, func(_ *testing.T, r *rig) {
		r.card.fault, r.card.stuck = hangs, true
		r.checkAck(1000, 1100)
	})
}

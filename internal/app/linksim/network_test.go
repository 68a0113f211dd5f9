package linksim

import (
	"errors"
	"fmt"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// talker sends one-octet frames to a station, and notes those that it gets.
type talker struct {
	left, to int
	heard    []string
	err      error
}

func (*talker) Advance(time.Duration)           {}
func (*talker) Deadline() (time.Duration, bool) { return 0, false }

func (s *talker) Transmit(_ time.Duration, _ int, dst []byte) ([]byte, int, error) {
	if s.left == 0 {
		return dst, 0, nil
	}
	s.left--
	return append(dst, 0), s.to, nil
}

func (s *talker) Receive(now time.Duration, _, from int, _ []byte) error {
	s.heard = append(s.heard, fmt.Sprint(from, " at ", now))
	return s.err
}

func TestABusIsSharedInTurnAndASwitchIsNot(t *testing.T) {
	for bus, want := range map[bool][]string{
		true:  {"0 at 3s", "1 at 5s", "0 at 7s", "1 at 9s"},
		false: {"0 at 3s", "1 at 3s", "0 at 5s", "1 at 5s"},
	} {
		sink := &talker{}
		n, err := NewNetwork(1, []Station{&talker{left: 2, to: 2}, &talker{left: 2, to: 2}, sink}, []Medium{{
			Channel: Channel{Delay: time.Second}, Stations: []int{0, 1, 2}, Bus: bus,
			FrameTime: func(int) time.Duration { return 2 * time.Second },
		}})
		require.NoError(t, err)
		require.ErrorIs(t, n.Run(time.Second), ErrBusy)
		require.NoError(t, n.Run(time.Hour))
		assert.Equal(t, want, sink.heard)
		counts, load := n.Counts(0)
		assert.Equal(t, Counts{Sent: 4, Octets: 4, Delivered: 4}, counts)
		assert.InDelta(t, 1-1/n.Now().Seconds(), load, 1e-9)
	}
}

func TestANetworkReportsItsStationsFaults(t *testing.T) {
	run := func(to int, fault error, m Medium) error {
		n, err := NewNetwork(1, []Station{&talker{left: 1, to: to}, &talker{err: fault}}, []Medium{m})
		if err != nil {
			return err
		}
		return n.Run(time.Hour)
	}
	both, fault := Medium{Stations: []int{0, 1}}, errors.New("fault")
	assert.ErrorIs(t, run(1, fault, both), fault)
	assert.ErrorContains(t, run(2, nil, both), "station 2 is not on medium 0")
	assert.ErrorContains(t, run(1, nil, Medium{Stations: []int{0, 2}}), "unknown or repeated")
	assert.ErrorContains(t, run(1, nil, Medium{Channel: Channel{Loss: 2}}), "from 0 to 1")
}

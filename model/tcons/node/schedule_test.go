package node

import (
	"math/rand/v2"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// timed has a channel from node 1, through node 3, to node 2 on a CAN bus.
func timed(first, second []int) Network {
	w := Network{MTU: 64, Subnets: []Subnet{subnet(SpaceWire, 1, 3), subnet(CAN, 3, 2)}}
	for i := range w.Subnets {
		w.Subnets[i].Rate, w.Subnets[i].Delay = 400_000, ms/20
	}
	w.Schedule = Schedule{Slot: ms, Slots: 8, Channels: []Channel{
		{Source: sapA, Destination: sapB, Size: 8, Hops: []Hop{{0, 3, first}, {1, 2, second}}},
	}}
	return w
}

func TestBadSchedulesAreRefused(t *testing.T) {
	for _, c := range []struct {
		change func(*Channel)
		want   error
		text   string
	}{
		{func(c *Channel) { c.Hops[0].Slots = []int{1} }, ErrConflict, "channel 1: the schedule has a conflict: slot 1 of sub-network 1 already belongs to channel 0"},
		{func(c *Channel) { c.Hops[0].Slots = []int{3, 3} }, ErrConflict, "belongs to channel 1"},
		{func(c *Channel) { *c = timed([]int{4}, []int{5}).Schedule.Channels[0] }, ErrConflict, "the same SAPs"},
		{func(c *Channel) { c.Size = 40 }, ErrConflict, "a slot must be longer"},
		{func(c *Channel) { c.Size = 49 }, ErrInvalid, "the size"},
		{func(c *Channel) { c.Hops[0].Slots = []int{8} }, ErrInvalid, "a slot is 8"},
		{func(c *Channel) { c.Hops[0].Slots = nil }, ErrInvalid, "number of slots"},
		{func(c *Channel) { c.Hops[0].Subnet = 0 }, ErrInvalid, "node 2 is no station"},
		{func(c *Channel) { c.Hops[0].Subnet = -1 }, ErrInvalid, "the sub-network"},
		{func(c *Channel) { c.Hops[0].To = 2 }, ErrInvalid, "returns"},
		{func(c *Channel) { c.Destination.Address = 1 }, ErrInvalid, "the path ends"},
		{func(c *Channel) { c.Hops = nil }, ErrInvalid, "hops"},
	} {
		w := timed([]int{0}, []int{1})
		w.Schedule.Channels = append(w.Schedule.Channels, Channel{Source: sapB, Destination: SAP{3, 1}, Size: 8, Hops: []Hop{{1, 3, []int{0}}}})
		require.NoError(t, w.Check(), "slot 0 is free on the other sub-network")
		c.change(&w.Schedule.Channels[1])
		err := errOf(New(Config{Address: 1, Network: w, Device: NewModel()}))
		assert.ErrorIs(t, err, c.want)
		assert.ErrorContains(t, err, c.text)
	}
}

func TestBounds(t *testing.T) {
	for _, c := range []struct {
		first, second []int
		depth         int
		want          time.Duration
	}{
		{[]int{0}, []int{1}, 1, 10 * ms},
		{[]int{0}, []int{0}, 1, 17 * ms},
		{[]int{0}, []int{1}, 3, 26 * ms},
		{[]int{4, 0}, []int{1, 5}, 1, 6 * ms},
		{[]int{0, 4}, []int{1, 2}, 1, 10 * ms},
	} {
		w := timed(c.first, c.second)
		w.Schedule.Channels[0].Depth = c.depth
		assert.Equal(t, c.want, must(w.Bound(0)), c)
		assert.ErrorIs(t, errOf(w.Bound(1)), ErrInvalid)
	}
}

func TestTheBoundHoldsUnderSaturation(t *testing.T) {
	closest := 0.0
	for seed := range uint64(40) {
		random := rand.New(rand.NewPCG(seed, 1))
		slots := 1 + random.IntN(4)
		w := timed(random.Perm(8)[:slots], random.Perm(8)[:slots])
		w.MTU, w.Schedule.Channels[0].Depth = 40, 1+random.IntN(3)
		bound := must(w.Bound(0))
		r := newRig(t, 3, w, nil)
		router := r.nodes[2]
		source, sink := must(r.a.OpenChannel(sapA, sapB)), must(r.b.OpenChannel(sapA, sapB))
		r.post(r.b, sink, 150)
		// On the rig's bus the first node always wins, so the ends take turns to flood it.
		flows := [][2]*Node{{r.a, router}, {router, r.b}}
		if seed%2 == 1 {
			flows[1] = [2]*Node{r.b, router}
		}
		var accepted []time.Duration
		delivered := 0
		r.step = func() {
			for _, flow := range flows {
				if flow[0].Stats().Queued < 8 {
					must(flow[0].SendTo(r.now, 1, SAP{flow[1].config.Address, 1}, 63, make([]byte, 24)))
				}
			}
			for _, notice := range take(r.b) {
				require.EqualValues(t, delivered, notice.Data[0])
				require.LessOrEqual(t, r.now-accepted[delivered], bound, "seed %d", seed)
				closest = max(closest, float64(r.now-accepted[delivered])/float64(bound))
				delivered++
			}
		}
		for range 150 {
			if _, err := r.a.Send(r.now, source, 0, []byte{byte(len(accepted)), 7: 0}); err == nil {
				accepted = append(accepted, r.now)
			}
			r.run(time.Duration(random.Int64N(int64(ms))))
		}
		r.run(bound)
		require.Len(t, accepted, delivered, "seed %d", seed)
		require.Greater(t, flows[1][1].Stats().BestEffort.NoBuffer, uint64(20), "other traffic has the spare slots")
		require.Zero(t, flows[1][1].Stats().Convergence.Incomplete)
	}
	assert.Greater(t, closest, 0.9, "the bound is tight")
}

func TestChannelPrimitives(t *testing.T) {
	r := newRig(t, 3, timed([]int{0}, []int{1}), nil)
	require.ErrorIs(t, errOf(r.nodes[2].OpenChannel(sapA, sapB)), ErrInvalid)
	source, sink := must(r.a.OpenChannel(sapA, sapB)), must(r.b.OpenChannel(sapA, sapB))
	require.ErrorIs(t, errOf(r.a.OpenChannel(sapA, sapB)), ErrInUse)
	require.ErrorIs(t, errOf(r.a.Post(0, source, nil)), ErrInvalid)
	require.ErrorIs(t, errOf(r.b.Send(0, sink, 0, nil)), ErrInvalid)
	require.ErrorIs(t, errOf(r.a.Send(0, source, 0, make([]byte, 9))), ErrTooLong)
	assert.EqualValues(t, 1000, must(r.a.SetRate(source, 5000)))
	assert.EqualValues(t, 100, must(r.a.SetRate(source, 100)))
	must(r.a.Send(0, source, 0, []byte("one")))
	r.run(29 * ms)
	require.ErrorIs(t, errOf(r.a.Send(r.now, source, 0, []byte("two"))), ErrFull)
	r.run(ms)
	r.post(r.b, sink, 2)
	must(r.a.Send(r.now, source, 0, []byte("two")))
	require.NoError(t, r.a.Close(r.now, source))
	r.run(10 * ms)
	require.NoError(t, r.b.Close(r.now, sink))
	r.expect(r.b, "received two", "receive-failed")
	assert.Equal(t, DatagramStats{Sent: 2, Refused: 1}, r.a.Stats().Scheduled.DatagramStats)
	assert.Equal(t, DatagramStats{Delivered: 1, NoBuffer: 1}, r.b.Stats().Scheduled.DatagramStats)
}

func TestASlowMediumDoesNotOverrunTheSlot(t *testing.T) {
	r := newRig(t, 3, timed([]int{0}, []int{1}), nil)
	r.network.Subnets[1].Rate /= 4
	must(r.a.Send(0, must(r.a.OpenChannel(sapA, sapB)), 0, make([]byte, 8)))
	r.run(20 * ms)
	assert.EqualValues(t, 1, r.nodes[2].Stats().Scheduled.Overrun)
	assert.Zero(t, r.b.Stats().Network.Received)
}

func TestAFullScheduleRefusesOtherTraffic(t *testing.T) {
	all := []int{0, 1, 2, 3, 4, 5, 6, 7}
	r := newRig(t, 3, timed(all, all), nil)
	assert.ErrorIs(t, errOf(r.a.SendTo(0, 1, SAP{3, 1}, 0, nil)), ErrNoRoute)
}

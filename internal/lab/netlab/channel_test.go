package netlab

import (
	"encoding/binary"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/model/checksum"
)

const (
	ms = time.Millisecond
	// megabit sends one of the tests' packets in 10 ms.
	megabit, packetLen = 1_000_000, 1250
)

func ipv4(number int, protocol, class uint8) []byte {
	p := make([]byte, packetLen)
	p[0], p[1], p[9] = 0x45, class, protocol
	binary.BigEndian.PutUint16(p[4:], uint16(number))
	binary.BigEndian.PutUint16(p[10:], ^checksum.Sum(p[:ipv4HeaderLen], 0))
	return p
}

func ipv6(protocol, class uint8) []byte {
	p := make([]byte, packetLen)
	p[0], p[1], p[6] = 0x60|class>>4, class<<4, protocol
	return p
}

func numberOf(p []byte) int { return int(binary.BigEndian.Uint16(p[4:])) }

func (c *channel) offerMany(now time.Duration, count int) {
	for i := range count {
		c.offer(now, ipv4(i, 6, 0))
	}
}

func (c *channel) drain() (numbers []int, times []time.Duration) {
	for at, ok := c.next(); ok; at, ok = c.next() {
		numbers, times = append(numbers, numberOf(c.take(at))), append(times, at)
	}
	return numbers, times
}

func TestRateAndDelay(t *testing.T) {
	c := newChannel(Shape{Rate: megabit, Delay: 300 * ms}, 1, 0)
	c.offerMany(0, 3)
	c.offerMany(100*ms, 2) // an idle link saves nothing up
	assert.Nil(t, c.take(310*ms-1))
	_, times := c.drain()
	assert.Equal(t, []time.Duration{310 * ms, 320 * ms, 330 * ms, 410 * ms, 420 * ms}, times)
}

func TestOverheadTakesTime(t *testing.T) {
	c := newChannel(Shape{Rate: megabit, Overhead: packetLen / 10}, 1, 0)
	c.offerMany(0, 2)
	_, times := c.drain()
	assert.Equal(t, []time.Duration{11 * ms, 22 * ms}, times)
}

func TestALateCallerCostsNoCapacity(t *testing.T) {
	c := newChannel(Shape{Rate: megabit}, 1, 0)
	c.offerMany(0, 100)
	taken := 0
	for c.take(505*ms) != nil {
		taken++
	}
	assert.Equal(t, 50, taken)
	_, times := c.drain()
	assert.Equal(t, time.Second, times[len(times)-1])
	assert.Equal(t, 495*ms, c.counts.WorstLateness)
	assert.Equal(t, 50*250*ms, c.counts.Lateness)
}

func TestTheQueueDropsItsTail(t *testing.T) {
	c := newChannel(Shape{Rate: megabit, Delay: time.Second, Queue: 4 * packetLen}, 1, 0)
	c.offerMany(0, 10)
	c.offerMany(25*ms, 10)
	numbers, _ := c.drain()
	assert.Equal(t, []int{0, 1, 2, 3, 0, 1}, numbers)
	assert.EqualValues(t, 14, c.counts.Overflowed)
}

func TestLossIsSeededAndTakesLinkTime(t *testing.T) {
	const count = 20000
	run := func(seed, stream uint64) []int {
		c := newChannel(Shape{Rate: megabit, Loss: 0.05}, seed, stream)
		c.offerMany(0, count)
		numbers, times := c.drain()
		assert.InEpsilon(t, 0.05*count, c.counts.Lost, 0.1)
		assert.EqualValues(t, count-len(numbers), c.counts.Lost)
		assert.Equal(t, time.Duration(slices.Max(numbers)+1)*10*ms, slices.Max(times))
		return numbers
	}
	first := run(1, 0)
	assert.Equal(t, first, run(1, 0))
	assert.NotEqual(t, first, run(2, 0))
	assert.NotEqual(t, first, run(1, 1))
}

func TestReordering(t *testing.T) {
	c := newChannel(Shape{Rate: megabit, Reorder: 0.2, Jitter: 50 * ms}, 1, 0)
	c.offerMany(0, 1000)
	numbers, times := c.drain()
	require.Len(t, numbers, 1000)
	assert.True(t, slices.IsSorted(times))
	overtakers := 0
	for i, n := range numbers {
		assert.InDelta(t, time.Duration(n+1)*10*ms+25*ms, times[i], float64(25*ms))
		if slices.Min(numbers[i:]) < n {
			overtakers++
		}
	}
	assert.Positive(t, overtakers)
	assert.EqualValues(t, overtakers, c.counts.Reordered)
}

func TestAFixedLag(t *testing.T) {
	c := newChannel(Shape{Rate: megabit, Reorder: 0.1, Lag: 13 * ms}, 1, 0)
	c.offerMany(0, 1000)
	numbers, times := c.drain()
	byLag := map[time.Duration]int{}
	for i, n := range numbers {
		byLag[times[i]-time.Duration(n+1)*10*ms]++
	}
	assert.InEpsilon(t, 100, byLag[13*ms], 0.25)
	assert.Equal(t, 1000, byLag[0]+byLag[13*ms])
	assert.False(t, slices.IsSorted(numbers))
}

func TestTheQueueDrainsInTheNewShape(t *testing.T) {
	// At the change one packet has left, the second is half sent, and the third waits.
	const change = 15 * ms
	for name, test := range map[string]struct {
		shape Shape
		want  []time.Duration
	}{
		"slower":    {Shape{Rate: megabit / 4, Delay: 300 * ms}, []time.Duration{310 * ms, 335 * ms, 375 * ms, 415 * ms}},
		"faster":    {Shape{Rate: 5 * megabit, Delay: 300 * ms}, []time.Duration{310 * ms, 316 * ms, 318 * ms, 320 * ms}},
		"unlimited": {Shape{Delay: 300 * ms}, []time.Duration{310 * ms, 315 * ms, 315 * ms, 315 * ms}},
		"nearer":    {Shape{Rate: megabit, Delay: 100 * ms}, []time.Duration{120 * ms, 130 * ms, 140 * ms, 310 * ms}},
	} {
		c := newChannel(Shape{Rate: megabit, Delay: 300 * ms}, 1, 0)
		c.offerMany(0, 3)
		c.setShape(change, test.shape)
		c.offerMany(change, 1)
		_, times := c.drain()
		assert.Equal(t, test.want, times, name)
	}
}

func TestAQueuedPacketKeepsItsLag(t *testing.T) {
	c := newChannel(Shape{Rate: megabit, Reorder: 1, Lag: 3 * ms}, 1, 0)
	c.offerMany(0, 1)
	c.setShape(0, Shape{Rate: megabit / 2})
	_, times := c.drain()
	assert.Equal(t, []time.Duration{23 * ms}, times)
}

func TestTheQueueHoldsAsManyOctetsAtANewRate(t *testing.T) {
	for _, rate := range []uint64{megabit / 4, 4 * megabit} {
		c := newChannel(Shape{Rate: megabit, Queue: 4 * packetLen}, 1, 0)
		c.offerMany(0, 3)
		c.setShape(0, Shape{Rate: rate, Queue: 4 * packetLen})
		c.offerMany(0, 3)
		numbers, _ := c.drain()
		assert.Equal(t, []int{0, 1, 2, 0}, numbers, "at %d b/s", rate)
	}
}

func TestAnOutageLosesWhatIsInFlight(t *testing.T) {
	c := newChannel(Shape{Rate: megabit, Delay: time.Second}, 1, 0)
	c.offerMany(0, 30)
	c.setDown(true)
	c.offerMany(10*ms, 2)
	c.setDown(false)
	c.offerMany(20*ms, 1)
	_, times := c.drain()
	assert.Equal(t, []time.Duration{1030 * ms}, times)
	assert.EqualValues(t, 32, c.counts.InOutage)
}

func TestMarking(t *testing.T) {
	const class = 0xb8
	c := newChannel(Shape{Rate: megabit, MarkAbove: packetLen}, 1, 0)
	packets := []struct{ sent, want []byte }{
		{ipv4(0, 6, class|2), ipv4(0, 6, class|2)},
		{ipv6(6, class|2), ipv6(6, class|2)},
		{ipv4(1, 6, class|2), ipv4(1, 6, class|3)},
		{ipv4(2, 6, class), ipv4(2, 6, class)},
		{ipv6(6, class|1), ipv6(6, class|3)},
		{ipv6(6, class), ipv6(6, class)},
	}
	for _, p := range packets {
		c.offer(0, p.sent)
	}
	for i, p := range packets {
		assert.Equal(t, p.want, c.take(time.Hour), "packet %d", i)
	}
	assert.EqualValues(t, 2, c.counts.Marked)
}

func TestCountsByProtocol(t *testing.T) {
	c := newChannel(Shape{Loss: 1}, 1, 0)
	for _, p := range [][]byte{ipv4(0, 105, 0), ipv6(105, 0)[:60], ipv4(0, 17, 0), {0x45}} {
		c.offer(0, p)
	}
	want := Counts{Offered: Tally{4, 2*packetLen + 61}, Lost: 4}
	want.ByProtocol[105], want.ByProtocol[17], want.ByProtocol[notIP] = Tally{2, packetLen + 60}, Tally{1, packetLen}, Tally{1, 1}
	assert.Equal(t, want, c.counts)
}

package netlab

import (
	"io"
	"net"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func pipeLink(forward, back Shape) (l *Link, a, b net.Conn) {
	a, nearA := net.Pipe()
	b, nearB := net.Pipe()
	return NewLink(nearA, nearB, forward, back, 1), a, b
}

// cross sends a packet, and returns how long it takes to arrive.
func cross(t *testing.T, from, to net.Conn, number int) time.Duration {
	t.Helper()
	start, got := time.Now(), make([]byte, 2*packetLen)
	_, err := from.Write(ipv4(number, 6, 0))
	require.NoError(t, err)
	n, err := to.Read(got)
	require.NoError(t, err)
	assert.Equal(t, ipv4(number, 6, 0), got[:n])
	return time.Since(start)
}

func TestLinkKeepsTimeBothWays(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		l, a, b := pipeLink(Shape{Rate: megabit, Delay: 300 * ms}, Shape{})
		var seen []int
		l.Forward.Watch(func(p []byte) { seen = append(seen, numberOf(p)) })
		assert.Zero(t, cross(t, b, a, 1))
		assert.Equal(t, 310*ms, cross(t, a, b, 2))

		l.SetDown(true)
		for _, end := range []net.Conn{a, b} {
			_, err := end.Write(ipv4(3, 6, 0))
			require.NoError(t, err)
		}
		synctest.Wait()
		l.SetDown(false)
		assert.Equal(t, 310*ms, cross(t, a, b, 4))
		assert.Zero(t, cross(t, b, a, 5))

		require.NoError(t, l.Close())
		assert.Equal(t, []int{2, 3, 4}, seen)
		assert.Equal(t, Tally{2, 2 * packetLen}, l.Forward.Counts().Delivered)
		assert.EqualValues(t, 1, l.Return.Counts().InOutage)
	})
}

func TestAFasterShapeBringsADeliveryForward(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		l, a, b := pipeLink(Shape{Rate: megabit / 10}, Shape{})
		time.AfterFunc(50*ms, func() { l.Forward.SetShape(Shape{Rate: megabit}) })
		assert.Equal(t, 55*ms, cross(t, a, b, 1))
		require.NoError(t, l.Close())
	})
}

func TestLinkReportsAnEndThatFailed(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		l, a, _ := pipeLink(Shape{}, Shape{})
		require.NoError(t, a.Close())
		synctest.Wait()
		assert.ErrorIs(t, l.Close(), io.EOF)
	})
}

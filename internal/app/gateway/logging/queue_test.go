package logging

import (
	"bytes"
	"fmt"
	"io"
	"testing"
	"testing/synctest"

	"github.com/stretchr/testify/assert"
)

func TestAQueueKeepsItsOwnCopiesInOrder(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var out bytes.Buffer
		q := NewQueue(&out)
		line := make([]byte, 1)
		for _, line[0] = range []byte("abc") {
			_, _ = q.Write(line)
			_, _ = q.Write(nil) // must not be taken for the end
		}
		q.Close()
		fmt.Fprint(q, "late")
		synctest.Wait()
		assert.Equal(t, "abc", out.String())
		assert.Zero(t, q.Dropped())
	})
}

// A call that blocked would end the test as a deadlock.
func TestAStalledReaderBlocksNothing(t *testing.T) {
	for lines, dropped := range map[int]uint64{1: 0, queuedLines + 3: 3} {
		synctest.Test(t, func(t *testing.T) {
			r, w := io.Pipe()
			q := NewQueue(w)
			fmt.Fprint(q, "stuck")
			synctest.Wait()
			for range lines {
				fmt.Fprint(q, "line")
			}
			assert.Equal(t, dropped, q.Dropped())
			q.Close()

			r.Close()
			q.Close()
			assert.EqualValues(t, 1+lines, q.Dropped(), "lines whose write fails are counted too")
		})
	}
}

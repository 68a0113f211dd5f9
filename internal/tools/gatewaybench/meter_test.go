//go:build linux

package main

import (
	"bytes"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestOnlyTheSpanIsCounted(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		m := meter{start: time.Now(), expected: bytes.NewReader(make([]byte, 255))}
		for second := range 8 {
			_, err := m.Write(make([]byte, 1<<second))
			require.NoError(t, err)
			time.Sleep(time.Second)
		}
		assert.EqualValues(t, 255, m.total)
		assert.EqualValues(t, 8*(4+8+16+32)/4, m.goodput(span{from: 2 * time.Second, to: 6 * time.Second}))
		assert.Equal(t, []float64{8 * 64, 8 * 128, 0}, m.perSecond(span{from: 6 * time.Second, to: 9 * time.Second}))
	})
}

func TestAWrongOctetIsRefused(t *testing.T) {
	for _, rest := range []string{"cx", "cde"} {
		m := meter{start: time.Now(), expected: strings.NewReader("abcd")}
		_, err := m.Write([]byte("ab"))
		require.NoError(t, err)
		_, err = m.Write([]byte(rest))
		assert.ErrorContains(t, err, "after the first 2")
	}
}

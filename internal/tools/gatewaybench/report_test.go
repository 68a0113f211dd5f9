//go:build linux

package main

import (
	"bytes"
	"io"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestOnlyTheWindowIsSteady(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		m := meter{from: bytes.NewReader(make([]byte, 255)), opens: time.Now().Add(2 * time.Second), window: 4 * time.Second}
		for second := range 8 {
			_, err := io.ReadFull(&m, make([]byte, 1<<second))
			require.NoError(t, err)
			time.Sleep(time.Second)
		}
		assert.EqualValues(t, 255, m.total)
		assert.Equal(t, [2]int64{4 + 8, 16 + 32}, m.halves)
		assert.EqualValues(t, 120, m.steady())
	})
}

func TestTheTarget(t *testing.T) {
	for octets, want := range map[int64]bool{2_125_000: true, 2_124_999: false} {
		r := result{row: rows[0], meter: meter{window: time.Second, halves: [2]int64{octets}}}
		r.forward.Delivered.Packets = 1
		var out strings.Builder
		assert.Equal(t, want, method{window: time.Second}.report(&out, []result{r}))
		assert.Equal(t, !want, strings.Contains(out.String(), "MISSED"))
	}
}

//go:build linux && (amd64 || arm64)

package pcie

import (
	"context"
	"encoding/binary"
	"math/rand/v2"
	"os"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/driver/internal/ring"
	"github.com/perigee-hdl/perigee/driver/internal/transport"
	"github.com/perigee-hdl/perigee/internal/hw/card"
	"github.com/perigee-hdl/perigee/internal/lab/guest"
	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/checksum"
	"github.com/perigee-hdl/perigee/model/status"
)

const patience = time.Minute

func TestGuest(t *testing.T) {
	guest.WithIOMMU.Require(t)
	t.Run("rings wrap", func(t *testing.T) {
		require.NoError(t, sums(t, openCard(t, poll), 100, 30_000))
	})
	t.Run("card interrupts", testCardInterrupts)
	t.Run("edu interrupts", testEduInterrupts)
	t.Run("card vanishes", testVanish)
	t.Run("DMA outside the mapping", testStray)
	t.Run("not a card", func(t *testing.T) {
		for range 2 { // the second would find it busy if the first had kept it
			_, err := Open(t.Context(), mustURL(t, "pci:"+guest.Edu))
			assert.ErrorContains(t, err, "not a Perigee card")
		}
	})
	t.Run("no such interrupt", func(t *testing.T) {
		_, err := Open(t.Context(), mustURL(t, "pci:"+guest.Card+"?mode=intx"))
		assert.ErrorContains(t, err, "use mode=poll: INTx: the device does not offer it")
	})
}

func openCard(t *testing.T, m mode) transport.Transport {
	t.Helper()
	c, err := Open(t.Context(), mustURL(t, "pci:"+guest.Card+"?mode="+string(m)+"&timeout="+patience.String()))
	require.NoError(t, err)
	t.Cleanup(func() { assert.NoError(t, c.Close()) })
	return c
}

// sums has the card sum random packets of about one size, and checks its answers.
func sums(t *testing.T, c transport.Transport, count, size int) error {
	t.Helper()
	b, err := block.Find("checksum")
	require.NoError(t, err)
	random := rand.NewChaCha8([32]byte{})
	var want, got []byte
	ctx, cancel := context.WithTimeout(t.Context(), patience)
	defer cancel()
	err = c.Exchange(ctx, func() (transport.Request, bool) {
		if count == 0 {
			return transport.Request{}, false
		}
		count--
		data := make([]byte, size+count)
		_, _ = random.Read(data)
		want = binary.BigEndian.AppendUint16(want, ^checksum.Sum(data, 0))
		return transport.Request{Block: b.ID, Request: block.Request{Data: data}}, true
	}, func(_ status.Status, data []byte) { got = append(got, data...) })
	if err == nil {
		assert.Equal(t, want, got)
	}
	return err
}

// taken returns the kernel's count of a kind of interrupt from a function.
func taken(t *testing.T, kind, address string) int {
	t.Helper()
	table, err := os.ReadFile("/proc/interrupts")
	require.NoError(t, err)
	for line := range strings.Lines(string(table)) {
		if strings.Contains(line, kind) && strings.Contains(line, address) {
			n, err := strconv.Atoi(strings.Fields(line)[1])
			require.NoError(t, err)
			return n
		}
	}
	require.Failf(t, "no such interrupt", "%s of %s in:\n%s", kind, address, table)
	return 0
}

// openSleeper opens hardware whose Wait has no time limit to hide a lost interrupt.
func openSleeper(t *testing.T, address string, m mode) *hardware {
	t.Helper()
	h, err := openHardware(settings{address: address, mode: m})
	require.NoError(t, err)
	t.Cleanup(func() { assert.NoError(t, h.Close()) })
	sleeper := h.(*hardware)
	sleeper.check = time.Hour
	return sleeper
}

func testCardInterrupts(t *testing.T) {
	c, err := ring.Open(t.Context(), openSleeper(t, guest.Card, interrupt), ring.Options{Interrupts: true, Timeout: patience})
	require.NoError(t, err)
	defer c.Close()
	before := taken(t, "vfio-msi", guest.Card)
	for i := range 200 {
		require.NoError(t, sums(t, c, 1+i%7, 17*i))
	}
	assert.Greater(t, taken(t, "vfio-msi", guest.Card), before)
}

func testEduInterrupts(t *testing.T) {
	ctx, cancel := context.WithTimeout(t.Context(), patience)
	defer cancel()
	for m, kind := range map[mode]string{interrupt: "vfio-msi", msi: "vfio-msi", intx: "vfio-intx"} {
		h := openSleeper(t, guest.Edu, m)
		_, _, err := h.Map(4096)
		require.NoError(t, err)
		before := taken(t, kind, guest.Edu)
		never := func() bool { return false }
		const rounds = 5
		for range rounds {
			h.check = time.Hour
			require.NoError(t, h.Write(guest.EduRaise, 1))
			require.NoError(t, h.Wait(ctx, never))
			require.NoError(t, h.Write(guest.EduAcknowledge, 1))
			h.check = time.Millisecond
			require.NoError(t, h.Wait(ctx, never), "silence is no error")
		}
		assert.Equal(t, before+rounds, taken(t, kind, guest.Edu), m)
		require.NoError(t, h.Close())
	}
}

func testVanish(t *testing.T) {
	config, err := os.OpenFile(guest.Path(guest.Card, "config"), os.O_WRONLY, 0)
	require.NoError(t, err)
	defer config.Close()
	vanish := func(b byte) {
		_, err := config.WriteAt([]byte{b}, guest.VanishOffset)
		require.NoError(t, err)
	}
	defer vanish(0)
	for _, m := range []mode{poll, interrupt} {
		c := openCard(t, m)
		require.NoError(t, sums(t, c, 3, 1500))
		vanish(1)
		assert.ErrorIs(t, sums(t, c, 3, 1500), transport.ErrGone)
		assert.ErrorIs(t, c.Reset(t.Context()), transport.ErrGone)
		vanish(0)
		require.NoError(t, c.Reset(t.Context()))
		require.NoError(t, sums(t, c, 3, 1500))
		vanish(1)
		_, err = c.Register(t.Context(), card.RegClocks)
		assert.ErrorIs(t, err, transport.ErrGone)
		require.NoError(t, c.Close())
		vanish(0)
	}
}

// misaimed tells the card a bus address that the IOMMU does not map.
type misaimed struct{ ring.Hardware }

func (m misaimed) Map(size int) ([]byte, uint64, error) {
	memory, _, err := m.Hardware.Map(size)
	return memory, guest.Unmapped, err
}

func testStray(t *testing.T) {
	h, err := openHardware(settings{address: guest.Card, mode: poll})
	require.NoError(t, err)
	c, err := ring.Open(t.Context(), misaimed{h}, ring.Options{Timeout: patience})
	require.NoError(t, err)
	err = sums(t, c, 1, 100)
	assert.ErrorIs(t, err, transport.ErrFault)
	assert.ErrorContains(t, err, "a read of host memory failed")
	assert.NoError(t, c.Close())
}

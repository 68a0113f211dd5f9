//go:build linux && (amd64 || arm64)

package vfio

import (
	"context"
	"os"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/sys/unix"

	"github.com/perigee-hdl/perigee/internal/lab/guest"
)

const patience = time.Minute

func openEdu(t *testing.T) *Device {
	t.Helper()
	d, err := Open(guest.Edu)
	require.NoError(t, err)
	t.Cleanup(func() { assert.NoError(t, d.Close()) })
	return d
}

func TestGuestWithoutIOMMU(t *testing.T) {
	guest.WithoutIOMMU.Require(t)
	_, err := Open(guest.Edu)
	assert.ErrorContains(t, err, "is behind no IOMMU")
}

func TestGuest(t *testing.T) {
	guest.WithIOMMU.Require(t)
	t.Run("mapped registers", func(t *testing.T) {
		d := openEdu(t)
		require.NotNil(t, d.bar.mapping)
		testRegisters(t, d)
	})
	t.Run("unmapped registers", func(t *testing.T) {
		d := openEdu(t)
		require.NoError(t, d.bar.unmap())
		d.bar.mapping = nil
		testRegisters(t, d)
	})
	for _, s := range []Signal{MSI, INTx} {
		t.Run(s.String(), func(t *testing.T) { testInterrupt(t, s) })
	}
	t.Run("DMA", testDMA)
	t.Run("close", testClose)
	t.Run("close on exec", testCloseOnExec)
	t.Run("refusals", testRefusals)
}

func testRegisters(t *testing.T, d *Device) {
	invert := func() {
		require.NoError(t, d.Write(guest.EduInverter, 0x12345678))
		v, err := d.Read(guest.EduInverter)
		require.NoError(t, err)
		assert.Equal(t, ^uint32(0x12345678), v)
	}
	invert()

	// The kernel takes the BAR away, as it does during a reset or a removal.
	require.NoError(t, d.command(0, commandMemory))
	_, err := d.Read(guest.EduInverter)
	assert.ErrorIs(t, err, ErrUnreachable)
	assert.ErrorIs(t, d.Write(guest.EduInverter, 0), ErrUnreachable)
	require.NoError(t, d.command(commandMemory, 0))
	invert()
}

func testInterrupt(t *testing.T, s Signal) {
	d := openEdu(t)
	require.NoError(t, d.EnableInterrupt(s))
	fires := func(limit time.Duration) bool {
		fired, err := d.Wait(t.Context(), limit)
		require.NoError(t, err)
		return fired
	}
	for range 20 {
		require.False(t, fires(2*time.Millisecond))
		require.NoError(t, d.Write(guest.EduRaise, 1))
		require.True(t, fires(patience))
		if s == INTx {
			require.True(t, fires(patience), "the line is still high")
		}
		require.NoError(t, d.Write(guest.EduAcknowledge, 1))
	}
	ctx, cancel := context.WithTimeout(t.Context(), time.Millisecond)
	defer cancel()
	_, err := d.Wait(ctx, time.Hour)
	assert.ErrorIs(t, err, context.DeadlineExceeded)
}

func testDMA(t *testing.T) {
	d := openEdu(t)
	from, err := d.Map(100)
	require.NoError(t, err)
	to, err := d.Map(100)
	require.NoError(t, err)
	require.NoError(t, d.EnableInterrupt(MSI))
	n := copy(from.Bytes, "through the IOMMU and back")
	move := func(source, target uint64, direction uint32) {
		require.NoError(t, d.Write(guest.EduDMASource, uint32(source)))
		require.NoError(t, d.Write(guest.EduDMATarget, uint32(target)))
		require.NoError(t, d.Write(guest.EduDMACount, uint32(n)))
		require.NoError(t, d.Write(guest.EduDMACommand, guest.EduDMAStart|guest.EduDMAInterrupt|direction))
		fired, err := d.Wait(t.Context(), patience)
		require.NoError(t, err)
		require.True(t, fired)
		require.NoError(t, d.Write(guest.EduAcknowledge, 1<<32-1))
	}
	move(from.IOVA, guest.EduBuffer, 0)
	move(guest.EduBuffer, to.IOVA, guest.EduDMAToMemory)
	assert.Equal(t, from.Bytes, to.Bytes)

	// x86 keeps these addresses for interrupts, and the kernel's ranges must say so.
	limits, err := d.iommuLimits()
	require.NoError(t, err)
	iova, _ := limits.place(0xfee00000, 4096)
	assert.Equal(t, uint64(0xfef00000), iova)
}

func testClose(t *testing.T) {
	type holdings struct {
		files, lockedKiB int
		mastering        bool
	}
	look := func() holdings {
		files, err := os.ReadDir("/proc/self/fd")
		require.NoError(t, err)
		status, err := os.ReadFile("/proc/self/status")
		require.NoError(t, err)
		_, rest, _ := strings.Cut(string(status), "VmLck:")
		locked, err := strconv.Atoi(strings.Fields(rest)[0])
		require.NoError(t, err)
		config, err := os.ReadFile(guest.Path(guest.Edu, "config"))
		require.NoError(t, err)
		return holdings{len(files), locked, config[commandOffset]&commandBusMaster != 0}
	}
	before := look()
	d := openEdu(t)
	assert.Equal(t, holdings{before.files + 3, 0, true}, look())
	_, err := d.Map(1 << 20)
	require.NoError(t, err)
	require.NoError(t, d.EnableInterrupt(INTx))
	assert.Equal(t, holdings{before.files + 4, 1024, true}, look())
	require.NoError(t, d.Close())
	assert.Equal(t, holdings{before.files, 0, false}, look())
	_, err = d.Read(guest.EduIdentity)
	assert.Error(t, err)
}

func testCloseOnExec(t *testing.T) {
	d := openEdu(t)
	require.NoError(t, d.EnableInterrupt(MSI))
	for _, f := range []*os.File{d.container, d.group, d.device, d.interrupt.event} {
		flags, err := unix.FcntlInt(f.Fd(), unix.F_GETFD, 0)
		require.NoError(t, err)
		assert.Equal(t, unix.FD_CLOEXEC, flags, f.Name())
	}
}

func testRefusals(t *testing.T) {
	refused := func(t *testing.T, address, want string) {
		_, err := Open(address)
		require.ErrorContains(t, err, want)
	}
	t.Run("absent", func(t *testing.T) { refused(t, "0000:7f:00.0", "there is no PCI device") })
	t.Run("another driver", func(t *testing.T) { refused(t, guest.SharedSerial, "not bound to vfio-pci but to serial") })
	t.Run("unbound", func(t *testing.T) {
		require.NoError(t, guest.Unbind(guest.Edu))
		refused(t, guest.Edu, "is not bound to vfio-pci.")
		require.NoError(t, guest.Bind(guest.Edu))
		openEdu(t)
	})
	t.Run("shared group", func(t *testing.T) {
		refused(t, guest.SharedEdu, "drives: "+guest.SharedSerial+" (serial).")
		require.NoError(t, guest.Unbind(guest.SharedSerial))
		d, err := Open(guest.SharedEdu)
		require.NoError(t, err)
		assert.NoError(t, d.Close())
	})
	t.Run("busy", func(t *testing.T) {
		openEdu(t)
		refused(t, guest.Edu, "is already open")
	})
	t.Run("ordinary user", func(t *testing.T) {
		const user = 1000
		as := func(uid int) { require.NoError(t, unix.Setresuid(-1, uid, -1)) }
		group, err := function{"/", guest.Edu}.groupFile()
		require.NoError(t, err)
		require.NoError(t, unix.Setrlimit(unix.RLIMIT_MEMLOCK, &unix.Rlimit{Cur: 64 << 10, Max: 8 << 20}))
		defer as(0)
		as(user)
		refused(t, guest.Edu, "Run as root: chown 1000 "+group)
		as(0)
		require.NoError(t, os.Chown(group, user, -1))
		as(user)
		d := openEdu(t)
		_, err = d.Map(1 << 20)
		assert.ErrorContains(t, err, "DMA needs 1024 KiB of locked memory, and the limit for the whole process is 64 KiB")
		_, err = d.Map(64 << 10)
		assert.NoError(t, err)
	})
}

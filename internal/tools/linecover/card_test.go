//go:build unix

package main

import (
	"errors"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/internal/hw/counting"
	"github.com/perigee-hdl/perigee/internal/hw/pciesim"
	"github.com/perigee-hdl/perigee/internal/hw/serialsim"
	"github.com/perigee-hdl/perigee/internal/hw/verilate"
	"github.com/perigee-hdl/perigee/model/block"
)

func TestThePCIeCardCountsEachClockAfterItsFirstReset(t *testing.T) {
	t.Setenv(counting.Variable, "")
	memory, err := pciesim.NewMemory(pciesim.PageSize, 0)
	require.NoError(t, err)
	defer memory.Close()
	m := newMeter()
	require.NoError(t, m.measureTop(verilate.PCIeCard, func() error {
		c, err := pciesim.Start(t.Context(), pciesim.Config{
			Blocks: []*block.Block{block.Checksum, block.IPChecksum}, Params: block.DefaultParams(), Memory: memory.File, Translate: memory.Translate,
		})
		require.NoError(t, err)
		_, err = c.Step(77)
		return errors.Join(err, c.PullReset(), c.Close())
	}))
	const file = "hdl/rtl/pcie/pg_axil_port.sv"
	assert.EqualValues(t, 1, m.hits(file, "if (rst)", "if"))
	assert.EqualValues(t, 77, m.hits(file, "if (rst)", "else"))
}

func TestTheSerialCardCountsEachResetButItsFirst(t *testing.T) {
	t.Setenv(counting.Variable, "")
	m := newMeter()
	require.NoError(t, m.measureTop(verilate.SerialCard, func() error {
		c, err := serialsim.Start(t.Context(), serialsim.Config{Blocks: []*block.Block{block.SNACK}, Params: block.Params{Contexts: 4, Ranges: 4}})
		require.NoError(t, err)
		return errors.Join(c.Reset(), c.Reset(), c.Close())
	}))
	assert.EqualValues(t, 2, m.hits("hdl/rtl/serial/pg_uart_tx.sv", "if (rst)", "if"))
}

func TestARunThatSavesNoCountsFails(t *testing.T) {
	t.Setenv(counting.Variable, "")
	m := newMeter()
	m.counts[point{"a.sv", 1, 1, "if"}] = 1
	assert.ErrorContains(t, m.measureTop(verilate.SerialCard, func() error { return nil }), "no simulator saved")
}

func TestEachNamedTestHasToPass(t *testing.T) {
	s := suite{tests: []string{"TestA", "TestB"}}
	const first = "=== RUN   TestA\n--- PASS: TestA (0.01s)\n"
	assert.NoError(t, s.allPassed(first+"--- PASS: TestB (0.01s)\n"))
	for _, rest := range []string{"", "--- SKIP: TestB (0.00s)\n", "--- PASS: TestBig (0.01s)\n"} {
		assert.ErrorContains(t, s.allPassed(first+rest), "TestB", rest)
	}
}

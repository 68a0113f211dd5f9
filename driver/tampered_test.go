package driver_test

import (
	"io"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/driver"
	"github.com/perigee-hdl/perigee/internal/app/selftest"
	"github.com/perigee-hdl/perigee/internal/app/verify"
	"github.com/perigee-hdl/perigee/model/status"
)

// These test the driver's judges here, where a card can be made to lie.

func flipABit(r *driver.Response) error {
	n := len(r.Data)
	switch {
	case n > 0:
		r.Data[n-1] ^= 1
	case r.Status == status.NoContext:
		r.Status = status.BadRequest
	}
	return nil
}

func TestEverySelftestCheckCatchesAWrongBit(t *testing.T) {
	scale := selftest.Scale{Count: 50, Longest: 2000}
	honest, lying := selftest.Checks(driver.OpenTampered(t, nil), scale), selftest.Checks(driver.OpenTampered(t, flipABit), scale)
	require.NotEmpty(t, honest)
	for i, check := range honest {
		assert.NoError(t, check.Run(t.Context()), check.Name)
		assert.Error(t, lying[i].Run(t.Context()), check.Name)
	}
}

func TestVerifyReportsADeviceThatLiesOrHangs(t *testing.T) {
	run := func(tamper func(*driver.Response) error) *verify.Report {
		plan, err := verify.NewPlan(verify.Options{Blocks: []string{"checksum"}, Seed: 4, Width: verify.DefaultWidth, Device: "sim:?ranges=2"})
		require.NoError(t, err)
		report, err := plan.RunOn(t.Context(), driver.OpenTampered(t, tamper), io.Discard)
		require.NoError(t, err)
		return report
	}
	lies := run(flipABit)
	require.Positive(t, lies.Failures())
	assert.Equal(t, "perigee verify checksum --seed 4 --count 0 --device 'sim:?ranges=2'", lies.Blocks[0].Details[0].Reproduce)
	assert.ErrorIs(t, run(func(*driver.Response) error { return driver.ErrHung }).Err(), driver.ErrHung)
}

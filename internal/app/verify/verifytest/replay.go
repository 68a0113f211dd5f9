// Package verifytest lets a protocol engine's tests check its requests on the RTL.
package verifytest

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/internal/app/verify"
	"github.com/perigee-hdl/perigee/internal/hw/harness"
	"github.com/perigee-hdl/perigee/internal/hw/verilate"
	"github.com/perigee-hdl/perigee/model/status"
	"github.com/perigee-hdl/perigee/vectors"
)

// Replay fails the test unless the block's RTL gives each of the suite's answers. It returns
// their statuses, in order.
func Replay(t *testing.T, tools *verilate.Tools, suite vectors.Suite) (statuses []status.Status) {
	t.Helper()
	rtl, err := verify.RTL(tools, verify.DefaultWidth)(t.Context(), suite.Block, suite.Params)
	require.NoError(t, err)
	_, err = rtl.Run(t.Context(), harness.Options{Seed: 1}, suite.Vectors, func(want *vectors.Vector, got *harness.Response) {
		statuses = append(statuses, got.Status)
		assert.True(t, verify.Matches(want, got),
			"%s: %s: %s is answered with %s", suite.Block.Name, want.Name, want.Status.String(), got.Status.String())
	})
	require.NoError(t, err)
	return statuses
}

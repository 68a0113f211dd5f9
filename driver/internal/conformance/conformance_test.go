package conformance

import (
	"os"
	"strconv"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/driver"
	"github.com/perigee-hdl/perigee/internal/app/selftest"
	"github.com/perigee-hdl/perigee/internal/hw/serialsim"
	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/snack"
)

// small is a card that lacks blocks, and whose limits are soon reached.
const small = "?blocks=snack,checksum&contexts=4&ranges=2"

func TestDevice(t *testing.T) {
	uri := os.Getenv("PERIGEE_DEVICE")
	if uri == "" {
		t.Skip("PERIGEE_DEVICE does not name a device")
	}
	conform(t, uri)
}

func TestModel(t *testing.T)      { conform(t, "model") }
func TestSmallModel(t *testing.T) { conform(t, "model"+small) }
func TestSim(t *testing.T)        { conform(t, "sim") }
func TestSmallSim(t *testing.T)   { conform(t, "sim"+small) }

// The line takes 40 clocks an octet, and every block that is built slows each clock.
// TestSim has them all behind the same core, so these are chosen to try the line: the
// largest request, responses longer than their requests, contexts, and a number over 7.
func TestSerial(t *testing.T) {
	blocks := []*block.Block{block.Checksum, block.SDNVDecode, block.SNACK, block.LTPReport}
	card, err := serialsim.Start(t.Context(), serialsim.Config{Blocks: blocks})
	require.NoError(t, err)
	t.Cleanup(func() { assert.NoError(t, card.Close()) })
	conform(t, "serial:"+card.Path()+"?baud=3000000")
}

func conform(t *testing.T, uri string) {
	d, err := driver.Open(t.Context(), uri)
	require.NoError(t, err)
	t.Cleanup(func() { assert.NoError(t, d.Close()) })
	info := d.Info()
	scale := selftest.ScaleFor(info)
	if count := os.Getenv("PERIGEE_COUNT"); count != "" {
		scale.Count, err = strconv.Atoi(count)
		require.NoError(t, err)
	}
	checks := selftest.Checks(d, scale)
	require.NotEmpty(t, checks)
	for _, check := range checks {
		t.Run(check.Name, func(t *testing.T) { assert.NoError(t, check.Run(t.Context())) })
	}
	t.Run("absent blocks", func(t *testing.T) { absentBlocks(t, d) })
	if info.Has(block.SNACK) && info.Params.Contexts <= scale.Count {
		t.Run("every slot", func(t *testing.T) { everySlot(t, d) })
	}
	t.Run("clock", func(t *testing.T) {
		c, err := d.Counters(t.Context())
		require.NoError(t, err)
		assert.Equal(t, info.Transport == "model", c.Clocks == 0)
	})
}

func absentBlocks(t *testing.T, d *driver.Device) {
	require.NoError(t, d.Reset(t.Context()))
	var b driver.Batch
	results := map[*block.Block]driver.Result[driver.Response]{}
	for _, to := range append(block.All(), &block.Block{Name: "unheard-of", ID: 0xff}) {
		results[to] = b.Raw(to, block.Request{})
	}
	require.NoError(t, d.Run(t.Context(), &b))
	for to, result := range results {
		if _, err := result.Get(); d.Info().Has(to) {
			assert.NoError(t, err)
		} else {
			assert.ErrorIs(t, err, driver.ErrNoBlock)
			assert.ErrorContains(t, err, to.Name)
		}
	}
	c, err := d.Counters(t.Context())
	require.NoError(t, err)
	assert.EqualValues(t, len(d.Info().Blocks), c.Requests)
}

func everySlot(t *testing.T, d *driver.Device) {
	ctx := t.Context()
	require.NoError(t, d.Reset(ctx))
	var err error
	handles := make([]*driver.SNACK, d.Info().Params.Contexts)
	for i := range handles {
		handles[i], err = d.OpenSNACK(ctx, uint32(i), 1)
		require.NoError(t, err)
	}
	_, err = d.OpenSNACK(ctx, 0, 1)
	require.ErrorIs(t, err, driver.ErrNoSlot)
	handles[0].Close()
	handles[0], err = d.OpenSNACK(ctx, 0, 1)
	require.NoError(t, err)

	var b driver.Batch
	var acks []driver.Result[uint32]
	for _, s := range handles {
		acks = append(acks, b.Segment(s, snack.Range{}))
	}
	require.NoError(t, d.Run(ctx, &b))
	for i, result := range acks {
		ack, err := result.Get()
		require.NoError(t, err)
		assert.EqualValues(t, i, ack)
	}
}

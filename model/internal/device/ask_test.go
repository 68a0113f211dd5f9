package device

import (
	"errors"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/status"
)

// card gives one answer, whatever it is asked.
type card struct {
	out []byte
	err error
}

func (c card) Process(*block.Block, []byte, block.Request) ([]byte, status.Status, error) {
	return c.out, status.OK, c.err
}

func TestOnlyAPossibleAnswerIsPassedOn(t *testing.T) {
	dst := []byte("link")
	out, _, err := Ask(card{out: []byte("link\xff\xff")}, block.Checksum, dst, block.Request{})
	require.NoError(t, err)
	assert.Equal(t, "link\xff\xff", string(out))

	for want, c := range map[string]card{
		"checksum gave an impossible response, with status ok": {out: []byte("link\xff")},
		"impossible response": {out: []byte("li")},
		"checksum: unplugged": {err: errors.New("unplugged")},
	} {
		out, _, err := Ask(c, block.Checksum, dst, block.Request{})
		assert.ErrorContains(t, err, want)
		assert.Equal(t, dst, out)
	}
}

func TestASlotThatTheDeviceLacksIsBlamedOnTheSetting(t *testing.T) {
	assert.ErrorContains(t, Impossible(block.Compress, status.BadSlot), "the engine's Contexts")
}

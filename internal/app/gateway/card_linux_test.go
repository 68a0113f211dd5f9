package gateway

import (
	"errors"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/scps/engine"
	"github.com/perigee-hdl/perigee/model/status"
)

type fault func(out []byte) (status.Status, error)

func dies([]byte) (status.Status, error) { return 0, errors.New("the card has gone") }

func changesData(out []byte) (status.Status, error) {
	out[len(out)-1] ^= 1
	return status.OK, nil
}

func changesStatus([]byte) (status.Status, error) { return status.BadOperation, nil }

// faultyCard is the model, until one of its blocks has handled some full segments.
type faultyCard struct {
	engine.Device
	block *block.Block
	fault fault
	good  atomic.Int32
}

func (*faultyCard) Close() error { return nil }

func (c *faultyCard) Process(b *block.Block, dst []byte, r block.Request) ([]byte, status.Status, error) {
	out, s, err := c.Device.Process(b, dst, r)
	if b == c.block && len(out) > 1000 && c.good.Add(-1) < 0 {
		s, err = c.fault(out)
	}
	return out, s, err
}

// eachFault gives a card to whichever gateway uses the faulty block on an upload.
func eachFault(t *testing.T, check bool, test func(*testing.T, *pair)) {
	t.Parallel()
	for name, c := range map[string]struct {
		block *block.Block
		fault fault
	}{
		"compress dies":             {block.Compress, dies},
		"compress changes data":     {block.Compress, changesData},
		"ip-checksum changes data":  {block.IPChecksum, changesData},
		"decompress dies":           {block.Decompress, dies},
		"decompress changes data":   {block.Decompress, changesData},
		"decompress changes status": {block.Decompress, changesStatus},
	} {
		t.Run(name, func(t *testing.T) {
			p := newPair(t)
			model, err := engine.NewModel(block.DefaultParams())
			require.NoError(t, err)
			card, s := &faultyCard{Device: model, block: c.block, fault: c.fault}, p.near
			card.good.Store(10)
			if c.block == block.Decompress {
				s = p.far
			}
			s.card, s.config.Device.Check, s.config.Device.Timeout = card, check, patience
			test(t, p.start())

			client, server := p.connect()
			p.exchange(client, server, 20_000)
			p.idle()
			assert.EqualValues(t, -1, card.good.Load(), "the card is asked nothing after its fault")
			assert.Equal(t, 1, s.metric("device_state", "failed"))
			assert.Zero(t, s.metric("gateway_errors_total", "model"))
			lines := s.logged("level", "ERROR")
			require.Len(t, lines, 1)
			assert.Equal(t, !check, lines[0]["connections_reset"])
			assert.Contains(t, lines[0]["error"], c.block.Name)
			assert.Equal(t, check, s.endings()["device"] == 0)
		})
	}
}

func TestACheckedCardsFaultLeavesTheDataIntact(t *testing.T) {
	eachFault(t, true, func(_ *testing.T, p *pair) {
		client, server := p.connect()
		p.exchange(client, server, 100_000)
	})
}

func TestAnUncheckedCardsFaultResetsEveryConnection(t *testing.T) {
	eachFault(t, false, func(t *testing.T, p *pair) {
		quietClient, quietServer := p.connect()
		client, server := p.connect()
		data := stream(30_000) // one write takes it all, and so does not swallow the reset
		_, err := client.Write(data)
		require.NoError(t, err)
		_ = client.CloseWrite() // it fails if the reset has already come
		p.checkCut(server, data)
		p.checkCut(client, nil)
		p.checkCut(quietClient, nil)
		p.checkCut(quietServer, nil)
	})
}

func TestAFaultOfTheModelIsNotSilent(t *testing.T) {
	s := newPair(t).start().near
	s.g.mu.Lock()
	s.g.checkDevice(engine.ErrDevice)
	s.g.mu.Unlock()
	assert.Len(t, s.logged("level", "ERROR"), 1)
	assert.Equal(t, 1, s.metric("gateway_errors_total", "model"))
	assert.Equal(t, 1, s.metric("device_state", "software"))
}

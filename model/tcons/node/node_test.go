package node

import (
	"io"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/status"
	"github.com/perigee-hdl/perigee/model/tcons"
)

func TestBadConfigs(t *testing.T) {
	for text, change := range map[string]func(*Config){
		"device":           func(c *Config) { c.Device = nil },
		"the MTU":          func(c *Config) { c.Network.MTU = 22 },
		"window":           func(c *Config) { c.Network.Window = -1 },
		"priority":         func(c *Config) { c.Priority = 64 },
		"retries":          func(c *Config) { c.QoS.Retries = -2 },
		"quiet":            func(c *Config) { c.Quiet = -1 },
		"receive queue":    func(c *Config) { c.ReceiveQueue = -1 },
		"fragment size":    func(c *Config) { c.Network.Subnets[1].Fragment = 9 },
		"no fragments":     func(c *Config) { c.Network.Subnets[0].Fragment = 8 },
		"physical address": func(c *Config) { c.Network.Subnets[0].Stations[3] = 101 },
		"a slot must last": func(c *Config) { c.Network.Schedule.Slot = 0 },
	} {
		c := Config{Address: 1, Network: timed([]int{0}, []int{1}), Device: NewModel()}
		change(&c)
		assert.ErrorIs(t, errOf(New(c)), ErrInvalid, text)
		assert.ErrorContains(t, errOf(New(c)), text)
	}
}

func TestBadRequests(t *testing.T) {
	r := twoNodes(t, func(c *Config) { c.Buffers, c.Connections = 1, 1 })
	a, _ := r.connect()
	r.post(r.a, a, 1)
	for want, errs := range map[error][]error{
		ErrInvalid: {
			errOf(r.a.SendTo(0, 0, sapB, 0, nil)), errOf(r.a.SendTo(0, 1, sapB, 64, nil)),
			errOf(r.a.PostFrom(0, 0, SAP{}, nil)), errOf(r.a.Listen(0, sapB)), errOf(r.a.Send(0, a, 0, nil)),
			errOf(r.a.Open(0, 1, sapB, QoS{Timeout: -1})), r.a.Receive(0, 1, 102, nil),
		},
		ErrTooLong: {errOf(r.a.SendTo(0, 1, sapB, 0, make([]byte, 17)))},
		ErrInUse:   {errOf(r.a.Open(0, 10, sapB, QoS{}))},
		ErrFull:    {errOf(r.a.Open(0, 11, sapB, QoS{})), errOf(r.a.PostFrom(0, 1, SAP{}, nil)), errOf(r.b.Listen(1, SAP{}))},
	} {
		for i, err := range errs {
			assert.ErrorIs(t, err, want, i)
		}
	}
}

func TestNoticesThatAreNotTakenStopTheNode(t *testing.T) {
	r := twoNodes(t, nil)
	r.a.notices = make([]Notice, maxNotices)
	require.ErrorIs(t, r.a.Receive(0, 0, 102, nil), ErrBusy)
	r.a.Notice()
	require.NoError(t, r.a.Receive(0, 0, 102, nil))
}

type brokenDevice struct {
	s   status.Status
	err error
}

func (d brokenDevice) Process(_ *block.Block, dst []byte, _ block.Request) ([]byte, status.Status, error) {
	return append(dst, 0), d.s, d.err
}

func TestADeviceFailureIsNeverHidden(t *testing.T) {
	for _, d := range []brokenDevice{{err: io.ErrClosedPipe}, {s: status.BadOperation}, {}} {
		r := routed(t, SpaceWire, func(c *Config) { c.Device = d })
		must(r.a.SendTo(0, 10, sapB, 0, nil))
		frame, _, err := r.a.Transmit(0, 0, nil)
		assert.ErrorIs(t, err, ErrDevice)
		assert.Empty(t, frame)
		assert.ErrorIs(t, errOf(r.a.SendTo(0, 10, sapB, 0, nil)), ErrDevice)
		pdu := framed(r.a.newPDU(tcons.BestEffort, pair{10, sapB}, 0))
		assert.ErrorIs(t, r.b.Receive(0, 1, 103, pdu), ErrDevice)
		assert.ErrorIs(t, r.nodes[2].Receive(0, 0, 101, pdu), ErrDevice)
	}
}

// torment feeds a router raw frames, well-framed nonsense and requests, eight octets a step.
func torment(t *testing.T, script []byte) {
	n := must(New(Config{
		Address: 3, Network: timed([]int{0}, []int{1}), Device: NewModel(),
		Connections: 2, ReceiveQueue: 4, ReceiveTimeout: time.Second, Quiet: 50 * ms,
	}))
	must(n.Listen(0, SAP{}))
	var now time.Duration
	var latest ID
	unanswered := map[ID]bool{}
	step := func() {
		for subnet := range 2 {
			_, _, err := n.Transmit(now, subnet, nil)
			require.NoError(t, err)
		}
		for _, notice := range take(n) {
			switch notice.Kind {
			case Established:
				latest = notice.Connection
			case Received, ReceiveFailed, Confirmed, SendFailed:
				require.True(t, unanswered[notice.Request])
				delete(unanswered, notice.Request)
			}
		}
	}
	note := func(id ID, err error) {
		if err == nil {
			unanswered[id] = true
		}
	}
	for ; len(script) >= 8; script = script[8:] {
		s := script[:8]
		now += time.Duration(s[1]) * ms / 32
		switch s[0] % 16 {
		case 0:
			require.NoError(t, n.Receive(now, 0, 101, script[:min(int(s[2]), len(script))]))
		case 1:
			require.NoError(t, n.Receive(now, 1, 102, s[s[2]%8:]))
		case 2, 3:
			note(n.Post(now, latest, make([]byte, s[2])))
		case 4:
			note(n.Send(now, latest, s[3]%2, make([]byte, s[2]%50)))
		default:
			p := tcons.PDU{
				Header: tcons.Header{
					Destination: 3 - uint16(s[2]/224), Source: 1, TTL: s[2], Priority: s[3] % 2,
					Service: []tcons.Service{0, 2, 1}[min(s[7]%8, 2)],
				},
				DestinationPort: 20, SourcePort: 10 + uint16(s[3]/240),
				Type: tcons.Type(s[4] % 7), Seq: uint32(s[5]%4) - 1, SOM: s[6]&3 != 0, EOM: s[6]&12 != 0, Length: uint16(s[7] / 64),
			}
			if p.Type == tcons.Close && s[5] > 32 {
				p.Type = tcons.Data
			}
			if p.Type == tcons.Data {
				p.Data = s[:p.Length]
			}
			require.NoError(t, n.Receive(now, 0, 101, framed(p)))
		}
		step()
		require.LessOrEqual(t, n.Stats().Connections, 2)
	}
	for id := range n.byID {
		require.NoError(t, n.Close(now, id))
	}
	step()
	for at, ok := n.Deadline(); ok; at, ok = n.Deadline() {
		require.Less(t, at, now+time.Minute)
		n.Advance(at)
		step()
	}
	s := n.Stats()
	require.Empty(t, unanswered)
	require.Zero(t, s.Queued+s.Buffers+s.Connections+s.Timers)
}

func randomScript(seed uint64) []byte {
	random, script := rand.New(rand.NewPCG(seed, 2)), make([]byte, 4000)
	for i := range script {
		script[i] = byte(random.Uint32())
	}
	return script
}

func FuzzNode(f *testing.F) {
	for seed := range uint64(40) {
		f.Add(randomScript(seed))
	}
	f.Fuzz(torment)
}

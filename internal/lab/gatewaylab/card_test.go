//go:build linux && netlab

package gatewaylab

import (
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/internal/lab/netlab"
)

const (
	deviceState    = "perigee_device_state"
	deviceRequests = "perigee_device_requests_total"
)

var simulated = []string{"--device", "sim"}

// cardSettings lets a simulator that is short of CPU take its time. The small window holds the peer
// to the card's speed: at the link's rate, its data would queue for minutes in front of its ACKs.
func cardSettings(check bool) Settings {
	return Settings{"offload.timeout": "1m", "offload.check": check, "link.receive-buffer": "64Ki"}
}

func TestTheSimulatedCardDoesTheWork(t *testing.T) {
	r := newRig(t, lossy(short), lossy(short))
	// One card is compared with the model, and the other is trusted.
	states := map[*Site]string{r.Remote: "checked", r.Hub: "unchecked"}
	for s, state := range states {
		r.start(s, "intercept.nft", simulated, shortSettings, cardSettings(state == "checked"))
	}
	file := netlab.File{Size: 512 << 10}
	require.NoError(t, file.Exchange(r.connect(r.Client, web, r.listen(r.Server, web))))
	r.relayed(2 * file.Size)

	segments := float64(file.Size / 1500)
	for s, state := range states {
		assert.EqualValues(t, 1, r.metric(s, deviceState, `state="`+state+`"`), s.Name)
		shadowed := map[string]float64{"checked": r.metric(s, deviceRequests, `on="card"`)}[state]
		assert.InDelta(t, shadowed, r.metric(s, deviceRequests, `on="software"`), shadowed/100, s.Name)
		for block, least := range map[string]float64{"compress": segments, "decompress": segments, "snack": 1, "scps-options": 1, "ip-checksum": 1} {
			assert.GreaterOrEqual(t, r.metric(s, deviceRequests, `on="card"`, `block="`+block+`"`), least, "%s at the %s", block, s.Name)
		}
		assert.Positive(t, r.metric(s, "perigee_scps_snacks_sent_total"), s.Name)
	}
}

func TestTheCardDiesInMidStream(t *testing.T) {
	for _, check := range []bool{true, false} {
		t.Run(fmt.Sprintf("check=%t", check), func(t *testing.T) {
			r := newRig(t, lossy(short), lossy(short))
			r.start(r.Remote, "intercept.nft", simulated, shortSettings, cardSettings(check))
			r.start(r.Hub, "intercept.nft", nil, shortSettings)
			l := r.listen(r.Server, web)
			card := onlyChild(t, r.Remote.Gateway.Process())
			down, up := r.bothWays(l, 4<<20, 4<<20, 64<<10)
			require.NoError(t, syscall.Kill(card, syscall.SIGKILL))
			require.Less(t, max(down.received.Load(), up.received.Load()), down.file.Size, "the card must die in mid-stream")

			for _, f := range []*flow{down, up} {
				if check { // the model has kept in step, and takes over
					f.checkWhole(t)
				} else {
					f.checkCut(t)
				}
			}
			finish(down, up)
			assert.EqualValues(t, 1, r.metric(r.Remote, deviceState, `state="failed"`))
			assert.Contains(t, r.Remote.Gateway.Log(), "level=ERROR")

			before := r.metric(r.Remote, deviceRequests, `on="software"`)
			require.NoError(t, netlab.File{Size: 256 << 10}.Exchange(r.connect(r.Client, web, l)))
			assert.Greater(t, r.metric(r.Remote, deviceRequests, `on="software"`), before)
			r.idle()
		})
	}
}

// onlyChild reads every process's status, since not every kernel lists a process's children.
func onlyChild(t *testing.T, parent *os.Process) int {
	folders, err := filepath.Glob("/proc/[0-9]*")
	require.NoError(t, err)
	var children []string
	for _, folder := range folders {
		status, _ := os.ReadFile(filepath.Join(folder, "status")) // the process may have ended
		if strings.Contains(string(status), fmt.Sprintf("\nPPid:\t%d\n", parent.Pid)) {
			children = append(children, filepath.Base(folder))
		}
	}
	require.Len(t, children, 1)
	pid, err := strconv.Atoi(children[0])
	require.NoError(t, err)
	return pid
}

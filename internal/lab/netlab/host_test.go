//go:build linux && netlab

package netlab

import (
	"bufio"
	"encoding/json"
	"io"
	"net"
	"net/netip"
	"os"
	"os/exec"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const holdArgument = "hold"

func TestMain(m *testing.M) {
	Isolate()
	if len(os.Args) == 2 && os.Args[1] == holdArgument {
		panic(hold())
	}
	os.Exit(m.Run())
}

// hold keeps a host with a process in it, which shares its output.
func hold() error {
	h, err := NewHost()
	if err != nil {
		return err
	}
	cmd := exec.Command("sh", "-c", "echo started; exec sleep 120")
	cmd.Stdout = os.Stdout
	if err := h.Start(cmd); err != nil {
		return err
	}
	return cmd.Wait()
}

func TestAKillLeavesNoProcess(t *testing.T) {
	out, in, err := os.Pipe()
	require.NoError(t, err)
	defer out.Close()
	require.NoError(t, out.SetDeadline(time.Now().Add(time.Minute)))
	cmd := exec.Command("/proc/self/exe", holdArgument)
	cmd.Stdout, cmd.Env = in, append(os.Environ(), isolatedVariable+"=")
	require.NoError(t, cmd.Start())
	in.Close()

	_, err = bufio.NewReader(out).ReadString('\n')
	require.NoError(t, err)
	require.NoError(t, cmd.Process.Kill())
	assert.ErrorContains(t, cmd.Wait(), "killed")
	_, err = io.ReadAll(out)
	assert.NoError(t, err, "the output ends only when the last process does")
}

// An older kernel takes any length, so only this shows there what a newer one would refuse.
func TestATUNQueueSuitsNewerKernels(t *testing.T) {
	const takenByLinux73 = 30000
	h, err := NewHost()
	require.NoError(t, err)
	defer h.Close()
	device, err := h.TUN("tun0")
	require.NoError(t, err)
	defer device.Close()

	shown, err := h.Run("", "ip", "-json", "link", "show", "tun0")
	require.NoError(t, err)
	var links [1]struct{ TxQLen int }
	require.NoError(t, json.Unmarshal([]byte(shown), &links))
	assert.Equal(t, tunBacklog, links[0].TxQLen)
	assert.LessOrEqual(t, links[0].TxQLen, takenByLinux73)
}

func TestHostsAreApart(t *testing.T) {
	var hosts [2]*Host
	for i := range hosts {
		var err error
		hosts[i], err = NewHost()
		require.NoError(t, err)
		defer hosts[i].Close()
	}
	at := netip.MustParseAddrPort("127.0.0.1:7000")
	l, err := hosts[0].Listen(at)
	require.NoError(t, err)
	defer l.Close()
	c, err := hosts[0].Dial(net.Dialer{}, at)
	require.NoError(t, err)
	c.Close()
	_, err = hosts[1].Dial(net.Dialer{}, at)
	assert.ErrorIs(t, err, syscall.ECONNREFUSED)

	require.NoError(t, hosts[0].Cable("eth0", hosts[1]))
	_, err = net.InterfaceByName("eth0")
	assert.Error(t, err, "the process itself has no such device")
	assert.ErrorContains(t, hosts[0].Set("no.such=1"), "not a setting of a network namespace")
}

package host

import (
	"crypto/rand"
	"net"
	"os"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestNotifySendsEachStateAsADatagram(t *testing.T) {
	t.Chdir(t.TempDir()) // a socket's path must be short
	for _, path := range []string{"notify", "@perigee-" + rand.Text()} {
		manager, err := net.ListenPacket("unixgram", path)
		require.NoError(t, err)
		defer manager.Close()
		require.NoError(t, manager.SetDeadline(time.Now().Add(time.Minute)))
		t.Setenv("NOTIFY_SOCKET", path)

		for _, state := range []string{"READY=1", "STOPPING=1"} {
			require.NoError(t, Notify(state))
			got := make([]byte, 64)
			n, _, err := manager.ReadFrom(got)
			require.NoError(t, err)
			assert.Equal(t, state, string(got[:n]))
		}
	}
}

func TestNotifyWithNoManager(t *testing.T) {
	t.Setenv("NOTIFY_SOCKET", "")
	assert.NoError(t, Notify("READY=1"))

	t.Chdir(t.TempDir())
	t.Setenv("NOTIFY_SOCKET", "gone")
	assert.ErrorIs(t, Notify("READY=1"), os.ErrNotExist)
}

package gatewaylab

import (
	"errors"
	"fmt"
	"net"
	"net/netip"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"syscall"
	"time"

	"github.com/perigee-hdl/perigee/internal/app/gateway/gatewaytest"
	"github.com/perigee-hdl/perigee/internal/lab/netlab"
)

// startLimit leaves time to compile the simulated card.
const startLimit = 10 * time.Minute

var (
	readyLine      = regexp.MustCompile(`msg=ready\b|"msg":"ready"`)
	metricsAddress = netip.MustParseAddrPort("127.0.0.1:9105")
)

// Gateway is a running perigee gateway.
type Gateway struct {
	host  *netlab.Host
	file  string // its configuration, in a folder of its own
	cmd   *exec.Cmd
	log   gatewaytest.Log
	ended chan struct{}
}

// Start runs the site's gateway with those flags and its example configuration, after the
// changes in order. It kills any earlier one, and returns when the gateway is ready.
func (s *Site) Start(flags []string, changes ...Settings) error {
	if err := s.stop(); err != nil {
		return err
	}
	folder, err := os.MkdirTemp("", "gateway-")
	if err != nil {
		return err
	}
	g := &Gateway{host: s.Host, file: filepath.Join(folder, s.Name+".yaml"), ended: make(chan struct{})}
	if err := s.write(g.file, changes); err != nil {
		return errors.Join(err, os.RemoveAll(folder))
	}
	g.cmd = exec.Command(s.files.Perigee, append([]string{"gateway", "--config", g.file}, flags...)...)
	g.cmd.Stdout, g.cmd.Stderr = &g.log, &g.log
	g.cmd.WaitDelay = time.Second
	if err := s.Host.Start(g.cmd); err != nil {
		return errors.Join(err, os.RemoveAll(folder))
	}
	s.Gateway = g
	go func() {
		_ = g.cmd.Wait() // Wait gives the status
		close(g.ended)
	}()
	for start := time.Now(); !readyLine.MatchString(g.Log()); {
		state := g.Wait(10 * time.Millisecond)
		if state != nil {
			return fmt.Errorf("the %s gateway ended with %v:\n%s", s.Name, state, g.Log())
		}
		if time.Since(start) > startLimit {
			return fmt.Errorf("the %s gateway is not ready after %v:\n%s", s.Name, startLimit, g.Log())
		}
	}
	return nil
}

// Reload writes the gateway's file afresh, as Start does, and sends SIGHUP. It does not wait.
func (s *Site) Reload(changes ...Settings) error {
	if err := s.write(s.Gateway.file, changes); err != nil {
		return err
	}
	return s.Gateway.Process().Signal(syscall.SIGHUP)
}

func (s *Site) write(file string, changes []Settings) error {
	configuration, err := s.configuration(changes)
	if err != nil {
		return err
	}
	return os.WriteFile(file, configuration, 0o600)
}

// Process returns the gateway's process.
func (g *Gateway) Process() *os.Process { return g.cmd.Process }

// Wait returns how the gateway ended, or nil if it still runs after that long.
func (g *Gateway) Wait(limit time.Duration) *os.ProcessState {
	select {
	case <-g.ended:
		return g.cmd.ProcessState
	case <-time.After(limit):
		return nil
	}
}

// Log returns all that the gateway has printed.
func (g *Gateway) Log() string { return g.log.String() }

// Metrics fetches the gateway's metrics, from the loopback of its own host.
func (g *Gateway) Metrics() (gatewaytest.Metrics, error) {
	return gatewaytest.Scrape(func() (net.Conn, error) { return g.host.Dial(net.Dialer{}, metricsAddress) }, time.Minute)
}

func (g *Gateway) discard() error {
	_ = g.cmd.Process.Kill() // it may have ended already
	<-g.ended
	return os.RemoveAll(filepath.Dir(g.file))
}

package gatewaylab

import (
	"fmt"
	"net"
	"net/netip"
	"os"
	"os/exec"
	"regexp"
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
	cmd   *exec.Cmd
	log   gatewaytest.Log
	ended chan struct{}
}

// Start runs the site's gateway with those flags and its example configuration, after the
// changes in order. It returns when the gateway is ready.
func (s *Site) Start(flags []string, changes ...Settings) error {
	configuration, err := s.configuration(changes)
	if err != nil {
		return err
	}
	file, err := os.CreateTemp("", s.Name+"-*.yaml")
	if err != nil {
		return err
	}
	defer os.Remove(file.Name())
	defer file.Close()
	if _, err := file.Write(configuration); err != nil {
		return err
	}

	g := &Gateway{host: s.Host, ended: make(chan struct{})}
	g.cmd = exec.Command(s.files.Perigee, append([]string{"gateway", "--config", file.Name()}, flags...)...)
	g.cmd.Stdout, g.cmd.Stderr = &g.log, &g.log
	g.cmd.WaitDelay = time.Second
	if err := s.Host.Start(g.cmd); err != nil {
		return err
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

func (g *Gateway) kill() {
	_ = g.cmd.Process.Kill() // it may have ended already
	<-g.ended
}

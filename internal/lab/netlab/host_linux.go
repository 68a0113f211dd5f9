package netlab

import (
	"errors"
	"fmt"
	"os"
	"runtime"

	"golang.org/x/sys/unix"
)

const threadNamespace = "/proc/thread-self/ns/net"

// Host is a network namespace with no name. It lasts while the Host, or a socket or a process
// inside it, is open.
type Host struct {
	namespace *os.File
}

// NewHost returns a host that has only its loopback device.
func NewHost() (*Host, error) {
	if os.Getenv(isolatedVariable) == "" {
		return nil, errors.New("netlab.Isolate has not been called")
	}
	h := &Host{}
	err := visit(func() error { return unix.Unshare(unix.CLONE_NEWNET) }, func() (err error) {
		h.namespace, err = os.Open(threadNamespace)
		return err
	})
	if err != nil {
		return nil, err
	}
	// With no router solicitations or address probes, a link carries only what a test sends.
	err = h.Set("net.ipv6.conf.default.router_solicitations=0", "net.ipv6.conf.default.accept_dad=0")
	if err == nil {
		err = h.IP("link set lo up")
	}
	if err != nil {
		return nil, errors.Join(err, h.Close())
	}
	return h, nil
}

// Close lets go of the namespace.
func (h *Host) Close() error { return h.namespace.Close() }

// Do runs f inside the host. The sockets, devices and processes that f opens stay there, but
// goroutines that it starts are outside.
func (h *Host) Do(f func() error) error {
	return visit(func() error { return enter(h.namespace) }, f)
}

func enter(namespace *os.File) error { return unix.Setns(int(namespace.Fd()), unix.CLONE_NEWNET) }

// visit brings the thread back, where it could simply let it end, because the processes that a
// thread has started die with it.
func visit(leave, f func() error) error {
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	home, err := os.Open(threadNamespace)
	if err != nil {
		return err
	}
	defer home.Close()
	if err := leave(); err != nil {
		return fmt.Errorf("enter a network namespace, which needs root or a user namespace: %w", err)
	}
	defer func() {
		if err := enter(home); err != nil {
			panic(fmt.Errorf("a thread is stranded in a test host: %w", err))
		}
	}()
	return f()
}

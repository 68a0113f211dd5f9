//go:build linux

package main

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"os/exec"
	"strings"
	"sync"
	"syscall"

	"golang.org/x/sys/unix"

	"github.com/perigee-hdl/perigee/internal/lab/guest"
)

// machine is a guest with no network, no disk and no need of KVM.
type machine struct {
	kernel, initramfs string
	console           io.Writer
}

// command takes ctx so that a guest which hangs is killed.
func (m machine) command(ctx context.Context, plan guest.Plan, devices ...string) *exec.Cmd {
	c := exec.CommandContext(ctx, "qemu-system-x86_64", append([]string{
		"-nodefaults", "-no-user-config", "-no-reboot", "-display", "none", "-nic", "none", "-serial", "stdio",
		"-accel", "tcg", "-M", "q35,memory-backend=ram", "-object", "memory-backend-memfd,id=ram,size=1G,share=on",
		"-kernel", m.kernel, "-initrd", m.initramfs,
		// An emulated timer on a busy host can fail the kernel's check of it.
		"-append", "console=ttyS0 quiet panic=-1 no_timer_check intel_iommu=on " + string(plan) + " -- guest",
	}, devices...)...)
	c.Stderr = os.Stderr
	c.SysProcAttr = &syscall.SysProcAttr{Pdeathsig: syscall.SIGKILL}
	return c
}

// boot runs a guest to its end, and closes this process's copies of its files.
func (m machine) boot(c *exec.Cmd) error {
	console, err := c.StdoutPipe()
	if err == nil {
		err = c.Start()
	}
	for _, f := range c.ExtraFiles {
		f.Close()
	}
	if err != nil {
		return err
	}
	verdict := errors.New("the guest did not pass")
	for lines := bufio.NewReader(console); ; {
		line, err := lines.ReadString('\n')
		if err != nil {
			break
		}
		line = strings.TrimRight(line, "\r\n")
		fmt.Fprintln(m.console, line)
		if line == guest.Passed {
			verdict = nil
		}
	}
	if err := c.Wait(); err != nil {
		return fmt.Errorf("QEMU: %w", err)
	}
	return verdict
}

func (m machine) runWithoutIOMMU(ctx context.Context) error {
	return m.boot(m.command(ctx, guest.WithoutIOMMU, "-device", "edu,addr=4.0"))
}

func (m machine) runWithCard(ctx context.Context) error {
	ctx, fail := context.WithCancelCause(ctx)
	defer fail(nil)
	c := m.command(ctx, guest.WithIOMMU,
		"-chardev", "socket,id=qmp,fd=4", "-mon", "chardev=qmp,mode=control",
		"-chardev", "socket,id=qtest,fd=5", "-object", "qtest,id=injector,chardev=qtest,log=none",
		"-device", "intel-iommu,intremap=on",
		"-device", "x-pci-proxy-dev,id=card,addr=3.0,fd=3",
		"-device", "edu,addr=4.0",
		"-device", "edu,addr=5.0,multifunction=on", "-device", "pci-serial,addr=5.1")
	proxy, err := connect(c)
	if err != nil {
		return err
	}
	defer proxy.Close()
	qmp, err := connect(c)
	if err != nil {
		return err
	}
	defer qmp.Close()
	qtest, err := connect(c)
	if err != nil {
		return err
	}
	defer qtest.Close()

	b := newBridge(ctx, fail, newMonitor(qmp), injector{qtest, bufio.NewReader(qtest)})
	defer b.close()
	var serving, clocking sync.WaitGroup
	clocking.Go(b.clock)
	serving.Go(func() {
		if err := serveProxy(proxy, b); err != nil {
			fail(err)
		}
	})
	err = m.boot(c)
	serving.Wait()
	if cause := context.Cause(ctx); cause != nil {
		err = cause // QEMU was killed for it
	}
	fail(nil)
	clocking.Wait()
	if err != nil {
		return err
	}
	summary, err := b.verdict()
	if err == nil {
		fmt.Fprintln(m.console, "card:", summary)
	}
	return err
}

// connect makes a socket whose other end is c's next file, counting from 3.
func connect(c *exec.Cmd) (*net.UnixConn, error) {
	fds, err := unix.Socketpair(unix.AF_UNIX, unix.SOCK_STREAM|unix.SOCK_CLOEXEC, 0)
	if err != nil {
		return nil, err
	}
	c.ExtraFiles = append(c.ExtraFiles, os.NewFile(uintptr(fds[1]), "QEMU's socket"))
	ours := os.NewFile(uintptr(fds[0]), "socket")
	defer ours.Close()
	conn, err := net.FileConn(ours)
	if err != nil {
		return nil, err
	}
	return conn.(*net.UnixConn), nil
}

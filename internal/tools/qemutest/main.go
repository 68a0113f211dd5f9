//go:build linux

// Qemutest is make test-pcie: it boots Linux in QEMU, and there runs the PCIe driver
// against the card's RTL. docs/contributing.md says what that shows.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"os/signal"
	"path/filepath"
	"syscall"
	"time"

	"github.com/perigee-hdl/perigee/internal/base/text"
	"github.com/perigee-hdl/perigee/internal/hw/pciesim"
)

func main() {
	kernel := flag.String("kernel", "build/guest-kernel", "the folder with vmlinuz and its VFIO modules")
	out := flag.String("o", "build/test-pcie", "the folder for the guest's programs")
	var limit time.Duration
	flag.Var(text.NewDurationFlag(&limit, 10*time.Minute), "limit", "the `time` for which the guests may run")
	flag.Parse()
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	err := run(ctx, *kernel, *out, limit)
	stop()
	if err != nil {
		fmt.Fprintln(os.Stderr, "test-pcie: failed:", err)
		os.Exit(1)
	}
	fmt.Println("test-pcie: passed")
}

func run(ctx context.Context, kernel, out string, limit time.Duration) error {
	fmt.Fprintln(os.Stderr, "Building the card and the guest's programs.")
	if err := os.MkdirAll(out, 0o755); err != nil {
		return err
	}
	initramfs, err := buildInitramfs(ctx, kernel, out)
	if err != nil {
		return err
	}
	if err := compileCard(ctx); err != nil {
		return err
	}
	ctx, cancel := context.WithTimeoutCause(ctx, limit, fmt.Errorf("the guests ran for more than %v", limit))
	defer cancel()
	m := machine{filepath.Join(kernel, "vmlinuz"), initramfs, os.Stdout}
	if err := m.runWithoutIOMMU(ctx); err != nil {
		return errors.Join(context.Cause(ctx), err)
	}
	return m.runWithCard(ctx)
}

// compileCard fills the cache, so that compiling does not count against the limit.
func compileCard(ctx context.Context) error {
	memory, err := pciesim.NewMemory(pciesim.PageSize, 0)
	if err != nil {
		return err
	}
	defer memory.Close()
	c, err := startCard(ctx, memory.File, memory.Translate)
	if err != nil {
		return err
	}
	return c.Close()
}

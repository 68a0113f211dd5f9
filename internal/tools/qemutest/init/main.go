//go:build linux

// Init is the first process in the guest of make test-pcie. It runs the test
// programs, says whether they passed, and turns the guest off.
package main

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"

	"golang.org/x/sys/unix"

	"github.com/perigee-hdl/perigee/internal/lab/guest"
)

func main() {
	// Being first is not enough, as a container has a first process too.
	if os.Getpid() != 1 || len(os.Args) < 2 || os.Args[len(os.Args)-1] != "guest" {
		fmt.Fprintln(os.Stderr, "This runs only as the first process in the guest of make test-pcie.")
		os.Exit(2)
	}
	if err := errors.Join(start(), test()); err != nil {
		fmt.Println("guest: failed:", err)
	} else {
		fmt.Println(guest.Passed)
	}
	_ = unix.IoctlSetInt(1, unix.TCSBRK, 1) // drains the console
	fmt.Println("guest: could not turn off:", unix.Reboot(unix.LINUX_REBOOT_CMD_POWER_OFF))
}

func start() error {
	for _, m := range [][2]string{{"proc", "/proc"}, {"sysfs", "/sys"}, {"devtmpfs", "/dev"}, {"tmpfs", "/tmp"}} {
		if err := errors.Join(os.MkdirAll(m[1], 0o755), unix.Mount(m[0], m[1], m[0], 0, "")); err != nil {
			return fmt.Errorf("mounting %s: %w", m[1], err)
		}
	}
	modules, err := filepath.Glob("/*.ko")
	if err != nil {
		return err
	}
	// Which needs which differs among kernels, so go round until no more will load.
	for len(modules) > 0 {
		var left []string
		var errs []error
		for _, path := range modules {
			if err := load(path); err != nil {
				left, errs = append(left, path), append(errs, fmt.Errorf("loading %s: %w", path, err))
			}
		}
		if len(left) == len(modules) {
			return errors.Join(errs...)
		}
		modules = left
	}
	return nil
}

func load(module string) error {
	image, err := os.ReadFile(module)
	if err != nil {
		return err
	}
	return unix.InitModule(image, "")
}

func test() error {
	if guest.WithoutIOMMU.Running() {
		return goTest("/vfio.test", "TestGuestWithoutIOMMU")
	}
	if err := errors.Join(guest.Bind(guest.Card), guest.Bind(guest.Edu), guest.Bind(guest.SharedEdu)); err != nil {
		return err
	}
	uri := "pci:" + guest.Card + "?timeout=30s" // the host may be busy
	return errors.Join(
		goTest("/vfio.test", "TestGuest"),
		goTest("/pcie.test", "TestGuest"),
		goTest("/conformance.test", "TestDevice", "PERIGEE_DEVICE="+uri, "PERIGEE_COUNT=200"),
		run(exec.Command("/perigee", "device", "info", "--device", uri), io.Discard),
		run(exec.Command("/perigee", "device", "selftest", "--device", uri+"&mode=interrupt"), io.Discard),
	)
}

// goTest runs one test, which must neither be missing nor skip itself.
func goTest(program, name string, env ...string) error {
	c := exec.Command(program, "-test.v", "-test.run", "^"+name+"$")
	c.Env = env
	var output bytes.Buffer
	if err := run(c, &output); err != nil {
		return err
	}
	if !strings.Contains(output.String(), "--- PASS: "+name+" (") {
		return fmt.Errorf("%s did not run %s", program, name)
	}
	return nil
}

func run(c *exec.Cmd, record io.Writer) error {
	fmt.Println("guest:", c)
	c.Stdout = io.MultiWriter(os.Stdout, record)
	c.Stderr = c.Stdout
	if err := c.Run(); err != nil {
		return fmt.Errorf("%s: %w", c, err)
	}
	return nil
}

//go:build linux

package main

import (
	"bytes"
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
)

const module = "github.com/perigee-hdl/perigee/"

// programs gives the go command that builds each of the guest's programs.
var programs = map[string][]string{
	"init":             {"build", "internal/tools/qemutest/init"},
	"perigee":          {"build", "cmd/perigee"},
	"vfio.test":        {"test", "driver/internal/vfio"},
	"pcie.test":        {"test", "driver/internal/pcie"},
	"conformance.test": {"test", "driver/internal/conformance"},
}

// buildInitramfs packs the programs and the kernel's modules into a file in out.
func buildInitramfs(ctx context.Context, kernel, out string) (string, error) {
	files, err := filepath.Glob(filepath.Join(kernel, "*.ko"))
	if err != nil {
		return "", err
	}
	for name, how := range programs {
		path := filepath.Join(out, name)
		args := []string{how[0], "-ldflags=-s -w", "-o", path}
		if how[0] == "test" {
			args = append(args, "-c")
		}
		c := exec.CommandContext(ctx, "go", append(args, module+how[1])...)
		c.Env = append(os.Environ(), "GOOS=linux", "GOARCH=amd64", "GOAMD64=v1", "CGO_ENABLED=0")
		if output, err := c.CombinedOutput(); err != nil {
			return "", fmt.Errorf("building %s: %w\n%s", name, err, output)
		}
		files = append(files, path)
	}
	var archive cpio
	for _, path := range files {
		data, err := os.ReadFile(path)
		if err != nil {
			return "", err
		}
		archive.add(filepath.Base(path), data)
	}
	archive.add("TRAILER!!!", nil)
	path := filepath.Join(out, "initramfs")
	return path, os.WriteFile(path, archive.Bytes(), 0o644)
}

// cpio is an archive in the "newc" format, of executable files.
type cpio struct{ bytes.Buffer }

func (c *cpio) add(name string, data []byte) {
	const mode, links, size, nameSize = 1, 4, 6, 11
	c.WriteString("070701")
	for _, field := range [13]int{mode: 0o100755, links: 1, size: len(data), nameSize: len(name) + 1} {
		fmt.Fprintf(c, "%08x", field)
	}
	for _, part := range [][]byte{[]byte(name + "\x00"), data} {
		c.Write(part)
		c.Write(make([]byte, -c.Len()&3))
	}
}

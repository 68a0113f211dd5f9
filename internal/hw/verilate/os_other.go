//go:build !unix

package verilate

import (
	"os"
	"os/exec"
)

// The harness needs POSIX. These let the other commands build without it.

func killAsGroup(*exec.Cmd) {}

func tryLock(*os.File) bool { return true }

package netlab

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"runtime"
	"syscall"
)

const isolatedVariable = "PERIGEE_NETLAB_ISOLATED"

// Isolate must come first in main or TestMain. It runs the program again in an empty network
// namespace, so that not even a socket opened by mistake can reach the machine's network, and
// returns only in that copy. Without root it adds a user namespace, which gives the privileges.
func Isolate() {
	if os.Getenv(isolatedVariable) != "" {
		return
	}
	runtime.LockOSThread() // the copy is killed when the thread that started it ends
	cmd, err := startCopy(&syscall.SysProcAttr{Cloneflags: syscall.CLONE_NEWNET})
	if errors.Is(err, os.ErrPermission) {
		cmd, err = startCopy(&syscall.SysProcAttr{
			Cloneflags:  syscall.CLONE_NEWNET | syscall.CLONE_NEWUSER,
			UidMappings: []syscall.SysProcIDMap{{HostID: os.Geteuid(), Size: 1}},
			GidMappings: []syscall.SysProcIDMap{{HostID: os.Getegid(), Size: 1}},
		})
	}
	if err != nil {
		fmt.Fprintf(os.Stderr, "Cannot make a network namespace: %v.\nRun this as root, or allow unprivileged user namespaces.\n", err)
		os.Exit(2)
	}
	err = cmd.Wait()
	if !cmd.ProcessState.Exited() {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(2)
	}
	os.Exit(cmd.ProcessState.ExitCode())
}

func startCopy(attributes *syscall.SysProcAttr) (*exec.Cmd, error) {
	attributes.Pdeathsig = syscall.SIGKILL
	cmd := &exec.Cmd{
		Path: "/proc/self/exe", Args: os.Args, SysProcAttr: attributes,
		// An ordinary user's path may lack ip and nft.
		Env:    append(os.Environ(), isolatedVariable+"=1", "PATH="+os.Getenv("PATH")+":/usr/sbin:/sbin"),
		Stdout: os.Stdout, Stderr: os.Stderr,
	}
	return cmd, cmd.Start()
}

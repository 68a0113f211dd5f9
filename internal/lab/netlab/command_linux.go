package netlab

import (
	"bytes"
	"fmt"
	"os/exec"
	"strings"
	"syscall"
)

// Start starts a command inside the host. It is killed if this process ends first.
func (h *Host) Start(cmd *exec.Cmd) error {
	cmd.SysProcAttr = &syscall.SysProcAttr{Pdeathsig: syscall.SIGKILL}
	return h.Do(cmd.Start)
}

// Run runs a command inside the host with that input, and returns all that it prints.
func (h *Host) Run(input, name string, args ...string) (string, error) {
	var out bytes.Buffer
	cmd := exec.Command(name, args...)
	cmd.Stdin = strings.NewReader(input)
	cmd.Stdout, cmd.Stderr = &out, &out
	err := h.Start(cmd)
	if err == nil {
		err = cmd.Wait()
	}
	if err != nil {
		return "", fmt.Errorf("%s: %w\n%s%s", cmd, err, &out, input)
	}
	return out.String(), nil
}

// IP runs commands of ip(8), such as "route add default dev eth0".
func (h *Host) IP(commands ...string) error {
	_, err := h.Run(strings.Join(commands, "\n")+"\n", "ip", "-batch", "-")
	return err
}

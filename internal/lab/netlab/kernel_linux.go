package netlab

import (
	"fmt"
	"os"
	"strconv"
	"strings"
)

// Set changes the host's kernel settings, each given as "net.ipv4.ip_forward=1". It refuses
// those outside net, which belong to the whole machine.
func (h *Host) Set(settings ...string) error {
	return h.Do(func() error {
		for _, s := range settings {
			name, value, _ := strings.Cut(s, "=")
			if !strings.HasPrefix(name, "net.") {
				return fmt.Errorf("%s is not a setting of a network namespace", name)
			}
			if err := os.WriteFile("/proc/sys/"+strings.ReplaceAll(name, ".", "/"), []byte(value), 0); err != nil {
				return err
			}
		}
		return nil
	})
}

// Counters returns the host's network counters, by the names that nstat(8) gives them, such as
// TcpInCsumErrors.
func (h *Host) Counters() (map[string]int64, error) {
	// The flags ask for absolute values and zeros, and for no history file.
	out, err := h.Run("", "nstat", "-asz")
	if err != nil {
		return nil, err
	}
	counters := map[string]int64{}
	for line := range strings.Lines(out) {
		if f := strings.Fields(line); len(f) >= 2 {
			if n, err := strconv.ParseInt(f[1], 10, 64); err == nil {
				counters[f[0]] = n
			}
		}
	}
	return counters, nil
}

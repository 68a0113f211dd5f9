//go:build linux

package main

import (
	"encoding/json"
	"fmt"
	"io"
	"sync"
)

// monitor is QEMU's machine protocol, QMP.
type monitor struct {
	mu      sync.Mutex
	in      *json.Decoder
	out     *json.Encoder
	started bool
}

func newMonitor(c io.ReadWriter) *monitor {
	return &monitor{in: json.NewDecoder(c), out: json.NewEncoder(c)}
}

// read returns the 64 bits at a physical address, which may be a device's.
func (m *monitor) read(address uint64) (uint64, error) {
	m.mu.Lock()
	defer m.mu.Unlock()
	if !m.started {
		if err := m.execute("qmp_capabilities", struct{}{}, new(any)); err != nil {
			return 0, err
		}
		m.started = true
	}
	var answer string
	if err := m.execute("human-monitor-command", map[string]string{"command-line": fmt.Sprintf("xp /1gx %#x", address)}, &answer); err != nil {
		return 0, err
	}
	var at, value uint64
	_, err := fmt.Sscanf(answer, "%x: 0x%x", &at, &value)
	if err != nil || at != address {
		return 0, fmt.Errorf("asked for %#x, QEMU answered %q", address, answer)
	}
	return value, nil
}

func (m *monitor) execute(command string, arguments, result any) error {
	if err := m.out.Encode(map[string]any{"execute": command, "arguments": arguments}); err != nil {
		return fmt.Errorf("QMP: %w", err)
	}
	for { // past the greeting and any events
		var reply struct{ Return, Error json.RawMessage }
		err := m.in.Decode(&reply)
		switch {
		case err != nil:
			return fmt.Errorf("QMP: %w", err)
		case reply.Error != nil:
			return fmt.Errorf("QMP: %s: %s", command, reply.Error)
		case reply.Return != nil:
			return json.Unmarshal(reply.Return, result)
		}
	}
}

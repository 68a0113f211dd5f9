package main

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"time"
)

func captureRows(report func(row)) error {
	dir, err := os.MkdirTemp("build", "bench-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir)
	in, out := filepath.Join(dir, "in.pcap"), filepath.Join(dir, "out.pcap")
	if err := repeatCapture(in, "vectors/captures/linux-ipv4.pcap", 1e9); err != nil {
		return err
	}
	commands := [][]string{{"build/perigee", "compress", in, "-o", out}, {"editcap", "-F", "pcap", in, out}}
	var best [2]time.Duration
	var peak [2]int64
	for round := range 3 {
		for i, words := range commands {
			command := exec.Command(words[0], words[1:]...)
			start := time.Now()
			if text, err := command.CombinedOutput(); err != nil {
				return fmt.Errorf("%s: %w\n%s", words[0], err, text)
			}
			took := time.Since(start)
			if round == 0 || took < best[i] {
				best[i] = took
			}
			peak[i] = max(peak[i], residentPeak(command.ProcessState))
			if err := os.Remove(out); err != nil {
				return err
			}
		}
	}
	report(row{
		name: "perigee compress, 1 GB", figure: fmt.Sprintf("%.2f s", best[0].Seconds()),
		baseline: fmt.Sprintf("editcap %.2f s", best[1].Seconds()), ratio: float64(best[1]) / float64(best[0]),
	})
	if peak[0] > 0 {
		report(row{
			name: "perigee compress, 1 GB, peak memory", figure: fmt.Sprintf("%d MB", peak[0]/1e6),
			baseline: fmt.Sprintf("editcap %d MB", peak[1]/1e6),
		})
	}
	return nil
}

// repeatCapture writes the frames of a pcap file over and over, to at least size octets.
func repeatCapture(path, from string, size int) error {
	const fileHeaderLen = 24
	sample, err := os.ReadFile(from)
	if err != nil {
		return err
	}
	f, err := os.Create(path)
	if err != nil {
		return err
	}
	for part := sample; size > 0 && err == nil; part = sample[fileHeaderLen:] {
		_, err = f.Write(part)
		size -= len(part)
	}
	return errors.Join(err, f.Close())
}

//go:build compat

package compat

import (
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

// generated is the count of vectors for each block, which reaches a reset and most statuses.
const generated = "1200"

// A reading turns a command's output into the surface that must be kept.
type reading func(output []byte) (surface, error)

// holdOutput makes the same runs of both programs, and compares all that they print.
func holdOutput(t *testing.T, release tree, read reading, runs ...invocation) {
	t.Helper()
	printed := func(tr tree) surface {
		var output []byte
		folder := t.TempDir()
		for _, i := range runs {
			output = append(output, tr.invoke(t, folder, i)...)
		}
		return mustRead(t, read, output)
	}
	hold(t, printed(release), printed(today))
}

func mustRead(t *testing.T, read reading, output []byte) surface {
	t.Helper()
	s, err := read(output)
	require.NoError(t, err)
	return s
}

func succeeds(args ...string) invocation { return invocation{args: args} }

func testdata(name string) string { return filepath.Join(here, "testdata", name) }

func (tr tree) glob(t *testing.T, pattern string) []string {
	t.Helper()
	paths, err := filepath.Glob(filepath.Join(tr.root, pattern))
	require.NoError(t, err)
	require.NotEmpty(t, paths, pattern)
	return paths
}

func (tr tree) blocks(t *testing.T) []string {
	var info struct{ Blocks []string }
	require.NoError(t, json.Unmarshal(tr.run(t, "device", "info", "--json"), &info))
	require.NotEmpty(t, info.Blocks)
	return info.Blocks
}

func TestShortCommands(t *testing.T) {
	eachRelease(t, func(t *testing.T, release tree) {
		for _, line := range []string{
			"checksum 0001f203f4f5f6f7",
			"sdnv encode 0xABC",
			"sdnv decode 953c",
			"snack --mss 1024 --ack 0 --received 3072-7168,8192-10240,12288-13312 --form short",
			"snack --mss 1024 --ack 0 --received 3072-7168,8192-10240,12288-13312 --form long",
		} {
			t.Run(line, func(t *testing.T) { holdOutput(t, release, exactLines, succeeds(strings.Fields(line)...)) })
		}
	})
}

func TestPredictorProtocol(t *testing.T) {
	eachRelease(t, func(t *testing.T, release tree) {
		holdOutput(t, release, exactLines, invocation{
			args:  []string{"predict", "checksum", "--protocol", "1", "--contexts", "64", "--ranges", "8"},
			input: "request 00000000 0001f203f4f5f6f7\nreset\nrequest 0000ffff\nrequest ff000000 00\n",
		})
	})
}

func TestDeviceInfoKeys(t *testing.T) {
	eachRelease(t, func(t *testing.T, release tree) {
		holdOutput(t, release, jsonKeys, succeeds("device", "info", "--json"))
	})
}

func TestInspectKeys(t *testing.T) {
	eachRelease(t, func(t *testing.T, release tree) {
		var runs []invocation
		for _, capture := range append(release.glob(t, "vectors/captures/*.pcap*"), testdata("cut.pcap")) {
			runs = append(runs, succeeds("inspect", "--json", capture))
		}
		// The vectors have the options, segments and faults that the captures lack.
		for _, block := range []string{"compress", "decompress"} {
			work := t.TempDir()
			suite, capture := filepath.Join(work, "suite.jsonl"), filepath.Join(work, "suite.pcap")
			release.run(t, "vectors", "gen", block, "--count", generated, "-o", suite)
			release.run(t, "vectors", "export", suite, "--format", "pcap", "-o", capture)
			runs = append(runs, succeeds("inspect", "--json", capture))
		}
		for block, protocol := range map[string]string{"scps-options": "tcp", "ltp-parse": "ltp", "tcons-check": "tcons"} {
			for _, request := range release.writtenRequests(t, block) {
				runs = append(runs, succeeds("inspect", "--json", "--as", protocol, "--hex", request))
			}
		}
		holdOutput(t, release, jsonKeys, runs...)
	})
}

// writtenRequests returns the requests of a block's written cases that are not empty, in hex.
func (tr tree) writtenRequests(t *testing.T, block string) (requests []string) {
	for line := range strings.Lines(string(tr.run(t, "vectors", "cat", "--cases", block))) {
		var vector struct{ Request string }
		require.NoError(t, json.Unmarshal([]byte(line), &vector))
		if vector.Request != "" {
			requests = append(requests, vector.Request)
		}
	}
	return requests
}

func TestGatewayConfigurations(t *testing.T) {
	eachRelease(t, func(t *testing.T, release tree) {
		for _, file := range append(release.glob(t, "examples/gateway/*.yaml"), testdata("gateway.yaml")) {
			release.run(t, "gateway", "--check", "--config", file)
			today.run(t, "gateway", "--check", "--config", file)
		}
	})
}

func TestTCONSNetworks(t *testing.T) {
	eachRelease(t, func(t *testing.T, release tree) {
		var runs []invocation
		for _, file := range append(release.glob(t, "examples/tcons/*.yaml"), testdata("tcons.yaml")) {
			runs = append(runs, succeeds("tcons", "run", file, "--json", "--save-vectors", "."))
		}
		runs = append(runs, succeeds("vectors", "cat", "tcons-frame.jsonl"), succeeds("vectors", "cat", "tcons-check.jsonl"))
		holdOutput(t, release, jsonKeys, runs...)
	})
}

// The capture's header leaves out the ports, the ACK number and the window, which only the file gives.
func TestContexts(t *testing.T) {
	eachRelease(t, func(t *testing.T, release tree) {
		restored := func(tr tree) surface {
			plain := filepath.Join(t.TempDir(), "plain.pcap")
			tr.run(t, "decompress", testdata("midstream.pcap"), "--contexts", testdata("contexts.yaml"), "-o", plain)
			return mustRead(t, jsonValues, release.run(t, "inspect", "--json", plain))
		}
		was := restored(release)
		require.Equal(t, "30000", was[".tcp.window of object 1"].Value)
		hold(t, was, restored(today))
	})
}

func TestCoreMaps(t *testing.T) {
	eachRelease(t, func(t *testing.T, release tree) {
		mapped := succeeds("verify", "checksum", "--json", "--map", testdata("core-map.yaml"),
			"--top", "mapped_core", "--rtl", release.path("examples/carry-bug/csum.v"), "--rtl", testdata("mapped_core.sv"))
		limited := succeeds("verify", "snack", "--json", "--map", testdata("snack-map.yaml"), "--count", generated,
			"--top", "pg_snack", "--rtl", release.path("hdl/lists/snack.f"))
		holdOutput(t, release, jsonKeys, mapped, limited)
	})
}

func TestReports(t *testing.T) {
	const mismatch, incomplete = 1, 2
	eachRelease(t, func(t *testing.T, release tree) {
		core := release.path("examples/carry-bug/csum")
		failing := invocation{
			args:   []string{"verify", "checksum", "--json", "--rtl", core + ".v", "--top", "csum", "--map", core + ".yaml"},
			status: mismatch,
		}
		work := t.TempDir()
		report := release.invoke(t, work, failing)
		t.Run("the keys of a failure", func(t *testing.T) {
			hold(t, mustRead(t, jsonKeys, report), mustRead(t, jsonKeys, today.invoke(t, t.TempDir(), failing)))
		})
		t.Run("a saved failure", func(t *testing.T) {
			holdOutput(t, release, jsonValues, invocation{args: []string{"report", "--json", "-"}, input: string(report), status: mismatch})
		})
		t.Run("its shrunk suite", func(t *testing.T) {
			holdOutput(t, release, jsonValues, succeeds("vectors", "cat", filepath.Join(work, "perigee-failures", "checksum.yaml")))
		})
		t.Run("every key", func(t *testing.T) {
			holdOutput(t, release, jsonValues, invocation{args: []string{"report", "--json", testdata("report.json")}, status: incomplete})
		})
		t.Run("shards", func(t *testing.T) {
			merge := succeeds("report", "--json")
			for _, shard := range []string{"1", "2"} {
				saved := filepath.Join(work, shard+".json")
				output := release.run(t, "verify", "checksum", "--json", "--count", generated, "--shard", shard+"/2")
				require.NoError(t, os.WriteFile(saved, output, 0o666))
				merge.args = append(merge.args, saved)
			}
			holdOutput(t, release, jsonValues, merge)
		})
	})
}

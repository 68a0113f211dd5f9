package main

import (
	"fmt"
	"io"
	"strings"

	"github.com/perigee-hdl/perigee/internal/app/capture"
	"github.com/perigee-hdl/perigee/internal/app/export"
	"github.com/perigee-hdl/perigee/internal/app/export/facts"
	"github.com/perigee-hdl/perigee/vectors"
)

// exportFormat is a value of --format.
type exportFormat struct {
	name      string
	extension string // of the file that a folder gets
	// writer returns what writes the file at path, or refuses that name.
	writer func(f exportFormat, path string) (exportWriter, error)
	bench  *exportBench // nil if the format has none
}

type exportWriter func(io.Writer, vectors.Suite) (exported, error)

// exported is what an export has to say on standard error.
type exported struct {
	amount string   // of what the file holds, such as "20 vectors"
	notes  []string // for a stream too
}

// exportBench is the bench that is written beside a format's file.
type exportBench struct {
	suffix   string // takes the place of the file's extension
	write    func(io.Writer, vectors.Header, export.BenchOptions) error
	checkTop func(name string) error
}

var exportFormats = []exportFormat{
	{name: "csv", extension: ".csv", writer: neverPacked(writeCSV)},
	{
		name: "memh", extension: ".memh", writer: neverPacked(ofVectors(export.Memh)),
		bench: &exportBench{suffix: "_bench.sv", write: export.MemhBench, checkTop: export.CheckModule},
	},
	{name: "pcap", extension: ".pcap", writer: pcapWriter},
	{
		name: "vhdl", extension: ".txt", writer: neverPacked(ofVectors(export.Text)),
		bench: &exportBench{suffix: "_bench.vhd", write: export.VHDLBench, checkTop: export.CheckEntity},
	},
}

// neverPacked is the writer of a format that is plain text.
func neverPacked(write exportWriter) func(exportFormat, string) (exportWriter, error) {
	return func(f exportFormat, path string) (exportWriter, error) {
		if capture.NamesPacking(path) {
			return nil, fmt.Errorf("%s: a %s file is plain text, and is never packed; use %s", path, f.name, f.extension)
		}
		return write, nil
	}
}

// ofVectors is for a format that holds every vector, and whose writer counts them.
func ofVectors(write func(io.Writer, vectors.Suite) (int, error)) exportWriter {
	return func(w io.Writer, s vectors.Suite) (exported, error) {
		n, err := write(w, s)
		return exported{amount: fmt.Sprintf("%d vectors", n)}, err
	}
}

func writeCSV(w io.Writer, s vectors.Suite) (exported, error) {
	summary, err := facts.Write(w, s)
	return exported{amount: summary.Amount(), notes: summary.Notes()}, err
}

func pcapWriter(_ exportFormat, path string) (exportWriter, error) {
	write, err := export.PcapNamed(path)
	if err != nil {
		return nil, err
	}
	return func(w io.Writer, s vectors.Suite) (exported, error) {
		result, err := ofVectors(write)(w, s)
		if !export.TakesPackets(s.Block) {
			const warning = "perigee: warning: the requests of %s are not packets, so Wireshark shows them as plain data"
			result.notes = []string{fmt.Sprintf(warning, s.Block.Name)}
		}
		return result, err
	}, nil
}

func exportFormatNames() (names []string) {
	for _, f := range exportFormats {
		names = append(names, f.name)
	}
	return names
}

// exportFormatChoice lists the formats as a phrase.
func exportFormatChoice() string {
	names := exportFormatNames()
	last := len(names) - 1
	return strings.Join(names[:last], ", ") + " or " + names[last]
}

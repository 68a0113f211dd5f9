package coremap

import (
	"fmt"
	"math"
	"os"
	"regexp"
	"strings"

	"github.com/perigee-hdl/perigee/internal/app/verify/meaning"
	"github.com/perigee-hdl/perigee/internal/base/text"
	"github.com/perigee-hdl/perigee/internal/base/textfile"
	"github.com/perigee-hdl/perigee/model/block"
)

const (
	mapFormat  = "perigee-core"
	mapVersion = 1

	anyNumber = math.MaxInt // of ties and operations, which only the limits of YAML bound
)

// Read returns the map in a file, for a core that implements that block. With no path,
// the core keeps the contract.
func Read(path string, b *block.Block) (*Map, error) {
	if path == "" {
		return Contract(b), nil
	}
	root, err := textfile.ReadYAML(path)
	if err != nil {
		return nil, withSliceHint(path, err)
	}
	return Parse(root, b)
}

var sliceInBraces = regexp.MustCompile(`\{[^}"']*\w\[\d+(:\d+)?\]`)

// withSliceHint explains a mistake that is easy to make: between braces, YAML takes a
// bracket for the start of a list.
func withSliceHint(path string, err error) error {
	info, statErr := os.Stat(path)
	if statErr != nil || !info.Mode().IsRegular() || info.Size() > textfile.MaxYAML {
		return err
	}
	content, _ := os.ReadFile(path) // the error stands without the hint
	if !sliceInBraces.Match(content) {
		return err
	}
	return fmt.Errorf(`%w; between braces, a slice needs quotes, as in {value: "meta[47:32]"}`, err)
}

// Parse is Read for a file that has been read.
func Parse(root *textfile.Node, b *block.Block) (*Map, error) {
	m := &Map{Block: b, place: place{root}}
	err := textfile.Format(mapFormat, mapVersion,
		textfile.Optional("ports", m.readPorts),
		setting("reset", either(&m.ActiveLow, "active-low", "active-high")),
		setting("reset-recovery", textfile.Into(&m.Recovery, text.WholeIn(0, maxClocks))),
		setting("power-on", either(&m.PowerOnZero, "zero", "random")),
		textfile.Optional("tie", textfile.EachEntry(anyNumber, m.readTie)),
		textfile.Optional("interfaces", textfile.EachEntry(anyNumber, m.readInterface)),
		textfile.Optional("limits", m.readLimits),
		setting("request", m.readRequest),
		setting("result", m.readResult),
		setting("compare", m.readCompare),
	)(root)
	if err != nil {
		return nil, err
	}
	if err := m.settleSides(root); err != nil {
		return nil, err
	}
	if err := m.deriveLimits(); err != nil {
		return nil, err
	}
	return m, nil
}

// setting is a key that is refused if it has no value. If it counted as absent, a line that
// was left unfinished would test the core in a way that its author did not mean.
func setting(key string, read textfile.ReadFunc) textfile.Field {
	return textfile.Optional(key, read).EvenIfEmpty()
}

// either reads one of two words, as true and false.
func either(to *bool, yes, no string) textfile.ReadFunc {
	return textfile.Into(to, func(s string) (bool, error) {
		word := strings.ToLower(strings.TrimSpace(s))
		if word != yes && word != no {
			return false, fmt.Errorf("expected %s or %s, found %s", yes, no, text.Quote(s))
		}
		return word == yes, nil
	})
}

// unless reads true or false, and sets its opposite.
func unless(to *bool) textfile.ReadFunc {
	return textfile.Into(to, func(s string) (bool, error) {
		said, err := text.Bool(s)
		return !said, err
	})
}

func (m *Map) readPorts(n *textfile.Node) error {
	m.Ports = map[string]Port{}
	var fields []textfile.Field
	for _, p := range ContractPorts {
		fields = append(fields, setting(p.Name, func(value *textfile.Node) (err error) {
			m.Ports[p.Name], err = readPort(value)
			return err
		}))
	}
	if err := textfile.Mapping(fields...)(n); err != nil {
		return err
	}
	m.NoClock = m.takeNone(Clock)
	m.NoReset = m.takeNone(Reset)
	return nil
}

// takeNone reports whether the core is said to lack one of the contract's ports.
func (m *Map) takeNone(name string) bool {
	lacks := strings.EqualFold(m.Ports[name].written, "none")
	if lacks {
		delete(m.Ports, name)
	}
	return lacks
}

func (m *Map) readTie(e textfile.Entry) error {
	port, err := readPort(e.Key)
	if err != nil {
		return err
	}
	value, err := textfile.Parse(e.Value, text.Unsigned[uint64])
	if err != nil {
		return err
	}
	m.Ties = append(m.Ties, Tie{port, value})
	return nil
}

// readInterface takes the parameters of the interface on one port. The key type, which no
// parameter can be called, names the interface itself.
func (m *Map) readInterface(e textfile.Entry) error {
	port, err := readPort(e.Key)
	if err != nil {
		return err
	}
	return textfile.EachEntry(anyNumber, func(param textfile.Entry) error {
		name, err := param.Key.Text()
		if err != nil {
			return err
		}
		value, err := param.Value.Text()
		switch {
		case err != nil:
			return err
		case value == "":
			return param.Value.Errorf("expected a value")
		case name != "type":
			m.InterfaceParams = append(m.InterfaceParams, port.written+"."+name+"="+value)
		case m.InterfaceTypes == nil:
			m.InterfaceTypes = map[string]string{port.written: value}
		default:
			m.InterfaceTypes[port.written] = value
		}
		return nil
	})(e.Value)
}

func (m *Map) readCompare(n *textfile.Node) error {
	if err := either(&m.Meaning, "meaning", "exact")(n); err != nil {
		return err
	}
	if m.Meaning && !meaning.Applies(m.Block) {
		return n.Errorf("%s has only one right answer to each request; meaning is for compress, snack and sdnv-encode", m.Block.Name)
	}
	return nil
}

// settleSides fits a request to its result, and refuses two that cannot belong to one core.
func (m *Map) settleSides(root *textfile.Node) error {
	for _, p := range ContractPorts {
		renamed, ok := m.Ports[p.Name]
		switch {
		case ok && m.Request != nil && strings.HasPrefix(p.Name, RequestPrefix):
			return renamed.Errorf("the map has a request, which takes the place of this port")
		case ok && m.Result != nil && strings.HasPrefix(p.Name, ResultPrefix):
			return renamed.Errorf("the map has a result, which takes the place of this port")
		}
	}
	if m.Recovery > 0 && (m.Request == nil || m.Result == nil) {
		return root.At("reset-recovery").Errorf("this needs a request and a result; a core with the contract's ports holds s_axis_tready low until it is ready")
	}
	timed := m.Result != nil && m.Result.Latency != nil
	if m.Request == nil || timed {
		return nil
	}
	written := root.At("request")
	if !m.Request.Valid.Given() {
		return written.Errorf("with no request.valid the core takes a request every clock, so only result.latency can say which results count")
	}
	idleIsStated := written.At("idle") != written
	m.Request.endOnIdle(idleIsStated)
	return nil
}

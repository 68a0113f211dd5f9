package coremap

import (
	"fmt"
	"slices"
	"strings"

	"github.com/perigee-hdl/perigee/internal/base/text"
	"github.com/perigee-hdl/perigee/internal/base/textfile"
	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/status"
)

var (
	ipVersions = map[string]int{"4": 4, "6": 6}
	protocols  = map[string]uint8{"tcp": ip.TCP, "udp": ip.UDP, "compressed": ip.Compressed}
)

// readLimits takes the limits that the map states.
func (m *Map) readLimits(n *textfile.Node) error {
	l, b := &m.stated, m.Block
	var onlySuccess bool
	err := textfile.Mapping(
		setting("operations", someOf(&l.Ops, operationOf(b))),
		setting("max-packet", textfile.Into(&l.MaxPacket, text.SizeIn(1, ip.MaxPacket))),
		setting("min-packet", textfile.Into(&l.MinPacket, text.SizeIn(0, ip.MaxPacket))),
		setting("multiple-of", textfile.Into(&l.Step, text.SizeIn(1, maxSkip))),
		setting("contexts", textfile.Into(&m.Contexts, contextsOf(b))),
		setting("ranges", textfile.Into(&m.Ranges, rangesOf(b))),
		setting("ip", forIP(b, someOf(&l.IP, text.OneOf(ipVersions)))),
		setting("ip-options", forIP(b, unless(&l.NoIPOptions))),
		setting("protocols", forIP(b, someOf(&l.Protocols, parseProtocol))),
		setting("flags", unless(&l.NoFlags)),
		setting("zeroed-checksum", unless(&l.AnyOldChecksum)),
		setting("errors", unless(&onlySuccess)),
	)(n)
	if onlySuccess {
		l.Statuses = []status.Status{status.OK}
	}
	if err == nil && l.AnyOldChecksum && b != block.IPChecksum {
		return n.At("zeroed-checksum").Errorf("this is for ip-checksum, and the block is %s", b.Name)
	}
	m.place = place{n}
	return err
}

// someOf reads a list that may not be empty. A repeat counts once.
func someOf[T comparable](to *[]T, parse text.Parser[T]) textfile.ReadFunc {
	return func(n *textfile.Node) error {
		var listed []T
		if err := textfile.AppendTo(&listed, anyNumber, parse)(n); err != nil {
			return err
		}
		if len(listed) == 0 {
			return n.Errorf("a core must have at least one")
		}
		for _, item := range listed {
			if !slices.Contains(*to, item) {
				*to = append(*to, item)
			}
		}
		return nil
	}
}

// TakesIP reports whether a block's requests are IP packets.
func TakesIP(b *block.Block) bool {
	return b == block.IPChecksum || b == block.Compress || b == block.Decompress
}

func forIP(b *block.Block, read textfile.ReadFunc) textfile.ReadFunc {
	if TakesIP(b) {
		return read
	}
	return func(n *textfile.Node) error { return n.Errorf("the requests of %s are not IP packets", b.Name) }
}

func parseProtocol(s string) (uint8, error) {
	named, ok := protocols[strings.ToLower(strings.TrimSpace(s))]
	if ok {
		return named, nil
	}
	number, err := text.Unsigned[uint8](s)
	if err != nil {
		return 0, fmt.Errorf("expected tcp, udp, compressed or a protocol's number, found %s", text.Quote(s))
	}
	return number, nil
}

func contextsOf(b *block.Block) text.Parser[int] {
	return text.Parser[int](text.Count).Where(func(n int) error {
		if !b.HasContexts {
			return fmt.Errorf("%s has no contexts", b.Name)
		}
		return block.Params{Contexts: n, Ranges: 1}.Check()
	})
}

func rangesOf(b *block.Block) text.Parser[int] {
	return text.Parser[int](text.Count).Where(func(n int) error {
		if !b.HasRanges {
			return fmt.Errorf("%s has no ranges", b.Name)
		}
		return block.Params{Contexts: 1, Ranges: n}.Check()
	})
}

func operationOf(b *block.Block) text.Parser[uint8] {
	var names []string
	for _, op := range b.Ops {
		names = append(names, op.Name)
	}
	return func(s string) (uint8, error) {
		i := slices.Index(names, strings.ToLower(strings.TrimSpace(s)))
		if i < 0 {
			return 0, fmt.Errorf("%s has no operation %s; it has %s", b.Name, text.Quote(s), strings.Join(names, ", "))
		}
		return b.Ops[i].Code, nil
	}
}

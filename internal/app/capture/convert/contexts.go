package convert

import (
	"fmt"
	"net/netip"
	"strings"

	"github.com/perigee-hdl/perigee/internal/base/text"
	"github.com/perigee-hdl/perigee/internal/base/textfile"
	"github.com/perigee-hdl/perigee/model/scps"
)

const contextsVersion = 1

// Contexts stands in for handshakes that a capture lacks.
type Contexts struct{ connections [][2]listedEnd }

type listedEnd struct {
	address netip.Addr
	port    uint16
	end     end
}

// ReadContexts reads the file that docs/captures.md describes.
func ReadContexts(path string) (*Contexts, error) {
	root, err := textfile.ReadYAML(path)
	if err != nil {
		return nil, err
	}
	return parseContexts(root)
}

func parseContexts(root *textfile.Node) (*Contexts, error) {
	contexts, trial := &Contexts{}, newTable(0)
	add := func(n *textfile.Node) error {
		ends, err := parseConnection(n)
		if err != nil {
			return err
		}
		if err := trial.list(ends); err != nil {
			return n.Errorf("%w", err)
		}
		contexts.connections = append(contexts.connections, ends)
		return nil
	}
	err := textfile.Versioned(contextsVersion,
		textfile.Required("connections", textfile.ListOf(maxConnections, add)).EvenIfEmpty(),
	)(root)
	if err != nil {
		return nil, err
	}
	return contexts, nil
}

func parseConnection(n *textfile.Node) ([2]listedEnd, error) {
	var client, server listedEnd
	err := textfile.Mapping(
		textfile.Required("client", client.read),
		textfile.Required("server", server.read),
	)(n)
	switch {
	case err != nil:
	case client.address.Is4() != server.address.Is4():
		err = n.Errorf("one end is IPv4 and the other IPv6")
	case client.address == server.address && client.port == server.port:
		err = n.Errorf("the two ends are the same")
	}
	return [2]listedEnd{client, server}, err
}

func (l *listedEnd) read(n *textfile.Node) error {
	l.end = end{opened: true, offer: scps.Capabilities{Bits: scps.CapCompress}}
	shadow := &l.end.shadow
	var hasSeq, hasAck, hasWindow bool
	err := textfile.Mapping(
		textfile.Required("address", textfile.Into(&l.address, parseAddress)),
		textfile.Required("port", textfile.Into(&l.port, text.Unsigned[uint16])),
		textfile.Required("id", textfile.Into(&l.end.offer.ID, text.Unsigned[uint8])),
		textfile.Optional("seq", noting(&hasSeq, textfile.Into(&shadow.Seq, text.Unsigned[uint32]))),
		textfile.Optional("ack", noting(&hasAck, textfile.Into(&shadow.Ack, text.Unsigned[uint32]))),
		textfile.Optional("window", noting(&hasWindow, textfile.Into(&shadow.Window, text.Unsigned[uint16]))),
	)(n)
	if err != nil {
		return err
	}
	if hasAck != hasWindow {
		return n.Errorf("ack and window go together: give both or neither")
	}
	if hasSeq {
		l.end.known |= scps.BitS
	}
	if hasAck {
		l.end.known |= scps.BitA
	}
	return nil
}

// noting records that a value was given, for a key whose zero is a value like any other.
func noting(given *bool, read textfile.ReadFunc) textfile.ReadFunc {
	return func(n *textfile.Node) error {
		*given = true
		return read(n)
	}
}

func parseAddress(s string) (netip.Addr, error) {
	a, err := netip.ParseAddr(strings.Trim(strings.TrimSpace(s), "[]"))
	if err != nil {
		return a, fmt.Errorf("%s is not an IP address", text.Quote(s))
	}
	return a.WithZone(""), nil
}

func (c *Contexts) install(t *table) {
	if c == nil {
		return
	}
	for _, ends := range c.connections {
		_ = t.list(ends) // parseContexts has done the same to another table
	}
}

// list enters a connection as if its handshake had been seen.
func (t *table) list(ends [2]listedEnd) error {
	k, first := keyOf(append(ends[0].address.AsSlice(), ends[1].address.AsSlice()...), ends[0].port, ends[1].port)
	if t.find(k) != nil {
		return fmt.Errorf("the connection between ports %d and %d is listed twice", ends[0].port, ends[1].port)
	}
	conn := t.obtain(k, true)
	for i, l := range ends {
		from, offer := first^i, l.end.offer
		if offer.ID != 0 && conn.rival(from, offer.ID) != nil {
			return fmt.Errorf("%s has ID %d on another connection to the same host", l.address, offer.ID)
		}
		l.end.offer = scps.Capabilities{}
		l.end.shadow.SrcPort, l.end.shadow.DstPort = l.port, ends[1-i].port
		conn.ends[from] = l.end
		conn.announce(from, offer)
	}
	return nil
}

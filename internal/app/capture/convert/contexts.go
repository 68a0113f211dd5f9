package convert

import (
	"fmt"
	"net/netip"
	"strings"

	"github.com/perigee-hdl/perigee/internal/base/text"
	"github.com/perigee-hdl/perigee/internal/base/textfile"
	"github.com/perigee-hdl/perigee/model/compress"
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
	if err := checkVersion(root); err != nil {
		return nil, err
	}
	fields, err := required(root, 2, "version", "connections")
	if err != nil {
		return nil, err
	}
	items, err := fields["connections"].List()
	if err != nil {
		return nil, err
	}
	if len(items) > maxConnections {
		return nil, fields["connections"].Errorf("%d are listed; the limit is %d", len(items), maxConnections)
	}
	contexts, trial := &Contexts{}, newTable(0)
	for _, item := range items {
		ends, err := parseConnection(item)
		if err != nil {
			return nil, err
		}
		if err := trial.list(ends); err != nil {
			return nil, item.Errorf("%v", err)
		}
		contexts.connections = append(contexts.connections, ends)
	}
	return contexts, nil
}

// checkVersion comes before any other check, since a later version may have keys
// that this one does not know.
func checkVersion(root *textfile.Node) error {
	entries, err := root.Entries()
	if err != nil {
		return err
	}
	for _, e := range entries {
		if key, _ := e.Key.Text(); !strings.EqualFold(key, "version") {
			continue
		}
		version, err := e.Value.Uint(32)
		if err != nil {
			return err
		}
		if version != contextsVersion {
			return e.Value.Errorf("this program reads version %d, not %d", contextsVersion, version)
		}
	}
	return nil
}

// required returns a mapping's fields. The first count of the keys must be there.
func required(n *textfile.Node, count int, keys ...string) (map[string]*textfile.Node, error) {
	fields, err := n.Fields(keys...)
	if err != nil {
		return nil, err
	}
	for _, key := range keys[:count] {
		if fields[key] == nil {
			return nil, n.Errorf("%s is missing", key)
		}
	}
	return fields, nil
}

func parseConnection(n *textfile.Node) (ends [2]listedEnd, err error) {
	names := []string{"client", "server"}
	fields, err := required(n, len(names), names...)
	if err != nil {
		return ends, err
	}
	for i, name := range names {
		if ends[i], err = parseEnd(fields[name]); err != nil {
			return ends, err
		}
	}
	client, server := ends[0], ends[1]
	switch {
	case client.address.Is4() != server.address.Is4():
		err = n.Errorf("one end is IPv4 and the other IPv6")
	case client.address == server.address && client.port == server.port:
		err = n.Errorf("the two ends are the same")
	}
	return ends, err
}

func parseEnd(n *textfile.Node) (listedEnd, error) {
	fields, err := required(n, 3, "address", "port", "id", "seq", "ack", "window")
	if err != nil {
		return listedEnd{}, err
	}
	address, err := textfile.Parse(fields["address"], func(s string) (netip.Addr, error) {
		a, err := netip.ParseAddr(strings.Trim(strings.TrimSpace(s), "[]"))
		if err != nil {
			return a, fmt.Errorf("%s is not an IP address", text.Quote(s))
		}
		return a.WithZone(""), nil
	})
	given := func(key string) bool { return fields[key].Kind() != textfile.Null }
	number := func(key string, bits int, optional bool) (v uint64) {
		if err == nil && (given(key) || !optional) {
			v, err = fields[key].Uint(bits)
		}
		return v
	}
	l := listedEnd{address: address, port: uint16(number("port", 16, false)), end: end{
		opened: true,
		offer:  scps.Capabilities{Bits: scps.CapCompress, ID: uint8(number("id", 8, false))},
		shadow: compress.Context{
			Seq: uint32(number("seq", 32, true)), Ack: uint32(number("ack", 32, true)), Window: uint16(number("window", 16, true)),
		},
	}}
	if given("seq") {
		l.end.known |= scps.BitS
	}
	if given("ack") {
		l.end.known |= scps.BitA
	}
	if err == nil && given("ack") != given("window") {
		err = n.Errorf("ack and window go together: give both or neither")
	}
	return l, err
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

package datagram

import (
	"container/list"
	"fmt"
	"time"

	"github.com/perigee-hdl/perigee/internal/app/capture"
)

// Past either limit, the datagram that has waited longest for a fragment is given up.
const (
	maxEntries = 4096
	maxOctets  = 16 << 20
)

// A datagram is also given up once its ID may have come round again.
const (
	maxIdle       = 60 * time.Second // RFC 8200 4.5, RFC 1122 3.3.2
	maxIdleFrames = 1 << 15          // half of IPv4's IDs
)

// moment is a frame's place in the capture.
type moment struct {
	frame int
	time  time.Time
}

func momentOf(frame *capture.Record) moment {
	t, _ := frame.Time() // frames with no time stamp all have the same
	return moment{frame.Number, t}
}

func (m moment) longAfter(earlier moment) bool {
	return m.frame-earlier.frame > maxIdleFrames || m.time.Sub(earlier.time).Abs() > maxIdle
}

// loss is why a datagram was given up.
type loss uint8

const (
	fragmentMissing loss = iota
	fragmentCut
	fragmentsDisagree
	noRoom
)

var lossWords = [...]string{
	fragmentMissing:   "a fragment is missing",
	fragmentCut:       "a fragment was cut off by the capture",
	fragmentsDisagree: "the fragments are damaged, or parts of different datagrams",
	noRoom:            fmt.Sprintf("a fragment had not come within the limit of %d datagrams and %d MiB", maxEntries, maxOctets>>20),
}

// entry follows the datagrams that have one key.
type entry struct {
	key
	partial
	latest moment // of its fragments
	// delivered is set while the partial has the octets of a datagram that was
	// returned, and only copies of its fragments have come since.
	delivered bool
	awaited   bool // it has fragments of a datagram that is neither returned nor counted as lost
	fault     loss // why that one is not complete
}

func entryOf(element *list.Element) *entry { return element.Value.(*entry) }

// table reassembles datagrams.
type table struct {
	byKey  map[key]*list.Element
	byAge  list.List // of *entry, from the one that has waited longest
	octets int       // the size of all partials
	lost   [len(lossWords)]int
	packet []byte // the latest that was put together
}

func newTable() *table { return &table{byKey: map[key]*list.Element{}} }

// add returns the datagram that f completes.
func (t *table) add(f fragment, now moment) (Datagram, bool) {
	standsAlone := f.start == 0 && f.last // RFC 6946 4
	if standsAlone && !f.cut() && !f.damaged {
		return t.assemble(&f, f.octets)
	}
	e := t.find(f.key, now)
	before := e.size()
	d, ok := t.join(e, &f)
	t.octets += e.size() - before
	for len(t.byKey) > maxEntries || t.octets > maxOctets {
		oldest := entryOf(t.byAge.Front())
		if oldest.fault == fragmentMissing && !now.longAfter(oldest.latest) {
			oldest.fault = noRoom
		}
		t.remove(oldest)
	}
	return d, ok
}

// find returns the key's entry, as the newest.
func (t *table) find(k key, now moment) *entry {
	if old := t.byKey[k]; old != nil && now.longAfter(entryOf(old).latest) {
		t.remove(entryOf(old))
	}
	element := t.byKey[k]
	if element == nil {
		element = t.byAge.PushBack(&entry{key: k})
		t.byKey[k] = element
	}
	t.byAge.MoveToBack(element)
	e := entryOf(element)
	e.latest = now
	return e
}

func (t *table) remove(e *entry) {
	t.giveUp(e)
	t.octets -= e.size()
	t.byAge.Remove(t.byKey[e.key])
	delete(t.byKey, e.key)
}

// giveUp counts the datagram that e awaits, if there is one.
func (t *table) giveUp(e *entry) {
	if e.awaited {
		t.lost[e.fault]++
	}
	e.awaited, e.fault = false, fragmentMissing
}

func (t *table) join(e *entry, f *fragment) (Datagram, bool) {
	switch {
	case f.damaged:
		e.awaited, e.fault = true, fragmentsDisagree
		return Datagram{}, false
	case e.delivered && e.repeats(f):
		e.store(f, doubtful)
		return t.complete(e, f)
	case e.contradicts(f): // so the ID has been used again
		t.giveUp(e)
		e.lower(doubtful)
	case !f.cut() && e.has(f):
		return Datagram{}, false
	}
	e.store(f, trusted)
	e.delivered, e.awaited = false, true
	if f.cut() {
		e.fault = fragmentCut
	}
	return t.complete(e, f)
}

// complete returns e's datagram if f, which has just been stored, was the last part
// that it needed.
func (t *table) complete(e *entry, f *fragment) (Datagram, bool) {
	weakest := e.weakest()
	if weakest == missing {
		return Datagram{}, false
	}
	believed := weakest == trusted || e.delivered
	d, isUDP := t.assemble(f, e.octets[:e.end])
	confirmed := func() bool { return isUDP && !d.Mismatched && d.checksumRight() }
	switch {
	case !believed && !confirmed():
		return Datagram{}, false
	case d.Mismatched:
		// The earlier fragments may be an older datagram's, and the rest of f's still to come.
		e.fault = fragmentsDisagree
		t.giveUp(e)
		e.lower(doubtful)
		e.store(f, trusted)
	default:
		e.lower(missing)
		e.delivered = true
		e.awaited = false
		e.fault = fragmentMissing
	}
	return d, isUDP
}

func (t *table) assemble(f *fragment, payload []byte) (d Datagram, isUDP bool) {
	t.packet, isUDP = f.whole(t.packet, payload)
	if !isUDP {
		return Datagram{}, false
	}
	d = Datagram{Packet: t.packet, Reassembled: true}
	d.Mismatched = !d.lengthRight() || !d.checksumRight() && !d.lacksChecksum()
	return d, true
}

// finish gives up what is left, and returns a sentence for each kind of loss.
func (t *table) finish() (warnings []string) {
	for t.byAge.Len() > 0 {
		t.remove(entryOf(t.byAge.Front()))
	}
	for why, n := range t.lost {
		switch {
		case n == 1:
			warnings = append(warnings, "1 fragmented UDP datagram is incomplete: "+lossWords[why])
		case n > 1:
			warnings = append(warnings, fmt.Sprintf("%d fragmented UDP datagrams are incomplete: %s", n, lossWords[why]))
		}
	}
	return warnings
}

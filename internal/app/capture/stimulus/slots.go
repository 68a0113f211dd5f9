package stimulus

// slots gives each owner a context. When they run out, the one that was given out
// longest ago is taken back.
type slots[Owner comparable] struct {
	given  map[Owner]uint16
	owners []Owner
	next   int
}

func newSlots[Owner comparable](contexts int) *slots[Owner] {
	return &slots[Owner]{given: map[Owner]uint16{}, owners: make([]Owner, contexts)}
}

// slot also reports whether the caller has to open it.
func (t *slots[Owner]) slot(o Owner) (slot uint16, fresh bool) {
	if slot, ok := t.given[o]; ok {
		return slot, false
	}
	slot, t.next = uint16(t.next), (t.next+1)%len(t.owners)
	if len(t.given) == len(t.owners) {
		delete(t.given, t.owners[slot])
	}
	t.given[o], t.owners[slot] = slot, o
	return slot, true
}

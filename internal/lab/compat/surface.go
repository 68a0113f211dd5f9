package compat

import (
	"fmt"
	"maps"
	"slices"
)

// A surface is what users can see of one part of a tree, by names that they would recognise.
type surface map[string]fact

type fact struct {
	// Value must stay as it was released.
	Value string `json:"value"`
	// Required means that whoever uses the Owner must supply this, as with an input port. So it
	// may be new only if the Owner is.
	Required bool   `json:"required"`
	Owner    string `json:"owner"`
}

// breaks lists what a user of the released surface would find broken today.
func breaks(released, today surface) (found []string) {
	for _, name := range slices.Sorted(maps.Keys(released)) {
		was := released[name]
		now, kept := today[name]
		switch {
		case !kept:
			found = append(found, name+" is gone")
		case now.Value != was.Value:
			found = append(found, fmt.Sprintf("%s was %s, and is now %s", name, was.Value, now.Value))
		}
	}
	for _, name := range slices.Sorted(maps.Keys(today)) {
		now := today[name]
		_, hasUsers := released[now.Owner]
		if hasUsers && now.Required && !released[name].Required {
			found = append(found, name+" must now be supplied, and users of the release do not")
		}
	}
	return found
}

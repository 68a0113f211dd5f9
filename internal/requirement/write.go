package requirement

import (
	"encoding/json"
	"fmt"
	"io"
	"strings"

	"github.com/perigee-hdl/perigee/model/block"
)

// WriteJSON writes a list with an object for each requirement.
func WriteJSON(w io.Writer, all []Requirement) error {
	type object struct {
		ID     string   `json:"id"`
		Clause string   `json:"clause"`
		Text   string   `json:"text"`
		Kind   Kind     `json:"kind"`
		Blocks []string `json:"blocks"`
	}
	list := make([]object, len(all))
	for i, r := range all {
		list[i] = object{ID: r.ID, Clause: r.Clause, Text: r.Text, Kind: r.Kind, Blocks: r.blockNames()}
	}
	e := json.NewEncoder(w)
	e.SetEscapeHTML(false)
	e.SetIndent("", "  ")
	return e.Encode(list)
}

// WriteText writes a few lines for each requirement, for people to read.
func WriteText(w io.Writer, all []Requirement) error {
	entries := make([]string, len(all))
	for i, r := range all {
		entries[i] = fmt.Sprintf("%-24s %-9s %s\n  %s\n  blocks: %s\n", r.ID, r.Kind, r.Clause, r.Text, r.BlocksInWords())
	}
	_, err := io.WriteString(w, strings.Join(entries, "\n"))
	return err
}

// BlocksInWords lists the requirement's blocks, or those that it leaves out if they are few.
func (r Requirement) BlocksInWords() string {
	const few = 2
	var others []string
	for _, b := range block.All() {
		if !r.Binds(b) {
			others = append(others, b.Name)
		}
	}
	switch {
	case len(others) == 0:
		return "all"
	case len(others) <= few:
		return "all but " + strings.Join(others, " and ")
	}
	return strings.Join(r.blockNames(), ", ")
}

// blockNames are in the catalogue's order.
func (r Requirement) blockNames() (names []string) {
	for _, b := range block.All() {
		if r.Binds(b) {
			names = append(names, b.Name)
		}
	}
	return names
}

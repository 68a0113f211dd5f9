package main

import "github.com/perigee-hdl/perigee/internal/requirement"

func requirementSection() section {
	t := newTable("ID", "Kind", "Clause", "Requirement", "Blocks")
	for _, r := range requirement.All() {
		kind := string(r.Kind)
		if r.Kind == requirement.Choice {
			kind = "**" + kind + "**"
		}
		t.row("`"+r.ID+"`", kind, r.Clause, r.Text, r.BlocksInWords())
	}
	return section{"requirements", t.String()}
}

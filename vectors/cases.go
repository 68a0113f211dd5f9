package vectors

import (
	"embed"
	"fmt"

	"github.com/perigee-hdl/perigee/model/block"
)

//go:embed cases/*.yaml
var caseFiles embed.FS

// Cases returns a block's written cases: the specifications' worked examples,
// and each status. They hold for block.DefaultParams.
func Cases(b *block.Block) (Suite, error) {
	name := "cases/" + b.Name + ".yaml"
	f, err := caseFiles.Open(name)
	if err != nil {
		return Suite{}, fmt.Errorf("%s has no written cases: %w", b.Name, err)
	}
	defer f.Close()
	return readYAML("vectors/"+name, f)
}

package filelist

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/internal/hw/ghdl"
)

func TestVHDLFilesGoToTheirLibraries(t *testing.T) {
	inTree(t, map[string]string{
		"top.f": "--std=08 a.vhd --work=Base b.VHD -f inner.f c.vhdl -work work d.vhd w.sv --work=left", "inner.f": "e.vhd -work deep f.vhd",
		"a.vhd": "", "b.VHD": "", "c.vhdl": "", "d.vhd": "", "e.vhd": "", "f.vhd": "", "w.sv": "", "z.vhd": "",
		"ip/g.vhd": "", "ip/notes.txt": "", "ip/tb/bench.vhd": "", "a=b/unisim/v08/unisim-obj08.cf": "",
	})
	var s Sources
	require.NoError(t, s.Add("top.f"))
	for _, spec := range []string{"ip=ip", "ip=ip/g.vhd", "ip=a.vhd", "a=b"} {
		require.NoError(t, s.AddToLibrary(spec))
	}
	require.NoError(t, s.Add("z.vhd"))
	assert.Equal(t, []ghdl.File{
		{Path: "a.vhd"}, {Path: "b.VHD", Library: "base"}, {Path: "e.vhd", Library: "base"}, {Path: "f.vhd", Library: "deep"},
		{Path: "c.vhdl", Library: "base"}, {Path: "d.vhd"}, {Path: "ip/g.vhd", Library: "ip"}, {Path: "a.vhd", Library: "ip"}, {Path: "z.vhd"},
	}, s.VHDL)
	assert.Equal(t, []string{"a=b"}, s.Analysed)
	assert.Equal(t, "08", s.Standard)
	assert.Subset(t, s.Reach(), []string{"ip/g.vhd", "f.vhd", "w.sv"})
}

func TestBadLibraryIsRefused(t *testing.T) {
	inTree(t, map[string]string{"ip/rtl/a.vhd": "", "a.v": ""})
	for spec, says := range map[string]string{
		"absent":       "cannot read absent",
		"lib=absent":   "cannot read absent",
		"lib=":         "the library lib needs a VHDL file",
		"lib=a.v":      "the library lib cannot take a.v",
		"lib=ip":       "ip holds no .vhd or .vhdl file",
		"1st=ip/rtl":   `"1st" is not the name of a VHDL library`,
		"ip/rtl":       "name their library, as in NAME=ip/rtl",
		"ip/rtl/a.vhd": "name their library, as in NAME=ip/rtl/a.vhd",
	} {
		assert.ErrorContains(t, new(Sources).AddToLibrary(spec), says)
	}
}

package driver

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/model/block"
)

func TestURIsReachTheirTransport(t *testing.T) {
	for uri, want := range map[string][4]string{
		"Model":                         {"model"},
		"sim?ranges=2":                  {"sim", 3: "ranges=2"},
		"sim:?ranges=2":                 {"sim", 3: "ranges=2"},
		"serial:/dev/ttyUSB0?baud=9600": {"serial", "", "/dev/ttyUSB0", "baud=9600"},
		"pci:0000:03:00.0":              {"pci", "0000:03:00.0"},
	} {
		u, err := parseURI(uri)
		require.NoError(t, err)
		assert.Equal(t, want, [4]string{u.Scheme, u.Opaque, u.Path, u.RawQuery})
	}
}

func TestBadURIsAreRefused(t *testing.T) {
	for uri, says := range map[string]string{
		"":                        "no device is named",
		"/dev/ttyUSB0":            "a device is model, sim, serial:",
		"modem":                   "no device is named",
		"model:\n":                "control character",
		"model:#":                 "no # part",
		"model:4":                 "takes only options",
		"model://x":               "takes only options",
		"model?context=4":         "this device has blocks",
		"model?contexts=0":        "contexts is 0",
		"model?contexts=-1":       "contexts",
		"model?ranges":            "ranges",
		"model?ranges=%zz":        "invalid URL escape",
		"model?ranges=1&ranges=2": "more than once",
		"model?blocks=snack,crc":  `no block is named "crc"`,
		"model?blocks=":           `no block is named ""`,
	} {
		assert.ErrorContains(t, errOf(Open(t.Context(), uri)), says, uri)
	}
}

func TestTheModelIsBuiltAsItsURISays(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 200 {
		params := block.Params{Contexts: 1 + random.IntN(1000), Ranges: 1 + random.IntN(64)}
		var blocks []*block.Block
		var names []string
		for _, i := range random.Perm(len(block.All()))[:1+random.IntN(len(block.All()))] {
			blocks, names = append(blocks, block.All()[i]), append(names, block.All()[i].Name)
		}
		options := []string{"blocks=" + strings.Join(names, ","), fmt.Sprintf("contexts=%05d", params.Contexts), fmt.Sprint("ranges=", params.Ranges)}
		random.Shuffle(len(options), func(i, j int) { options[i], options[j] = options[j], options[i] })
		d, err := Open(t.Context(), "model:?"+strings.Join(options, "&"))
		require.NoError(t, err)
		assert.Equal(t, params, d.Info().Params)
		assert.ElementsMatch(t, blocks, d.Info().Blocks)
		require.NoError(t, d.Close())
	}
}

func FuzzURI(f *testing.F) {
	for _, uri := range []string{"model", "MODEL:?blocks=snack&contexts=4&ranges=0x2", "model://[", "serial:%"} {
		f.Add(uri)
	}
	f.Fuzz(func(t *testing.T, uri string) {
		u, err := parseURI(uri)
		if err != nil {
			return
		}
		require.Contains(t, transports, u.Scheme)
		if u.Scheme != "model" { // the others would open whatever the input names
			return
		}
		if d, err := Open(t.Context(), uri); err == nil {
			assert.NoError(t, d.Info().Params.Check())
			assert.NotEmpty(t, d.Info().Blocks)
			assert.NoError(t, d.Close())
		}
	})
}

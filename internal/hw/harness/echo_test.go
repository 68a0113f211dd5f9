package harness

import (
	"bytes"
	"context"
	"fmt"
	"iter"
	"math/rand/v2"
	"os"
	"regexp"
	"strconv"
	"sync"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/internal/hw/verilate"
	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/status"
	"github.com/perigee-hdl/perigee/vectors"
)

var findTools = sync.OnceValues(func() (*verilate.Tools, error) { return verilate.FindTools(context.Background()) })

// tools never skips: a suite that passed without Verilator would mean nothing.
func tools(t testing.TB) *verilate.Tools {
	t.Helper()
	tools, err := findTools()
	require.NoError(t, err)
	return tools
}

func echoDesign(t testing.TB, width int) verilate.Design {
	t.Helper()
	source, err := os.ReadFile("testdata/echo.sv")
	require.NoError(t, err)
	return verilate.Design{Top: "echo", Files: []verilate.File{{Path: "echo.sv", Content: source}}, Width: width, Defines: []string{"PG_ASSERT"}}
}

func echo(t testing.TB, width int) *Simulator {
	t.Helper()
	s, err := Build(t.Context(), tools(t), echoDesign(t, width))
	require.NoError(t, err)
	return s
}

// echoes returns a suite of n packets of up to that many octets, which plants the
// fault. Every resetEvery'th vector follows a reset.
func echoes(t testing.TB, fault string, n, octets, resetEvery int) iter.Seq2[vectors.Vector, error] {
	t.Helper()
	m := regexp.MustCompile(`localparam ` + fault + ` = (\d+);`).FindSubmatch(echoDesign(t, 64).Files[0].Content)
	require.NotNil(t, m, "echo.sv has no fault %s", fault)
	op, err := strconv.ParseUint(string(m[1]), 10, 8)
	require.NoError(t, err)
	return func(yield func(vectors.Vector, error) bool) {
		source := rand.NewChaCha8([32]byte{})
		random := rand.New(source)
		for i := 1; i <= n; i++ {
			data := make([]byte, random.IntN(octets+1))
			_, _ = source.Read(data) // it cannot fail
			arg := uint16(random.IntN(128))
			v := vectors.Vector{
				Name: fmt.Sprint("echo ", i), Reset: i%resetEvery == 0,
				Request: block.Request{Op: uint8(op), Arg: arg, Data: data}, Status: status.Status(arg), Response: data,
			}
			if !yield(v, nil) {
				return
			}
		}
	}
}

type outcome struct {
	right, wrong int
	clocks       uint64
	err          error
}

func score(ctx context.Context, s *Simulator, o Options, suite iter.Seq2[vectors.Vector, error]) (out outcome) {
	out.clocks, out.err = s.Run(ctx, o, suite, func(v *vectors.Vector, r *Response) {
		if r.Status == v.Status && bytes.Equal(r.Data, v.Response) {
			out.right++
		} else {
			out.wrong++
		}
	})
	return out
}

package verilate

import (
	"errors"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"
)

const (
	aFault   = "%Error: a.sv:1:2: syntax error\n    1 | x\n"
	aWarning = "%Warning-MULTIDRIVEN: a.sv:2:1: two drivers\n"
	aCrash   = "%Error: Internal Error: a.sv:3:4: ../V3LinkDot.cpp:422: Module/etc never assigned a symbol entry?\n    3 | y\n"
	aSignal  = "%Error: Verilator internal fault, sorry. Suggest trying --debug --gdbbt\n%Error: Command Failed ulimit -s unlimited\n"
)

var errExit = errors.New("verilator: exit status 1")

func TestCrashAloneBecomesAdvice(t *testing.T) {
	assert.ErrorContains(t, newSourceError(errExit, aWarning+aCrash+aSignal), "this release of Verilator cannot compile what is at a.sv:3; mend any warning below")
	assert.ErrorContains(t, newSourceError(errExit, aSignal), "cannot compile something in this design")
	assert.ErrorContains(t, newSourceError(errExit, "perl: not found\n"), "perl: not found")
}

func TestErrorIsShownFirstAmongAnyComplaints(t *testing.T) {
	noise := rapid.SliceOfN(rapid.SampledFrom([]string{aWarning, aWarning, aCrash, aSignal}), 0, 200)
	for seed := range 100 {
		stderr := strings.Join(noise.Example(seed), "") + aFault + strings.Join(noise.Example(seed+100), "")
		message := newSourceError(errExit, stderr).Error() + "\n"
		require.True(t, strings.HasPrefix(message, "verilator: exit status 1\n"+aFault), message)
		require.NotContains(t, strings.ToLower(message), "internal")
	}
}

func FuzzComplaints(f *testing.F) {
	f.Add(aWarning + aFault + aCrash + aSignal)
	f.Fuzz(func(t *testing.T, stderr string) {
		require.Equal(t, stderr, strings.Join(splitComplaints(stderr), ""))
		require.ErrorIs(t, newSourceError(errExit, stderr), errExit)
	})
}

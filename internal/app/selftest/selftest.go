// Package selftest holds the checks that every device must pass. They are the
// command "device selftest", and most of the driver's conformance suite.
package selftest

import (
	"context"
	"fmt"
	"reflect"
	"slices"

	"github.com/perigee-hdl/perigee/driver"
	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/ip"
)

// Scale fits the checks to a device's speed.
type Scale struct {
	Count   int // generated vectors for each block
	Longest int // the longest request in octets, but for one of the largest size
}

// ScaleFor returns a scale that suits a device even if it is simulated.
func ScaleFor(info driver.Info) Scale {
	switch info.Transport {
	case "model":
		return Scale{Count: 5000, Longest: ip.MaxPacket}
	case "serial":
		return Scale{Count: 20, Longest: 600}
	}
	return Scale{Count: 300, Longest: ip.MaxPacket}
}

// Check is one test of a device.
type Check struct {
	Name string
	// Run resets the device and tests it.
	Run func(context.Context) error
}

type tester struct {
	*driver.Device
	Scale
	info driver.Info
}

// Checks returns the checks that d has the blocks for.
func Checks(d *driver.Device, s Scale) []Check {
	t := tester{d, s, d.Info()}
	var checks []Check
	add := func(name string, run func(context.Context) error, needs ...*block.Block) {
		if slices.ContainsFunc(needs, func(b *block.Block) bool { return !t.info.Has(b) }) {
			return
		}
		checks = append(checks, Check{name, func(ctx context.Context) error {
			if err := d.Reset(ctx); err != nil {
				return err
			}
			return run(ctx)
		}})
	}
	for _, b := range t.info.Blocks {
		add(b.Name+" vectors", func(ctx context.Context) error { return t.vectors(ctx, b) })
	}
	if len(t.info.Blocks) > 0 {
		add("empty and largest packets", t.sizes)
		add("mixed batch and counters", t.mixed)
	}
	// These try the typed methods of the driver, which a block need not have.
	add("checksum helper", t.checksum, block.Checksum)
	add("verify and fill helpers", t.verifyAndFill, block.IPChecksum)
	add("sdnv helpers", t.sdnvs, block.SDNVEncode, block.SDNVDecode)
	add("snack helpers", t.snack, block.SNACK)
	add("header helpers and counters", t.headers, block.Compress, block.Decompress)
	add("ltp segment helpers", t.ltpSegments, block.LTPParse, block.LTPBuild)
	add("ltp report helpers", t.ltpReports, block.LTPReport)
	add("tcons helpers", t.tcons, block.TCONSFrame, block.TCONSCheck)
	add("options helper", t.options, block.SCPSOptions)
	add("concurrent callers", t.concurrent, block.SNACK)
	add("reset", t.reset, block.SNACK)
	return checks
}

// expect returns err, or an error if got is not what is wanted.
func expect[T any](what string, got, want T, err error) error {
	if err != nil {
		return fmt.Errorf("%s: %w", what, err)
	}
	if !reflect.DeepEqual(got, want) {
		return fmt.Errorf("%s: got %+v, expected %+v", what, got, want)
	}
	return nil
}

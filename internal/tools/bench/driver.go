package main

import (
	"cmp"
	"context"
	"fmt"

	"github.com/perigee-hdl/perigee/driver"
	"github.com/perigee-hdl/perigee/model/compress"
)

// driverRows shows what the driver adds to the model, which it runs on the
// caller's thread.
func driverRows(report func(row)) error {
	ctx := context.Background()
	d, err := driver.Open(ctx, "model")
	if err != nil {
		return err
	}
	defer d.Close()
	c, failed := d.OpenCompressor(ctx, connection, compress.Mode{})
	if failed != nil {
		return failed
	}
	var out []byte
	var batch driver.Batch
	bare, packets := connection, flow(false, timestamps, 1448)
	ns := race(
		each(packets, func(p []byte) { out, _ = bare.Compress(out[:0], p, compress.Mode{}) }),
		each(packets, func(p []byte) {
			out, _, err = c.Compress(ctx, out[:0], p)
			failed = cmp.Or(failed, err)
		}),
		each(packets, func(p []byte) {
			batch.Compress(c, p)
			if batch.Len() == 16 {
				failed = cmp.Or(failed, d.Run(ctx, &batch))
				batch.Clear()
			}
		}),
	)
	for i, name := range []string{"one at a time", "batches of 16"} {
		report(row{
			name: "Driver, 1500 octets, " + name, figure: fmt.Sprintf("%.0f ns", ns[i+1]),
			baseline: fmt.Sprintf("no driver %.0f ns", ns[0]), ratio: ns[0] / ns[i+1],
		})
	}
	return failed
}

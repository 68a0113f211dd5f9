package driver_test

import (
	"context"
	"fmt"
	"log"
	"time"

	"github.com/perigee-hdl/perigee/driver"
	"github.com/perigee-hdl/perigee/model/snack"
)

func Example() {
	ctx, cancel := context.WithTimeout(context.Background(), time.Minute)
	defer cancel()
	d, err := driver.Open(ctx, "model") // or sim, serial:/dev/ttyUSB0, pci:0000:03:00.0
	if err != nil {
		log.Fatal(err)
	}
	defer d.Close()

	// One request at a time.
	sum, err := d.Checksum(ctx, []byte{0x00, 0x01, 0xf2, 0x03, 0xf4, 0xf5, 0xf6, 0xf7}, 0)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("checksum %04x\n", sum)

	// Several in flight, on a context.
	receiver, err := d.OpenSNACK(ctx, 0, 1024)
	if err != nil {
		log.Fatal(err)
	}
	defer receiver.Close()
	var b driver.Batch
	b.Segment(receiver, snack.Range{Start: 0, End: 1024})
	b.Segment(receiver, snack.Range{Start: 3072, End: 7168})
	result := b.Report(receiver, false, 40)
	if err := d.Run(ctx, &b); err != nil {
		log.Fatal(err)
	}
	report, err := result.Get()
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("ack %d, options %x\n", report.Ack, report.Options)

	// Output:
	// checksum 220d
	// ack 1024, options 150600000002
}

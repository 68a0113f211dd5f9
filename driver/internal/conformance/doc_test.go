// Package conformance runs the one suite that every device must pass.
//
// Its tests run it on model, sim and a simulated serial card. To run it on
// another device, build the test program, which needs no other file or tool:
//
//	CGO_ENABLED=0 go test -c -o conformance ./driver/internal/conformance
//	PERIGEE_DEVICE=pci:0000:03:00.0 ./conformance -test.v -test.run TestDevice
//
// PERIGEE_COUNT is the number of generated vectors for each block.
package conformance

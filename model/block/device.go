package block

import "github.com/perigee-hdl/perigee/model/status"

// Device runs blocks, one request at a time. Every protocol engine runs on one. A
// *driver.Device is a Device, and so is what each engine's NewModel returns.
type Device interface {
	// Process appends b's response to dst, and keeps neither dst nor r.Data. A status,
	// even an error status, is the block's answer; err means that the device failed.
	Process(b *Block, dst []byte, r Request) (out []byte, s status.Status, err error)
}

package block

import (
	"encoding/binary"

	"github.com/perigee-hdl/perigee/model/checksum"
	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/status"
)

func sum(dst []byte, r Request) ([]byte, status.Status) {
	return binary.BigEndian.AppendUint16(dst, ^checksum.Sum(r.Data, r.Arg)), status.OK
}

func verifyOrFill(dst []byte, r Request) ([]byte, status.Status) {
	mitre := r.Flags&FlagMITRE != 0
	if r.Op == OpVerify {
		return dst, checksum.Verify(r.Data, mitre)
	}
	if len(r.Data) > ip.MaxStored {
		return dst, status.TooLong
	}
	out := append(dst, r.Data...)
	return out, checksum.Fill(out[len(dst):], mitre)
}

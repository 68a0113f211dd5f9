package vectors_test

import (
	"testing"

	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/status"
	"github.com/perigee-hdl/perigee/vectors"
)

// A limitedCore is the limits of a kind of checksum core that is found in the field.
type limitedCore struct {
	name   string
	block  *block.Block
	limits vectors.Limits
}

var (
	onlyFill, onlyVerify = []uint8{block.OpFill}, []uint8{block.OpVerify}
	onlyOK               = []status.Status{status.OK}
	onlyIPv4             = []int{4}

	headerAdder = limitedCore{"header adder", block.Checksum, vectors.Limits{NoArgument: true, MinPacket: 20, MaxPacket: 20}}
	frameAdder  = limitedCore{"frame adder", block.Checksum, vectors.Limits{NoArgument: true, MinPacket: 1, MaxPacket: 9000}}
	beatAdder   = limitedCore{"beat adder", block.Checksum, vectors.Limits{MinPacket: 8, MaxPacket: 56, Step: 8}}
	wordAdder   = limitedCore{"word adder", block.Checksum, vectors.Limits{Step: 2}}
	oneWord     = limitedCore{"one word", block.Checksum, vectors.Limits{MinPacket: 2, MaxPacket: 2}}
	afterPrefix = limitedCore{"after a prefix", block.Checksum, vectors.Limits{NoArgument: true, MaxPacket: 1500, Step: 8, Remainder: 2}}

	udpSender = limitedCore{"UDP sender", block.IPChecksum, vectors.Limits{
		Ops: onlyFill, NoFlags: true, NoArgument: true, MinPacket: 29, MaxPacket: 2000, Statuses: onlyOK,
		IP: onlyIPv4, NoIPOptions: true, Protocols: []uint8{ip.UDP}, Computes: vectors.TransportChecksum,
	}}
	ipReceiver = limitedCore{"IP receiver", block.IPChecksum, vectors.Limits{
		Ops: onlyVerify, NoFlags: true, NoArgument: true, MinPacket: 21, Statuses: []status.Status{status.OK, status.BadIPChecksum},
		IP: onlyIPv4, NoIPOptions: true,
	}}
	ipSender = limitedCore{"IP sender", block.IPChecksum, vectors.Limits{
		Ops: onlyFill, NoFlags: true, NoArgument: true, Statuses: onlyOK, Computes: vectors.IPHeaderChecksum,
	}}
	fixedSender = limitedCore{"fixed sender", block.IPChecksum, vectors.Limits{
		Ops: onlyFill, NoFlags: true, NoArgument: true, MinPacket: 28, MaxPacket: 28, Statuses: onlyOK, Protocols: []uint8{ip.UDP},
	}}
	bareHeader = limitedCore{"bare header", block.IPChecksum, vectors.Limits{
		Ops: onlyFill, NoFlags: true, NoArgument: true, MinPacket: 20, MaxPacket: 20,
		Statuses: []status.Status{status.OK, status.Fragment, status.OtherProtocol}, Computes: vectors.IPHeaderChecksum,
	}}

	limitedCores = []limitedCore{
		headerAdder, frameAdder, beatAdder, wordAdder, oneWord, afterPrefix,
		udpSender, ipReceiver, ipSender, fixedSender, bareHeader,
	}
)

func collected(t testing.TB, s vectors.Suite) (all []vectors.Vector) {
	for v, err := range s.Vectors {
		if err != nil {
			t.Fatal(err)
		}
		all = append(all, v)
	}
	return all
}

func within(t testing.TB, b *block.Block, l vectors.Limits, seed uint64, count int) []vectors.Vector {
	return collected(t, vectors.GenerateWithin(b, block.DefaultParams(), l, seed, count))
}

package facts

import (
	"encoding/binary"
	"math"
	"slices"

	"github.com/perigee-hdl/perigee/model/ipep"
	"github.com/perigee-hdl/perigee/model/scps"
	"github.com/perigee-hdl/perigee/model/status"
	"github.com/perigee-hdl/perigee/vectors"
)

var optionsTable = table{
	columns: []string{
		"segment", "valid", "cause", "bets", "sn1", "sn2", "com", "nl_ts", "connection_id",
		"snacks", "record_boundary", "corruption", "service_tag", "session_id",
		"option_data_length", "vendors", "other_capabilities",
	},
	start: stateless(readOptions),
}

const (
	repeatedOption reason = "a second Session ID, Target Address or Option Data, which Perigee chooses to refuse"
	targetLayout   reason = "a Target Address, whose layout is Perigee's choice"
	vendorEscape   reason = "an escaped Vendor ID, of which I-PEP has two readings"
	comWithoutID   reason = "Com with a connection ID of zero, which Perigee chooses to accept"
)

var capabilityBits = map[string]uint8{
	"bets":  scps.CapBETS,
	"sn1":   scps.CapShortSNACK,
	"sn2":   scps.CapLongSNACK,
	"com":   scps.CapCompress,
	"nl_ts": scps.CapNetworkTimestamps,
}

// readOptions parses the segment again, since the block's record has only the first of each kind.
func readOptions(v vectors.Vector) []fact {
	var o ipep.Options
	_ = o.Parse(v.Request.Data) // its error is v.Status
	r := row{"segment": octets(v.Request.Data)}
	switch {
	case o.Fault.Cause == ipep.Repeated:
		return leaveOut(repeatedOption)
	case v.Status == status.BadOptions && o.Fault.Capability:
		return keep(r.invalid("an extended capability " + string(o.Fault.Cause)))
	case v.Status == status.BadOptions:
		return keep(r.invalid("an option " + string(o.Fault.Cause)))
	case v.Status != status.OK:
		return leaveOut(ownAnswer(v.Status))
	case o.Capabilities.Bits&scps.CapCompress != 0 && o.Capabilities.ID == 0: // against SCPS-TP 3.2.3.2.4 b
		return leaveOut(comWithoutID)
	case o.Target.IsValid():
		return leaveOut(targetLayout)
	case slices.ContainsFunc(o.Vendors, isEscaped):
		return leaveOut(vendorEscape)
	}
	r["valid"] = yes
	addSCPSOptions(r, &o)
	addIPEPOptions(r, &o)
	return keep(r)
}

func isEscaped(v ipep.Vendor) bool { return v.ID >= math.MaxUint8 }

func addSCPSOptions(r row, o *ipep.Options) {
	if o.HasCapabilities {
		for column, bit := range capabilityBits {
			r[column] = truth(o.Capabilities.Bits&bit != 0)
		}
		r["connection_id"] = decimal(o.Capabilities.ID)
	}
	r["snacks"] = list(o.SNACKs, spellSNACK)
	r["record_boundary"] = truth(o.RecordBoundary)
	r["corruption"] = truth(o.Corruption)
}

func addIPEPOptions(r row, o *ipep.Options) {
	if o.HasSession {
		r["service_tag"] = decimal(o.Session.Tag)
		r["session_id"] = decimal(o.Session.ID)
	}
	if o.HasOptionData {
		r["option_data_length"] = decimal(uint64(o.OptionData))
	}
	r["vendors"] = list(o.Vendors, func(v ipep.Vendor) string { return labelled(decimal(v.ID), v.Data) })
	r["other_capabilities"] = list(o.Others, func(x ipep.Other) string {
		return labelled(decimal(x.Space)+"/"+decimal(x.Type), x.Data)
	})
}

func spellSNACK(option []byte) string {
	const offsetAt, sizeAt = 2, 4
	offset := binary.BigEndian.Uint16(option[offsetAt:])
	size := binary.BigEndian.Uint16(option[sizeAt:])
	return labelled(extent(uint64(offset), uint64(size)), option[scps.ShortSNACKLen:])
}

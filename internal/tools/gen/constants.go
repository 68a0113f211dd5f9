package main

import (
	"slices"

	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/ipep"
	"github.com/perigee-hdl/perigee/model/scps"
	"github.com/perigee-hdl/perigee/model/status"
)

// A group is constants that share a prefix and a width.
type group struct {
	comment   string
	prefix    string
	bits      int // zero for a plain integer
	constants []constant
}

type constant struct {
	name  string
	value int
}

func groups() ([]group, error) {
	var statuses []constant
	for _, s := range status.All() {
		statuses = append(statuses, constant{upper(s.String()), int(s)})
	}
	operations, flags, err := operationsAndFlags(block.All())
	return slices.Concat([]group{
		{"Statuses: m_axis_tuser on a response's last beat.", "STATUS_", 8, statuses},
		{"Operations: s_axis_tuser[31:24] on a request's first beat.", "OP_", 8, operations},
		{"Flags: masks of s_axis_tuser[23:16].", "FLAG_", 8, flags},
		{"IP protocol numbers.", "PROTOCOL_", 8, []constant{{"TCP", ip.TCP}, {"UDP", ip.UDP}, {"COMPRESSED", ip.Compressed}}},
		{"TCP option kinds.", "KIND_", 8, []constant{
			{"EOL", scps.KindEOL}, {"NOP", scps.KindNOP}, {"TIMESTAMPS", scps.KindTimestamps}, {"MD5", scps.KindMD5},
			{"CAPABILITIES", scps.KindCapabilities}, {"SNACK", scps.KindSNACK},
			{"RECORD_BOUNDARY", scps.KindRecordBoundary}, {"CORRUPTION", scps.KindCorruption}, {"AO", scps.KindAO},
		}},
		{"Binding spaces of extended capabilities.", "SPACE_", 8, []constant{{"IPEP", ipep.Space}}},
		{"Types of I-PEP option.", "TYPE_", 4, []constant{
			{"SESSION", ipep.TypeSession}, {"OPTION_DATA", ipep.TypeOptionData}, {"VENDOR", ipep.TypeVendor},
			{"TARGET", ipep.TypeTarget}, {"EXTENSION", ipep.TypeExtension},
		}},
		{"Masks of the first octet of a record of options.", "PRESENT_", 8, []constant{
			{"CAPABILITIES", ipep.PresentCapabilities}, {"RECORD_BOUNDARY", ipep.PresentRecordBoundary},
			{"CORRUPTION", ipep.PresentCorruption}, {"SESSION", ipep.PresentSession},
			{"TARGET", ipep.PresentTarget}, {"OPTION_DATA", ipep.PresentOptionData},
		}},
		{"Limits: octets in a packet and in a stored packet; values in a run of SDNVs.", "MAX_", 0, []constant{
			{"PACKET", ip.MaxPacket}, {"STORED", ip.MaxStored}, {"VALUES", block.MaxValues},
		}},
		{"The sum, taken with protocol 6, of a segment that is right with protocol 105.", "", 16, []constant{
			{"SUM_IF_105", 0xffff - (ip.Compressed - ip.TCP)},
		}},
	}, layoutGroups(), cardGroups()), err
}

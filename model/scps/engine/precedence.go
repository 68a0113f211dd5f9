package engine

const maxPrecedence = 15

// ipPrecedenceShift places IP's three bits of precedence in the traffic class.
const ipPrecedenceShift = 5

// trafficClass maps SCPS-TP's sixteen levels onto the eight of IP, two to one (3.2.2.2.2).
func trafficClass(precedence uint8) uint8 { return (precedence / 2) << ipPrecedenceShift }

// precedenceOf gives the lower of the two levels that a traffic class stands for.
func precedenceOf(class uint8) uint8 { return (class >> ipPrecedenceShift) * 2 }

const (
	maxDSCP = 63
	// dscpShift places the DSCP above the two bits of ECN (RFC 2474 3).
	dscpShift = 2
)

func classOfDSCP(dscp uint8) uint8 { return dscp << dscpShift }

func dscpOf(class uint8) uint8 { return class >> dscpShift }

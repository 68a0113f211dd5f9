package node

import (
	"strconv"

	"github.com/perigee-hdl/perigee/model/tcons"
)

const maxNotices = 1 << 16

// Kind is what a notice tells of.
type Kind uint8

// The draft's confirmations and indications.
const (
	Received      Kind = iota // Data is the filled part of the request's buffer
	ReceiveFailed             // Data is the request's buffer, cut to no length
	Confirmed                 // a guaranteed message is whole in a buffer of the peer's
	SendFailed                // a guaranteed message may have arrived even so
	Opened                    // Open has succeeded
	Established               // a listen, which Request names, has a new connection
	OpenFailed                // Request names the listen, if it was one's
	Closed                    // a connection has ended, other than by Close at this node
	Unreachable               // for the network manager: a PDU for Remote has used up its retries
)

func (k Kind) String() string {
	if k > Unreachable {
		return strconv.Itoa(int(k))
	}
	return [...]string{
		"received", "receive-failed", "confirmed", "send-failed", "opened", "established",
		"open-failed", "closed", "unreachable",
	}[k]
}

// Notice is an event for an application.
type Notice struct {
	Kind       Kind
	Service    tcons.Service
	Request    ID // as Send, SendTo, Post, PostFrom or Listen returned it
	Connection ID // or channel; zero for best-effort
	Port       uint16
	Remote     SAP
	Priority   uint8 // of a message
	Data       []byte
	Err        error // why something failed or closed
}

// Notice takes the oldest notice.
func (n *Node) Notice() (Notice, bool) {
	if len(n.notices) == 0 {
		return Notice{}, false
	}
	return shift(&n.notices), true
}

// notify tells of an event, with the fields that say where it happened already in about.
func (n *Node) notify(kind Kind, about Notice, err error) {
	about.Kind, about.Err = kind, err
	n.notices = append(n.notices, about)
}

func (k pair) about(s tcons.Service, connection, request ID) Notice {
	return Notice{Service: s, Request: request, Connection: connection, Port: k.port, Remote: k.remote}
}

package ltpudp

import (
	"errors"
	"fmt"

	"github.com/perigee-hdl/perigee/model/ltp"
	"github.com/perigee-hdl/perigee/model/ltp/engine"
)

var reasons = map[ltp.Reason]string{
	ltp.UserCancelled:       "it was told to stop, or could not store the block",
	ltp.Unreachable:         "it takes no block for this client service, or no more blocks",
	ltp.RetransmissionLimit: "it reached its retransmission limit",
	ltp.Miscoloured:         "red data came after green",
	ltp.SystemError:         "it had a system error, or the block is over its size limit",
	ltp.CycleLimit:          "too many retransmission cycles",
}

// cancellation puts a cancellation notice into words.
func cancellation(n engine.Notice, peer fmt.Stringer) error {
	reason, known := reasons[n.Reason]
	if !known {
		reason = fmt.Sprintf("reason %d", n.Reason)
	}
	switch {
	case n.ByPeer:
		return fmt.Errorf("%v cancelled the transfer: %s", peer, reason)
	case n.Reason == ltp.RetransmissionLimit:
		return fmt.Errorf("no answer from %v; check that it is running, and the light time", peer)
	case n.Err != nil:
		return fmt.Errorf("the transfer with %v was cancelled: %w", peer, n.Err)
	}
	return errors.New("the transfer was cancelled: " + reason)
}

//go:build linux

package main

import (
	"errors"
	"fmt"
	"io"
	"math"
	"net"
	"net/netip"
	"os"
	"time"

	"github.com/perigee-hdl/perigee/internal/lab/gatewaylab"
	"github.com/perigee-hdl/perigee/internal/lab/netlab"
)

// drainLimit is how long a transfer may go on after its sender has stopped.
const drainLimit = 10 * time.Minute

var server = netip.AddrPortFrom(gatewaylab.ServerAddress, 80)

type result struct {
	row
	meter
	elapsed       time.Duration // from the dial to the end of the stream
	forward, back netlab.Counts
	starved       float64 // for Linux, the share of its sending time that a socket buffer limited
}

func (m method) measure(r row) (res result, err error) {
	lab, err := gatewaylab.New(m.files, shape, shape, m.seed)
	if err != nil {
		return res, err
	}
	defer func() { err = errors.Join(err, lab.Close()) }()
	res.row = r
	if r.linux != "" {
		if err := enlargeBuffers(lab); err != nil {
			return res, err
		}
		return res, m.download(lab, &res)
	}
	if err := startGateways(lab, r.gateway); err != nil {
		return res, err
	}
	if err = m.download(lab, &res); err == nil {
		err = checkRelayed(lab, res.total)
	}
	if err != nil {
		err = fmt.Errorf("%w\nremote:\n%s\nhub:\n%s", err, lab.Remote.Gateway.Log(), lab.Hub.Gateway.Log())
	}
	return res, err
}

// download has the server send until the steady window is over, and the client read and check it all.
func (m method) download(lab *gatewaylab.Lab, res *result) error {
	listener, err := lab.Server.Listen(server)
	if err != nil {
		return err
	}
	defer listener.Close()
	if res.linux != "" {
		if err := setAlgorithm(listener, res.linux); err != nil {
			return err
		}
	}
	start := time.Now()
	stop := start.Add(m.warmUp + m.window)
	deadline := stop.Add(drainLimit)
	client, err := lab.Client.Dial(net.Dialer{Deadline: deadline, KeepAlive: -1}, server)
	if err != nil {
		return err
	}
	defer client.Close()
	if err := listener.SetDeadline(deadline); err != nil {
		return err
	}
	sender, err := listener.AcceptTCP()
	if err != nil {
		return err
	}
	defer sender.Close()
	if err := errors.Join(client.SetDeadline(deadline), sender.SetWriteDeadline(stop)); err != nil {
		return err
	}

	file, sent := netlab.File{Seed: m.seed}, make(chan error, 1)
	go func() {
		var err error
		file.Size, err = sendUntilDeadline(sender, m.seed)
		sent <- err
	}()
	res.meter = meter{from: client, opens: start.Add(m.warmUp), window: m.window}
	receipt := netlab.Receive(&res.meter)
	res.elapsed = time.Since(start)
	res.forward, res.back = lab.Link.Forward.Counts(), lab.Link.Return.Counts()
	if err := <-sent; err != nil {
		return err
	}
	if res.linux != "" {
		if res.starved, err = inspectSender(sender, res.linux); err != nil {
			return err
		}
	}
	return file.Check(receipt)
}

func sendUntilDeadline(to *net.TCPConn, seed uint64) (int64, error) {
	n, err := io.Copy(to, netlab.File{Seed: seed, Size: math.MaxInt64}.Open())
	if !errors.Is(err, os.ErrDeadlineExceeded) {
		return n, err
	}
	return n, to.CloseWrite()
}

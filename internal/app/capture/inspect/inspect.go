// Package inspect describes packets, in words or in JSON. From one packet to the
// next it keeps only the fragments of UDP.
//
// A protocol is a function that adds its key to a report. It is reached from the
// protocol that carries it, and from outermost for octets given by hand.
package inspect

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"
	"time"

	"github.com/perigee-hdl/perigee/internal/app/capture"
	"github.com/perigee-hdl/perigee/internal/app/capture/datagram"
)

// outermost holds what Octets can start from.
var outermost = map[string]func(*report, []byte){
	"ip":    func(r *report, b []byte) { r.network(capture.RawFrame(b), datagram.NewFinder(r.ltpPorts)) },
	"tcp":   func(r *report, b []byte) { r.tcp(segment{octets: b, length: len(b)}) },
	"ltp":   func(r *report, b []byte) { r.ltp(segment{octets: b, length: len(b)}) },
	"tcons": (*report).tcons,
}

// Options say how to read packets, and how to describe them.
type Options struct {
	JSON     bool
	LTPPorts datagram.LTPPorts
}

// Octets describes one packet of the named protocol.
func Octets(w io.Writer, octets []byte, protocol string, o Options) error {
	decode, known := outermost[strings.ToLower(protocol)]
	if !known {
		return fmt.Errorf("no protocol is named %q; use ip, tcp, ltp or tcons", protocol)
	}
	r := report{frame: 1, about: object{{"length", len(octets)}}, ltpPorts: o.LTPPorts}
	decode(&r, octets)
	return r.write(w, o.JSON)
}

// Capture describes every frame. It returns warnings of LTP that it may have missed.
func Capture(ctx context.Context, w io.Writer, in *capture.Reader, o Options) (warnings []string, _ error) {
	datagrams := datagram.NewFinder(o.LTPPorts)
	for ctx.Err() == nil {
		f, err := in.Next()
		if errors.Is(err, io.EOF) {
			return datagrams.Finish(), nil
		}
		if err != nil {
			return nil, err
		}
		if !f.IsFrame() {
			continue
		}
		r := report{frame: f.Number, ltpPorts: o.LTPPorts}
		if t, ok := f.Time(); ok {
			r.about.add("time", t.Format(time.RFC3339Nano))
		}
		r.about.add("length", f.Length)
		if len(f.Data) != f.Length {
			r.about.add("captured", len(f.Data))
		}
		r.network(f, datagrams)
		if err := r.write(w, o.JSON); err != nil {
			return nil, err
		}
	}
	return nil, ctx.Err()
}

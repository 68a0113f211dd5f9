// Package inspect describes packets, in words or in JSON. It keeps no state from
// one packet to the next.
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

	"github.com/perigee-hdl/perigee/internal/capture"
)

// outermost holds what Octets can start from.
var outermost = map[string]func(*report, []byte){
	"ip":    func(r *report, b []byte) { r.network(capture.RawFrame(b)) },
	"tcp":   func(r *report, b []byte) { r.tcp(segment{octets: b, length: len(b)}) },
	"ltp":   func(r *report, b []byte) { r.ltp(segment{octets: b, length: len(b)}) },
	"tcons": (*report).tcons,
}

// Octets describes one packet of the named protocol.
func Octets(w io.Writer, octets []byte, protocol string, asJSON bool) error {
	decode, known := outermost[strings.ToLower(protocol)]
	if !known {
		return fmt.Errorf("no protocol is named %q; use ip, tcp, ltp or tcons", protocol)
	}
	r := report{frame: 1, about: object{{"length", len(octets)}}}
	decode(&r, octets)
	return r.write(w, asJSON)
}

// Capture describes every frame.
func Capture(ctx context.Context, w io.Writer, in *capture.Reader, asJSON bool) error {
	for ctx.Err() == nil {
		f, err := in.Next()
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err != nil {
			return err
		}
		if !f.IsFrame() {
			continue
		}
		r := report{frame: f.Number}
		if t, ok := f.Time(); ok {
			r.about.add("time", t.Format(time.RFC3339Nano))
		}
		r.about.add("length", f.Length)
		if len(f.Data) != f.Length {
			r.about.add("captured", len(f.Data))
		}
		r.network(f)
		if err := r.write(w, asJSON); err != nil {
			return err
		}
	}
	return ctx.Err()
}

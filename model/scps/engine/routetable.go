package engine

import (
	"errors"
	"fmt"
	"net/netip"
	"slices"
)

// SetRoutes replaces Config.Routes and Config.Networks, or changes nothing if it gives an error.
//
// A route with the same Prefix as before keeps its connections and what it has learnt. Its Rate,
// Overhead, Burst, Congestion and a lower MTU apply to them at once. What they have negotiated or
// sized stays as it is.
// A route that is left out takes no new connections, and serves its open ones until they end.
func (e *Engine) SetRoutes(routes []Route, networks []Network) error {
	settings, err := checkRoutes(routes)
	if err != nil {
		return err
	}
	listed := make([]*route, len(settings))
	for i, s := range settings {
		listed[i] = e.routeWithPrefix(s.Prefix)
		if listed[i] == nil {
			listed[i] = newRoute(s)
		}
	}
	table, err := newNetworkTable(networks, listed)
	if err != nil {
		return err
	}

	for i, r := range listed {
		if slices.Contains(e.routes, r) {
			r.change(settings[i])
		}
	}
	leftOut := slices.DeleteFunc(e.routes, func(r *route) bool { return slices.Contains(listed, r) })
	e.routes = slices.Concat(listed, leftOut)
	e.listed = listed
	e.networks = table
	e.dropSpentRoutes()
	return nil
}

// checkRoutes returns the routes with their defaults.
func checkRoutes(routes []Route) (settings []Route, err error) {
	if len(routes) == 0 {
		return nil, errors.New("a route is required")
	}
	seen := map[netip.Prefix]bool{}
	for _, given := range routes {
		r, err := given.withDefaults()
		if err == nil && seen[r.Prefix] {
			err = errors.New("it is given twice")
		}
		if err != nil {
			return nil, fmt.Errorf("route %s: %w", given.Prefix, err)
		}
		seen[r.Prefix] = true
		settings = append(settings, r)
	}
	return settings, nil
}

func (e *Engine) routeWithPrefix(p netip.Prefix) *route {
	for _, r := range e.routes {
		if r.Prefix == p {
			return r
		}
	}
	return nil
}

// leftOut returns the routes that SetRoutes has left out, and that still have work.
func (e *Engine) leftOut() []*route { return e.routes[len(e.listed):] }

// dropSpentRoutes forgets each route that was left out, once it has nothing more to send.
func (e *Engine) dropSpentRoutes() {
	isSpent := func(r *route) bool { return len(r.conns) == 0 && !r.hasControl() && r.levels == 0 }
	kept := slices.DeleteFunc(e.leftOut(), isSpent)
	e.routes = e.routes[:len(e.listed)+len(kept)]
}

// recallRoute serves a route again, if it has been dropped, for a packet that outlives its connection.
func (e *Engine) recallRoute(r *route) {
	if !slices.Contains(e.routes, r) {
		e.routes = append(e.routes, r)
	}
}

// route returns the route for a new connection with an address, or nil.
func (e *Engine) route(to netip.Addr) *route {
	if r := longestMatch(e.listed, to); r != nil {
		return r
	}
	return e.networks.route(to)
}

// routeInUse is route, but also finds one that has been left out and still has connections.
func (e *Engine) routeInUse(to netip.Addr) *route {
	if r := e.route(to); r != nil {
		return r
	}
	return longestMatch(e.leftOut(), to)
}

// longestMatch returns the route whose own prefix covers an address best, or nil.
func longestMatch(routes []*route, to netip.Addr) (best *route) {
	for _, r := range routes {
		if covers(r.Prefix, to) && (best == nil || r.Prefix.Bits() > best.Prefix.Bits()) {
			best = r
		}
	}
	return best
}

// Routes returns the state of each route, in the order of Config.Routes or of the last SetRoutes.
func (e *Engine) Routes() []RouteState {
	all := make([]RouteState, len(e.listed))
	for i, r := range e.listed {
		all[i] = r.state(e.now)
	}
	return all
}

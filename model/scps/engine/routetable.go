package engine

import (
	"errors"
	"fmt"
	"net/netip"
	"slices"
)

func (e *Engine) addRoute(given Route) error {
	r, err := given.withDefaults()
	if err == nil && slices.ContainsFunc(e.routes, func(old *route) bool { return old.Prefix == r.Prefix }) {
		err = errors.New("it is given twice")
	}
	if err != nil {
		return fmt.Errorf("route %s: %w", given.Prefix, err)
	}
	e.routes = append(e.routes, newRoute(r))
	return nil
}

func (e *Engine) route(to netip.Addr) (best *route) {
	if !isHost(to) {
		return nil
	}
	for _, r := range e.routes {
		if r.Prefix.Contains(to) && (best == nil || r.Prefix.Bits() > best.Prefix.Bits()) {
			best = r
		}
	}
	return best
}

// Routes returns the state of each route, in the order of Config.Routes.
func (e *Engine) Routes() []RouteState {
	all := make([]RouteState, len(e.routes))
	for i, r := range e.routes {
		all[i] = r.state()
	}
	return all
}

package gateway

import (
	"errors"
	"fmt"
	"slices"

	"github.com/perigee-hdl/perigee/internal/app/gateway/config"
	"github.com/perigee-hdl/perigee/internal/app/gateway/guard"
	"github.com/perigee-hdl/perigee/model/scps/engine"
)

// reading is the outcome of reading the file again.
type reading struct {
	config *config.Config
	err    error
}

// rereadOnHangup reads the file outside the loop, which a slow disk must not hold up.
func (g *gateway) rereadOnHangup(controls Controls, over <-chan struct{}) {
	for {
		select {
		case <-controls.Hangups:
		case <-over:
			return
		}
		c, err := controls.Reread()
		g.mu.Lock()
		if !isClosed(over) {
			g.reading = &reading{c, err}
			g.poller.Wake()
		}
		g.mu.Unlock()
	}
}

// reload acts on a reading, if there is one.
func (g *gateway) reload() {
	next := g.reading
	if next == nil {
		return
	}
	g.reading = nil
	err := next.err
	if err == nil {
		err = g.apply(next.config)
	}
	g.counts.lastReloadFailed = err != nil
	if err != nil {
		g.counts.failedReloads++
		g.log.Error("cannot reload; nothing has changed", "error", err)
		return
	}
	g.counts.reloads++
	g.log.Info("reloaded", "peers", len(g.peers), "connections", len(g.byFD))
}

// apply puts all of a configuration in force that needs no restart, or else none of it.
func (g *gateway) apply(c *config.Config) error {
	if g.shutdown.phase != serving {
		return errors.New("the gateway is stopping")
	}
	fixed := c.KeepFixed(g.config)
	if err := c.CheckFamilies(); err != nil {
		return err
	}
	if err := g.checkBlocks(c); err != nil {
		return err
	}
	err := g.openListeners(c)
	if err == nil {
		settings := c.Engine()
		err = g.engine.SetRoutes(settings.Routes, settings.Networks)
	}
	if err != nil {
		g.pruneListeners(g.config)
		return errors.Join(err, g.openListeners(g.config))
	}
	g.pruneListeners(c)
	g.adopt(c)
	g.prepareHost(c)
	if len(fixed) > 0 {
		g.log.Warn("some changes need a restart", "keys", fixed)
	}
	return nil
}

// checkBlocks refuses features whose blocks a card was not checked for when it was opened.
func (g *gateway) checkBlocks(c *config.Config) error {
	if g.device.State() == guard.Software {
		return nil
	}
	checked := engine.Blocks(g.offered)
	for _, b := range engine.Blocks(c.Offer()) {
		if !slices.Contains(checked, b) {
			return fmt.Errorf("a link's features now need the card's block %s, which takes a restart", b.Name)
		}
	}
	return nil
}

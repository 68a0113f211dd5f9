package config

import (
	"fmt"
	"slices"
)

// KeepFixed puts back the settings of a running gateway that only a restart can change. It returns
// the keys of those that differed.
func (c *Config) KeepFixed(running *Config) (keys []string) {
	if !slices.Equal(c.Endpoint.Addresses, running.Endpoint.Addresses) {
		c.Endpoint.Addresses = running.Endpoint.Addresses
		keys = append(keys, "endpoint.address")
	}
	return slices.Concat(keys,
		keep("endpoint.tun", &c.Endpoint.TUN, running.Endpoint.TUN),
		keep("endpoint.table", &c.Endpoint.Table, running.Endpoint.Table),
		keep("device", &c.Device.URI, running.Device.URI),
		keep("offload.check", &c.Device.Check, running.Device.Check),
		keep("offload.timeout", &c.Device.Timeout, running.Device.Timeout),
		keep("limits.connections", &c.Limits.Connections, running.Limits.Connections),
		keep("limits.memory", &c.Limits.Memory, running.Limits.Memory),
		keep("metrics", &c.Metrics, running.Metrics),
		keep("log.format", &c.Log.JSON, running.Log.JSON),
	)
}

// CheckFamilies follows KeepFixed, since the file was checked against its own endpoint.address.
func (c *Config) CheckFamilies() error {
	for _, p := range c.Peers {
		for _, prefix := range append(p.alsoOnLink(), p.Route.Prefix) {
			if !hasFamily(c.Endpoint.Addresses, prefix.Addr()) {
				return fmt.Errorf("%s of the peer %s needs the new endpoint.address, which takes a restart", prefix, p.Name)
			}
		}
	}
	return nil
}

// keep returns the key if it had to put the setting back.
func keep[T comparable](key string, setting *T, running T) []string {
	if *setting == running {
		return nil
	}
	*setting = running
	return []string{key}
}

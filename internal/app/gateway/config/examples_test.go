package config

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const examples = "../../../../examples/gateway/"

func TestExamplesDescribeEachOther(t *testing.T) {
	remote, err := Read(examples + "remote.yaml")
	require.NoError(t, err)
	hub, err := Read(examples + "hub.yaml")
	require.NoError(t, err)

	assert.Equal(t, hub.Endpoint.Addresses, remote.Peers[0].Addresses)
	assert.Equal(t, remote.Endpoint.Addresses, hub.Peers[0].Addresses)
	assert.Equal(t, hub.Endpoint.Port, remote.Forwards[0].Port)
	assert.True(t, hub.Allow[0].Network.Contains(remote.Forwards[0].Target.Addr()))
	assert.Contains(t, hub.Services, remote.Forwards[1].Port)
	assert.Equal(t, hub.Allow[0].Network, remote.Peers[0].Networks[0])
}

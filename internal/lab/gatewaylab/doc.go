// Package gatewaylab builds the network of examples/gateway from netlab hosts, and runs the
// perigee program at each end of its link:
//
//	Client --- Remote ~~~~~~~~ Hub --- Server
//
// Its tests have the build tag netlab, and make test-gateway runs them.
package gatewaylab

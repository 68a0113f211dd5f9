// Package tcpinterop tests the SCPS-TP endpoint against Linux's own TCP, over a TUN device.
// The tests have the build tag netlab, and make test-interop runs them.
package tcpinterop

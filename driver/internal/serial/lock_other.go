//go:build !unix

package serial

// lock has nothing to do where opening a port is exclusive already.
func lock(string) (unlock func(), err error) { return func() {}, nil }

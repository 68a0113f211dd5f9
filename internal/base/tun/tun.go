// Package tun opens Linux TUN devices, which carry IP packets between the
// kernel and a program.
package tun

import "os"

// Open attaches to the TUN device of that name in the calling thread's network
// namespace. If there is none, Open makes one, which lasts until the file is
// closed.
//
// Each Read or Write is one IP packet, with nothing before it. Close and
// deadlines interrupt a Read, unless the file's Fd method has been called: use
// SyscallConn in its place. Without the privilege, the error matches
// [os.ErrPermission], and on other systems [errors.ErrUnsupported].
func Open(name string) (*os.File, error) {
	return open(name)
}

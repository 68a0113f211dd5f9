package sock

import (
	"cmp"
	"os"

	"golang.org/x/sys/unix"
)

// ErrAgain means that there is nothing to do until the next Event.
const ErrAgain = unix.EAGAIN

// FD is a descriptor that does not block. Since no call sleeps, none is interrupted.
type FD int

// Take closes the file and returns its descriptor, which Go's own poller then no longer wakes for.
func Take(f *os.File) (FD, error) {
	defer f.Close()
	fd, err := unix.FcntlInt(f.Fd(), unix.F_DUPFD_CLOEXEC, 0)
	if err != nil {
		return -1, os.NewSyscallError("fcntl", err)
	}
	return FD(fd).unless(os.NewSyscallError("fcntl", unix.SetNonblock(fd, true)))
}

// unless closes the descriptor if there is an error.
func (fd FD) unless(err error) (FD, error) {
	if err != nil {
		fd.Close()
		return -1, err
	}
	return fd, nil
}

// Read gives zero and no error at the end of a stream. Linux reports a reset to one call only,
// and as the end of the stream to later ones, so after any error but ErrAgain do not read again.
func (fd FD) Read(p []byte) (int, error) {
	n, err := unix.Read(int(fd), p)
	return max(n, 0), err
}

// Write may take only a part of p.
func (fd FD) Write(p []byte) (int, error) {
	n, err := unix.Write(int(fd), p)
	return max(n, 0), err
}

// CloseWrite sends a FIN after what has been written.
func (fd FD) CloseWrite() error { return unix.Shutdown(int(fd), unix.SHUT_WR) }

// Close resets a connection, unless both ends have finished it.
func (fd FD) Close() { _ = unix.Close(int(fd)) }

// Err returns why a socket is Broken, and is never nil.
func (fd FD) Err() error {
	errno, err := unix.GetsockoptInt(int(fd), unix.SOL_SOCKET, unix.SO_ERROR)
	return cmp.Or(err, error(cmp.Or(unix.Errno(errno), unix.ECONNRESET)))
}

// Delivered says whether the other end has acknowledged all that was written, and any FIN.
func (fd FD) Delivered() (bool, error) {
	n, err := unix.IoctlGetInt(int(fd), unix.SIOCOUTQ)
	return n == 0, err
}

// Package sock is Linux's TCP sockets and epoll, for one goroutine that never blocks on any of
// them. Package net would not serve: it cannot watch for a reset on a socket that is neither
// being read nor written, and it needs a buffer for each read that waits.
package sock

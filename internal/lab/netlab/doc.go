// Package netlab builds test networks on Linux: hosts that are anonymous
// network namespaces, and links that are emulated in user space. Nothing of it
// outlives the process, and the machine's own network is never changed.
package netlab

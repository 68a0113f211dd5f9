// Package host prepares a Linux host for a gateway: its TUN device and routes, its limit of
// open files, and its service manager.
package host

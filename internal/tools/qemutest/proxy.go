//go:build linux

package main

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"net"
	"os"

	"golang.org/x/sys/unix"
)

// The messages of QEMU's x-pci-proxy-dev. Each is a C struct of the host's: a
// command, a size, and that many octets.
const (
	cmdSyncMemory = iota
	cmdReturn
	cmdConfigWrite
	cmdConfigRead
	cmdBARWrite
	cmdBARRead
	cmdSetInterrupt
	cmdReset

	headerLen  = 16
	maxFiles   = 8
	maxBodyLen = 3 * 8 * maxFiles
)

var native = binary.NativeEndian

// function is the device behind the proxy.
type function interface {
	// attach offers the guest's memory, where an offset is a physical address. The
	// file is closed afterwards.
	attach(memory *os.File) error
	configure(write bool, offset, size, v uint32) (uint32, error)
	access(write bool, address uint64, size, v uint32) (uint32, error)
}

// serveProxy answers QEMU until it closes the connection.
func serveProxy(c *net.UnixConn, f function) error {
	for {
		command, body, files, err := receive(c)
		if err == nil {
			err = answer(c, f, command, body, files)
		}
		for _, file := range files {
			file.Close()
		}
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
	}
}

func receive(c *net.UnixConn) (command uint32, body [maxBodyLen]byte, files []*os.File, err error) {
	var header [headerLen]byte
	control := make([]byte, unix.CmsgSpace(4*maxFiles))
	n, controlLen, _, _, err := c.ReadMsgUnix(header[:], control)
	if err != nil {
		return 0, body, nil, err
	}
	messages, err := unix.ParseSocketControlMessage(control[:controlLen])
	if err != nil {
		return 0, body, nil, err
	}
	for _, m := range messages {
		fds, _ := unix.ParseUnixRights(&m) // none, in a message of another kind
		for _, fd := range fds {
			files = append(files, os.NewFile(uintptr(fd), "QEMU's file"))
		}
	}
	if _, err := io.ReadFull(c, header[n:]); err != nil {
		return 0, body, files, err
	}
	size := native.Uint64(header[8:])
	if size > maxBodyLen {
		return 0, body, files, fmt.Errorf("QEMU's proxy sent a message of %d octets", size)
	}
	_, err = io.ReadFull(c, body[:size])
	return native.Uint32(header[:]), body, files, err
}

func answer(w io.Writer, f function, command uint32, body [maxBodyLen]byte, files []*os.File) (err error) {
	var v uint32
	switch command {
	case cmdSyncMemory:
		// Arrays of addresses, sizes and offsets. Only RAM starts at zero.
		for i, file := range files {
			if native.Uint64(body[8*i:]) == 0 && native.Uint64(body[8*(2*maxFiles+i):]) == 0 {
				return f.attach(file)
			}
		}
		return nil
	case cmdSetInterrupt: // these eventfds lead nowhere without KVM
		return nil
	case cmdConfigRead, cmdConfigWrite:
		v, err = f.configure(command == cmdConfigWrite, native.Uint32(body[0:]), native.Uint32(body[8:]), native.Uint32(body[4:]))
	case cmdBARRead, cmdBARWrite:
		v, err = f.access(command == cmdBARWrite, native.Uint64(body[0:]), native.Uint32(body[16:]), uint32(native.Uint64(body[8:])))
	case cmdReset: // only at power-on
	default:
		err = fmt.Errorf("QEMU's proxy sent the unknown command %d", command)
	}
	if err != nil {
		return err
	}
	var reply [headerLen + 8]byte
	native.PutUint32(reply[0:], cmdReturn)
	native.PutUint64(reply[8:], 8)
	native.PutUint64(reply[headerLen:], uint64(v))
	_, err = w.Write(reply[:])
	return err
}

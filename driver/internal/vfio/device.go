//go:build linux && (amd64 || arm64)

package vfio

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"golang.org/x/sys/unix"
)

// The command register in configuration space.
const (
	commandOffset    = 4
	commandMemory    = 1 << 1
	commandBusMaster = 1 << 2
)

// Device is a PCI function that this process alone has open. One goroutine uses it
// at a time.
type Device struct {
	container, group, device *os.File
	config                   regionInfo
	bar                      bar
	memory                   []Memory
	interrupt                *interrupt
}

// Open takes the function at an address such as 0000:03:00.0, and turns on its
// memory decoding and bus mastering. The IOMMU refuses all its DMA until Map.
func Open(address string) (*Device, error) {
	return open(function{"/", address})
}

func open(f function) (*Device, error) {
	d := new(Device)
	err := d.attach(f)
	if err == nil {
		err = d.enable(f.address)
	}
	if err != nil {
		d.Close()
		return nil, err
	}
	return d, nil
}

// attach puts the function's group in a container of its own.
func (d *Device) attach(f function) error {
	groupFile, err := f.groupFile()
	if err != nil {
		return err
	}
	if d.container, err = f.openNode(filepath.Join(f.root, "dev/vfio/vfio")); err != nil {
		return err
	}
	if d.group, err = f.openNode(groupFile); err != nil {
		return err
	}
	version, err := ioctlValue(d.container, getAPIVersion, 0)
	if err != nil {
		return fmt.Errorf("%s is not VFIO's container: %w", d.container.Name(), err)
	}
	if version != apiVersion {
		return fmt.Errorf("the kernel has version %d of VFIO, and this driver knows only %d", version, apiVersion)
	}
	has, _ := ioctlValue(d.container, checkExtension, type1v2IOMMU)
	if has == 0 {
		return errors.New("VFIO lacks its type 1 IOMMU driver. Run as root: modprobe vfio_iommu_type1")
	}
	status := groupStatus{argsz: sizeOf[groupStatus]()}
	if _, err := ioctl(d.group, groupGetStatus, &status); err != nil {
		return fmt.Errorf("reading the status of %s: %w", groupFile, err)
	}
	if status.flags&groupViable == 0 {
		return f.notViable()
	}
	container := int32(d.container.Fd())
	if _, err := ioctl(d.group, groupSetContainer, &container); err != nil {
		return fmt.Errorf("putting %s in a container: %w", groupFile, err)
	}
	_, err = ioctlValue(d.container, setIOMMU, type1v2IOMMU)
	if errors.Is(err, unix.EPERM) {
		return fmt.Errorf("the kernel will not isolate %s, most likely for lack of interrupt remapping: "+
			"enable that in the firmware, and see dmesg: %w", f.address, err)
	}
	if err != nil {
		return fmt.Errorf("setting up the IOMMU (see dmesg): %w", err)
	}
	return nil
}

// openNode avoids os.OpenFile, which would register the node with Go's poller.
func (f function) openNode(path string) (*os.File, error) {
	fd, err := retry(func() (uintptr, uintptr, unix.Errno) {
		fd, err := unix.Open(path, unix.O_RDWR|unix.O_CLOEXEC, 0)
		errno, _ := errors.AsType[unix.Errno](err)
		return uintptr(fd), 0, errno
	})
	if err == nil {
		return os.NewFile(uintptr(fd), path), nil
	}
	if lack := f.kernelLacks(); lack != "" {
		return nil, fmt.Errorf("%s: %w. %s", path, err, lack)
	}
	return nil, explainOpen(path, err)
}

func explainOpen(path string, err error) error {
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return fmt.Errorf("%s: %w. Run as root: modprobe vfio-pci. In a container, pass that file in", path, err)
	case errors.Is(err, fs.ErrPermission):
		return fmt.Errorf("%s: %w. Run as root: chown %d %s", path, err, os.Geteuid(), path)
	case errors.Is(err, unix.EBUSY):
		return fmt.Errorf("%s: %w. The card, or another device in its IOMMU group, is already open. Find the process with: fuser -v %s", path, err, path)
	}
	return fmt.Errorf("%s: %w", path, err)
}

func (d *Device) enable(address string) error {
	name, err := unix.BytePtrFromString(address)
	if err != nil {
		return err
	}
	fd, err := ioctl(d.group, groupGetDeviceFD, name)
	if err != nil {
		return fmt.Errorf("opening %s in its group (see dmesg): %w", address, err)
	}
	d.device = os.NewFile(uintptr(fd), address)
	if d.config, err = d.region(configRegion); err != nil {
		return err
	}
	// A process that was killed may have left bursts waiting for bus mastering, and
	// a reset may wait for those. Now, with nothing mapped, they can fail harmlessly.
	if err := d.command(commandMemory|commandBusMaster, 0); err != nil {
		return err
	}
	return d.mapBAR()
}

func (d *Device) region(index uint32) (regionInfo, error) {
	info := regionInfo{argsz: sizeOf[regionInfo](), index: index}
	if _, err := ioctl(d.device, deviceGetRegionInfo, &info); err != nil {
		return regionInfo{}, fmt.Errorf("finding region %d: %w", index, err)
	}
	return info, nil
}

// command sets and clears bits of the command register.
func (d *Device) command(set, unset uint16) error {
	var b [2]byte
	at := int64(d.config.offset) + commandOffset
	if _, err := d.device.ReadAt(b[:], at); err != nil {
		return fmt.Errorf("%w: %w", ErrUnreachable, err)
	}
	binary.LittleEndian.PutUint16(b[:], binary.LittleEndian.Uint16(b[:])&^unset|set)
	if _, err := d.device.WriteAt(b[:], at); err != nil {
		return fmt.Errorf("%w: %w", ErrUnreachable, err)
	}
	return nil
}

// Close stops the function's DMA before it takes the memory away, and releases
// everything whatever fails. A second call does nothing.
func (d *Device) Close() error {
	var errs []error
	if d.config.size > 0 {
		errs = append(errs, d.command(0, commandBusMaster))
	}
	errs = append(errs, d.disableInterrupt())
	for _, m := range d.memory {
		errs = append(errs, d.unmap(m))
	}
	errs = append(errs, d.bar.unmap())
	for _, f := range []*os.File{d.device, d.group, d.container} {
		if f != nil {
			errs = append(errs, f.Close())
		}
	}
	*d = Device{}
	return errors.Join(errs...)
}

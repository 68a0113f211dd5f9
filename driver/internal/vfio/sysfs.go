//go:build linux && (amd64 || arm64)

package vfio

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
)

// function is a PCI function as sysfs describes it.
type function struct {
	root    string // what holds sys and dev
	address string
}

func (f function) path(names ...string) string {
	return filepath.Join(f.root, "sys/bus/pci/devices", f.address, filepath.Join(names...))
}

// link returns the last name in a link's target, or nothing if there is no link.
func (f function) link(name string) string {
	target, err := os.Readlink(f.path(name))
	if err != nil {
		return ""
	}
	return filepath.Base(target)
}

// groupFile returns the path of the function's group under /dev, or what the
// system lacks for it to have one.
func (f function) groupFile() (string, error) {
	if _, err := os.Stat(f.path()); errors.Is(err, fs.ErrNotExist) {
		return "", fmt.Errorf("there is no PCI device %s: find the card with lspci -D. If its FPGA was loaded after boot, run as root: echo 1 > /sys/bus/pci/rescan", f.address)
	} else if err != nil {
		return "", err
	}
	group := f.link("iommu_group")
	if group == "" {
		return "", fmt.Errorf("%s is behind no IOMMU: enable VT-d, AMD-Vi or the SMMU in the firmware and, on Intel, boot with intel_iommu=on", f.address)
	}
	if name, _ := os.ReadFile(f.path("iommu_group", "name")); strings.TrimSpace(string(name)) == "vfio-noiommu" {
		return "", fmt.Errorf("%s is in VFIO's no-IOMMU mode, which would let it write anywhere in memory: enable the IOMMU, and load vfio without enable_unsafe_noiommu_mode", f.address)
	}
	if driver := f.link("driver"); driver != "vfio-pci" {
		return "", f.notBound(driver)
	}
	return filepath.Join(f.root, "dev/vfio", group), nil
}

func (f function) notBound(driver string) error {
	device := "/sys/bus/pci/devices/" + f.address
	state := "is not bound to vfio-pci"
	commands := []string{"modprobe vfio-pci", "echo vfio-pci > " + device + "/driver_override"}
	if driver != "" {
		state += " but to " + driver
		commands = append(commands, "echo "+f.address+" > "+device+"/driver/unbind")
	}
	commands = append(commands, "echo "+f.address+" > /sys/bus/pci/drivers_probe")
	return fmt.Errorf("%s %s. Check that it is the card, and run as root:\n  %s", f.address, state, strings.Join(commands, "\n  "))
}

// notViable names the members of the group whose drivers may do DMA of their own.
func (f function) notViable() error {
	members, _ := os.ReadDir(f.path("iommu_group", "devices"))
	var others []string
	for _, m := range members {
		switch driver := (function{f.root, m.Name()}).link("driver"); driver {
		case "", "vfio-pci", "pci-stub", "pcieport":
		default:
			others = append(others, fmt.Sprintf("%s (%s)", m.Name(), driver))
		}
	}
	if len(others) == 0 {
		others = []string{"see " + f.path("iommu_group", "devices")}
	}
	return fmt.Errorf("%s shares IOMMU group %s with devices that the kernel drives: %s. Move the card to another slot, or bind those to vfio-pci too if the system can do without them",
		f.address, f.link("iommu_group"), strings.Join(others, ", "))
}

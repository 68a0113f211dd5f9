//go:build linux && (amd64 || arm64)

package vfio

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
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
	_, err := os.Stat(f.path())
	if errors.Is(err, fs.ErrNotExist) {
		return "", fmt.Errorf("there is no PCI device %s: find the card with lspci -D. "+
			"If its FPGA was loaded after boot, run as root: echo 1 > /sys/bus/pci/rescan", f.address)
	}
	if err != nil {
		return "", err
	}
	group := f.link("iommu_group")
	if group == "" {
		return "", fmt.Errorf("%s is behind no IOMMU: "+
			"enable VT-d, AMD-Vi or the SMMU in the firmware and, on Intel, boot with intel_iommu=on", f.address)
	}
	name, _ := os.ReadFile(f.path("iommu_group", "name"))
	if strings.TrimSpace(string(name)) == "vfio-noiommu" {
		return "", fmt.Errorf("%s is in VFIO's no-IOMMU mode, which would let it write anywhere in memory: "+
			"enable the IOMMU, and load vfio without enable_unsafe_noiommu_mode", f.address)
	}
	bridge := f.bridgeNode()
	if bridge != "" && !coherent(bridge) {
		return "", fmt.Errorf("%s is behind a PCIe controller whose DMA is not cache-coherent: the device tree does not mark %s dma-coherent. %s",
			f.address, filepath.Base(bridge), needsCoherence)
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
	err := fmt.Errorf("%s %s. Check that it is the card, and run as root:\n  %s", f.address, state, strings.Join(commands, "\n  "))

	override, _ := os.ReadFile(f.path("driver_override"))
	switch {
	case !f.has("sys/bus/pci/drivers/vfio-pci"):
		return fmt.Errorf("the vfio-pci module is not loaded, and %w", err)
	case driver == "" && strings.TrimSpace(string(override)) == "vfio-pci":
		// VFIO refuses a device whose IOMMU is not coherent, with EINVAL, and leaves no trace in sysfs.
		return fmt.Errorf("%w\nIf that has been done, vfio-pci refused the device: see dmesg. "+
			"On arm64, error -22 there most likely means that its DMA is not cache-coherent. %s", err, needsCoherence)
	}
	return err
}

const needsCoherence = "VFIO gives no way to keep the caches right by hand, so use a host with coherent PCIe, or the serial card"

// bridgeNode returns the folder of the function's host bridge in the device tree, or
// nothing if there is none, as on amd64 or under ACPI.
func (f function) bridgeNode() string {
	device, _ := filepath.EvalSymlinks(f.path())
	// The bridge holds the root bus, as in /sys/devices/platform/fe150000.pcie/pci0000:00/0000:00:00.0.
	rootBus := rootBusName.FindStringIndex(device)
	if rootBus == nil {
		return ""
	}
	node, _ := filepath.EvalSymlinks(filepath.Join(device[:rootBus[0]], "of_node"))
	return node
}

var rootBusName = regexp.MustCompile(`/pci[0-9a-f]{4,}:[0-9a-f]{2}/`)

// coherent goes by the nearest node that says. If none does, arm64 takes DMA not to be coherent.
func coherent(node string) bool {
	for ; node != filepath.Dir(node); node = filepath.Dir(node) {
		if exists(filepath.Join(node, "dma-coherent")) {
			return true
		}
		if exists(filepath.Join(node, "dma-noncoherent")) {
			break
		}
	}
	return false
}

// kernelLacks says which part of VFIO the kernel was built without, if sysfs shows that.
// The function is bound to vfio-pci, so VFIO itself is loaded.
func (f function) kernelLacks() string {
	hasGroups := f.has("sys/class/vfio")
	hasDevices := exists(f.path("vfio-dev")) || f.has("dev/vfio/devices")
	switch {
	case !hasGroups && hasDevices:
		return "This kernel has no VFIO groups, only iommufd's /dev/vfio/devices, which this driver does not use. " +
			"Boot one with CONFIG_VFIO_GROUP and CONFIG_VFIO_CONTAINER"
	case hasGroups && !f.has("sys/class/misc/vfio"):
		return "This kernel has VFIO groups but no container for them. " +
			"Boot one with CONFIG_VFIO_CONTAINER or CONFIG_IOMMUFD_VFIO_CONTAINER"
	}
	return ""
}

// has reports whether the system has a file.
func (f function) has(path string) bool { return exists(filepath.Join(f.root, path)) }

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

// notViable names the members of the group whose drivers may do DMA of their own.
func (f function) notViable() error {
	members, _ := os.ReadDir(f.path("iommu_group", "devices"))
	var others []string
	for _, m := range members {
		driver := function{f.root, m.Name()}.link("driver")
		switch driver {
		case "", "vfio-pci", "pci-stub", "pcieport":
		default:
			others = append(others, fmt.Sprintf("%s (%s)", m.Name(), driver))
		}
	}
	if len(others) == 0 {
		others = []string{"see " + f.path("iommu_group", "devices")}
	}
	return fmt.Errorf("%s shares IOMMU group %s with devices that the kernel drives: %s. "+
		"Move the card to another slot, or bind those to vfio-pci too if the system can do without them",
		f.address, f.link("iommu_group"), strings.Join(others, ", "))
}

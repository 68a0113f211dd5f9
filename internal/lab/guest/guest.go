// Package guest is what the host and the programs in the guest of make test-pcie
// agree on.
package guest

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// The guest's PCI functions.
const (
	Card = "0000:00:03.0" // the card's RTL
	Edu  = "0000:00:04.0" // QEMU's teaching device, for its interrupts
	// These two are one device, and so in one IOMMU group. The kernel drives the second.
	SharedEdu    = "0000:00:05.0"
	SharedSerial = "0000:00:05.1"
)

// VanishOffset is an octet of the card's configuration space. While it is not zero,
// BAR 0 acts as if the card had been pulled out.
const VanishOffset = 0x40

// Unmapped is a page of bus addresses at which one test aims the card on purpose.
// The host must catch that DMA as a stray, and no other.
const Unmapped = 0x7_0000_0000

// Plan is a kind of guest, as a word on its kernel's command line.
type Plan string

// The plans.
const (
	WithIOMMU    Plan = "perigee.guest=iommu"
	WithoutIOMMU Plan = "perigee.guest=no-iommu"
)

// Passed is the line with which a guest says that all went well.
const Passed = "guest: all passed"

// Running reports whether this is the guest of that plan. Anywhere else, the
// addresses above are someone's real devices.
func (p Plan) Running() bool {
	line, _ := os.ReadFile("/proc/cmdline")
	return slices.Contains(strings.Fields(string(line)), string(p))
}

// Path returns a function's file in sysfs.
func Path(address, name string) string {
	return filepath.Join("/sys/bus/pci/devices", address, name)
}

// Bind gives a function with no driver to vfio-pci, as docs/driver.md says to.
func Bind(address string) error {
	if err := os.WriteFile(Path(address, "driver_override"), []byte("vfio-pci\n"), 0); err != nil {
		return err
	}
	return os.WriteFile("/sys/bus/pci/drivers_probe", []byte(address+"\n"), 0)
}

// Unbind takes a function from its driver.
func Unbind(address string) error {
	return os.WriteFile(Path(address, "driver/unbind"), []byte(address+"\n"), 0)
}

//go:build linux && (amd64 || arm64)

package vfio

import (
	"cmp"
	"fmt"
	"os"
	"os/exec"
	"reflect"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

// The C++ compiler that simulation needs holds each number to the kernel's header.
func TestABIMatchesTheKernelsHeader(t *testing.T) {
	var source strings.Builder
	source.WriteString("#include <cstddef>\n#include <linux/vfio.h>\n#include <linux/pci_regs.h>\n")
	equal := func(c string, v uintptr) { fmt.Fprintf(&source, "static_assert(%s == %d, %q);\n", c, v, c) }
	for c, v := range map[string]uintptr{
		"VFIO_GET_API_VERSION": getAPIVersion, "VFIO_CHECK_EXTENSION": checkExtension, "VFIO_SET_IOMMU": setIOMMU,
		"VFIO_GROUP_GET_STATUS": groupGetStatus, "VFIO_GROUP_SET_CONTAINER": groupSetContainer,
		"VFIO_GROUP_GET_DEVICE_FD": groupGetDeviceFD, "VFIO_DEVICE_GET_REGION_INFO": deviceGetRegionInfo,
		"VFIO_DEVICE_GET_IRQ_INFO": deviceGetIRQInfo, "VFIO_DEVICE_SET_IRQS": deviceSetIRQs,
		"VFIO_IOMMU_GET_INFO": iommuGetInfo, "VFIO_IOMMU_MAP_DMA": iommuMapDMA, "VFIO_IOMMU_UNMAP_DMA": iommuUnmapDMA,
		"VFIO_API_VERSION": apiVersion, "VFIO_TYPE1v2_IOMMU": type1v2IOMMU, "VFIO_GROUP_FLAGS_VIABLE": groupViable,
		"VFIO_PCI_BAR0_REGION_INDEX": bar0Region, "VFIO_PCI_CONFIG_REGION_INDEX": configRegion,
		"VFIO_REGION_INFO_FLAG_MMAP": regionMmap, "VFIO_PCI_INTX_IRQ_INDEX": intxIndex, "VFIO_PCI_MSI_IRQ_INDEX": msiIndex,
		"VFIO_IRQ_INFO_EVENTFD": irqEventfd, "VFIO_IRQ_INFO_AUTOMASKED": irqAutomasked,
		"VFIO_IRQ_SET_DATA_NONE": setDataNone, "VFIO_IRQ_SET_DATA_EVENTFD": setDataEventfd,
		"VFIO_IRQ_SET_ACTION_UNMASK": setUnmask, "VFIO_IRQ_SET_ACTION_TRIGGER": setTrigger,
		"VFIO_IOMMU_INFO_PGSIZES": iommuHasPageSizes, "VFIO_IOMMU_INFO_CAPS": iommuHasCaps,
		"VFIO_IOMMU_TYPE1_INFO_CAP_IOVA_RANGE": capIOVARange,
		"VFIO_DMA_MAP_FLAG_READ":               mapRead, "VFIO_DMA_MAP_FLAG_WRITE": mapWrite,
		"PCI_COMMAND": commandOffset, "PCI_COMMAND_MEMORY": commandMemory, "PCI_COMMAND_MASTER": commandBusMaster,
		"sizeof(vfio_irq_set) + sizeof(__s32)": uintptr(sizeOf[irqSet]()),
	} {
		equal(c, v)
	}
	// After each name come the fields that match the Go type's, as far as those are used.
	for layout, v := range map[string]any{
		"vfio_group_status argsz flags":                             groupStatus{},
		"vfio_region_info argsz flags index cap_offset size offset": regionInfo{},
		"vfio_irq_info argsz flags index count":                     irqInfo{},
		"vfio_irq_set argsz flags index start count data":           irqSet{},
		"vfio_iommu_type1_info argsz flags iova_pgsizes cap_offset": iommuInfo{},
		"vfio_info_cap_header id version next":                      capHeader{},
		"vfio_iommu_type1_info_cap_iova_range header nr_iovas":      iovaRangeCap{},
		"vfio_iova_range start end":                                 iovaRange{},
		"vfio_iommu_type1_dma_map argsz flags vaddr iova size":      dmaMap{},
		"vfio_iommu_type1_dma_unmap argsz flags iova size":          dmaUnmap{},
	} {
		names, typ := strings.Fields(layout), reflect.TypeOf(v)
		if names[0] != "vfio_irq_set" {
			equal("sizeof("+names[0]+")", typ.Size())
		}
		for i, field := range names[1:] {
			equal("offsetof("+names[0]+", "+field+")", typ.Field(i).Offset)
		}
	}
	compiler := strings.Fields(cmp.Or(os.Getenv("CXX"), "c++"))
	c := exec.CommandContext(t.Context(), compiler[0], append(compiler[1:], "-fsyntax-only", "-x", "c++", "-")...)
	c.Stdin = strings.NewReader(source.String())
	output, err := c.CombinedOutput()
	require.NoError(t, err, "%s", output)
}

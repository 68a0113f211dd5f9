// Package vfio drives one PCI function from user space through Linux's VFIO: its
// first BAR, memory that it reaches through the IOMMU, and one interrupt. It is
// built for Linux on amd64 and arm64, and knows nothing of the card.
package vfio

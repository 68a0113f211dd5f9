//go:build !amd64 || purego

package checksum

const kernel = portable

func sumVectors([]byte, uint64) uint16 { panic("checksum: no vector kernel") }

//go:build !amd64 || purego

package sdnv

func encodeBulk([]byte, []uint64) (count, n int) { return 0, 0 }

func decodeBulk(_ []uint64, _ []byte, start int) (count, end int) { return 0, start }

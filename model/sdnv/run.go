package sdnv

// AppendRun appends the shortest encoding of each value to dst. On a long run it
// is faster than Append.
func AppendRun(dst []byte, values []uint64) []byte {
	for len(values) > 0 {
		count, n := encodeBulk(dst[len(dst):cap(dst)], values)
		dst, values = Append(dst[:len(dst)+n], values[count]), values[count+1:]
	}
	return dst
}

// DecodeRun decodes SDNVs from b until it ends or values is full. It returns how
// many it stored and the octets that they took. An error is Decode's for b[n:].
// On a long run it is faster than Decode.
func DecodeRun(values []uint64, b []byte) (count, n int, err error) {
	for count < len(values) && n < len(b) {
		v, length, err := Decode(b[n:])
		if err != nil {
			return count, n, err
		}
		values[count] = v
		stored, end := decodeBulk(values[count+1:], b, n+length)
		count, n = count+1+stored, end
	}
	return count, n, nil
}

package fields

import (
	"encoding/binary"

	"github.com/perigee-hdl/perigee/internal/base/textfile"
	"github.com/perigee-hdl/perigee/model/ltp"
)

// descriptor appends the words of one LTP segment. It applies none of LTP's rules, since
// a vector may be there to break one.
func (r *reader) descriptor(n Node) {
	control := r.number(r.typeOf(n), wordBits)
	content := contentOf(control)
	m := r.mapping(n, keysByContent[content])

	r.put(control, wordLen)
	r.words(m, keyEngine, keySession)
	countsAt := r.reserveWord()
	inHeader := r.extensions(m, keyHeaderExtensions, keyHeaderCount)
	switch content {
	case dataContent, checkpointContent:
		r.data(m, content)
	case reportContent:
		r.report(m)
	case reportAckContent:
		r.words(m, keyReport)
	case cancelContent:
		r.words(m, keyReason)
	}
	inTrailer := r.extensions(m, keyTrailerExtensions, keyTrailerCount)
	r.fillWord(countsAt, inHeader<<countBits|inTrailer)
}

// typeOf finds a segment's type, which says what its other fields may be.
func (r *reader) typeOf(segment Node) Node {
	for key, value := range r.entries(segment) {
		if isName(key, keyType) && value.Kind() != textfile.Null {
			return value
		}
	}
	r.fail(segment, "a value for %s is missing", keyType)
	return nil
}

func (r *reader) data(m mapping, c content) {
	r.words(m, keyClient, keyOffset)
	data, length := r.sized(m, keyData)
	r.put(length, wordLen)
	if c == checkpointContent {
		r.words(m, keyCheckpoint, keyReport)
	} else {
		r.word(m.optional(keyCheckpoint))
		r.word(m.optional(keyReport))
	}
	r.padded(data)
}

func (r *reader) report(m mapping) {
	r.words(m, keyReport, keyCheckpoint, keyUpper, keyLower)
	countAt := r.reserveWord()
	count := 0
	for claim := range r.items(r.required(m, keyClaims), "a list of claims") {
		r.claim(claim)
		count++
	}
	r.fillWord(countAt, r.givenOr(m.optional(keyClaimCount), wordBits, count))
}

func (r *reader) claim(n Node) {
	const (
		what       = "a claim as [offset, length]"
		claimWords = 2
	)
	words := 0
	for number := range r.items(n, what) {
		r.word(number)
		words++
	}
	if words != claimWords {
		r.fail(n, "expected %s, found a list of %d", what, words)
	}
}

// extensions appends those of a header or a trailer, and returns the count to give for them.
func (r *reader) extensions(m mapping, listKey, countKey string) uint64 {
	count := 0
	for n := range r.items(m.optional(listKey), "a list of extensions") {
		count++
		if count > ltp.MaxExtensions {
			r.fail(n, "more than the limit of %d extensions", ltp.MaxExtensions)
		}
		extension := r.mapping(n, extensionKeys)
		r.words(extension, keyTag)
		value, length := r.sized(extension, keyValue)
		r.put(length, wordLen)
		r.padded(value)
	}
	return r.givenOr(m.optional(countKey), countBits, count)
}

// sized returns the octets under a key, and the length to give for them. A wrong length must
// take more words than the octets fill. With any other, the block would read padding as data
// or data as padding, and answer a request that nobody meant.
func (r *reader) sized(m mapping, key string) (octets []byte, length uint64) {
	octets = r.hex(m.optional(key))
	given := m.optional(keyLength)
	length = r.givenOr(given, wordBits, len(octets))
	if length > 0 {
		r.required(m, key)
	}
	withPadding := uint64(len(octets) + paddingAfter(len(octets)))
	if length != uint64(len(octets)) && length <= withPadding {
		r.fail(given, "%d is not the length of %s, which has %d octets; leave it out", length, key, len(octets))
	}
	return octets, length
}

// givenOr returns a length or a count as it was given, right or wrong, or else the right one.
func (r *reader) givenOr(given Node, bits, derived int) uint64 {
	if given == nil {
		return uint64(derived)
	}
	return r.number(given, bits)
}

func (r *reader) words(m mapping, keys ...string) {
	for _, key := range keys {
		r.word(r.required(m, key))
	}
}

func (r *reader) padded(b []byte) {
	r.out = append(r.out, b...)
	r.put(0, paddingAfter(len(b)))
}

// reserveWord leaves room for a count of what follows it, and returns its place.
func (r *reader) reserveWord() int {
	at := len(r.out)
	r.put(0, wordLen)
	return at
}

func (r *reader) fillWord(at int, v uint64) { binary.BigEndian.PutUint64(r.out[at:], v) }

package fields

import (
	"math"

	"github.com/perigee-hdl/perigee/model/ltp"
)

// descriptorWriter takes descriptors apart. Unlike ltp.Segment's parser, it goes on past
// a broken rule, and gives up only on words that it cannot show.
type descriptorWriter struct {
	*writer
	left    []byte // whole words
	inexact bool
}

// descriptors reports whether the words are whole segments, with zeros for padding.
func (w *writer) descriptors(words []byte) bool {
	d := descriptorWriter{writer: w, left: words}
	d.open('[')
	for len(d.left) > 0 {
		d.segment()
	}
	d.close(']')
	return !d.inexact
}

func (d *descriptorWriter) segment() {
	d.open('{')
	control := d.takeWord()
	d.numberField(keyType, control)
	d.words(keyEngine, keySession)
	counts := d.takeWord()
	if counts > math.MaxUint8 {
		d.giveUp()
	}
	d.extensions(keyHeaderExtensions, counts>>countBits)
	content := contentOf(control)
	switch content {
	case dataContent, checkpointContent:
		d.data(content)
	case reportContent:
		d.report()
	case reportAckContent:
		d.words(keyReport)
	case cancelContent:
		d.words(keyReason)
	}
	d.extensions(keyTrailerExtensions, counts&ltp.MaxExtensions)
	if content == undefinedContent && len(d.left) > 0 {
		d.giveUp() // nothing says where such a segment ends
	}
	d.close('}')
}

func (d *descriptorWriter) data(c content) {
	d.words(keyClient, keyOffset)
	length := d.length()
	for _, key := range []string{keyCheckpoint, keyReport} {
		serial := d.takeWord()
		if d.shows(c == dataContent && serial == 0) {
			d.numberField(key, serial)
		}
	}
	d.padded(keyData, length)
}

func (d *descriptorWriter) report() {
	d.words(keyReport, keyCheckpoint, keyUpper, keyLower)
	count := d.takeWord()
	d.key(keyClaims)
	d.open('[')
	for ; count > 0 && !d.inexact; count-- {
		offset := d.takeWord()
		length := d.takeWord()
		d.open('[')
		d.number(offset)
		d.number(length)
		d.close(']')
	}
	d.close(']')
}

func (d *descriptorWriter) extensions(key string, count uint64) {
	if !d.shows(count == 0) {
		return
	}
	d.key(key)
	d.open('[')
	for ; count > 0 && !d.inexact; count-- {
		d.open('{')
		d.words(keyTag)
		d.padded(keyValue, d.length())
		d.close('}')
	}
	d.close(']')
}

// length takes the length of data or of an extension's value. Only a script is told it.
func (d *descriptorWriter) length() uint64 {
	length := d.takeWord()
	if d.style == ForScripts {
		d.numberField(keyLength, length)
	}
	return length
}

func (d *descriptorWriter) padded(key string, length uint64) {
	octets := d.take(length)
	padding := d.take(uint64(paddingAfter(len(octets))))
	if !allZero(padding) {
		d.giveUp()
	}
	if d.shows(length == 0) {
		d.key(key)
		d.hex(octets)
	}
}

// words shows the next word under each key.
func (d *descriptorWriter) words(keys ...string) {
	for _, key := range keys {
		d.numberField(key, d.takeWord())
	}
}

func (d *descriptorWriter) numberField(key string, v uint64) {
	d.key(key)
	d.number(v)
}

func (d *descriptorWriter) takeWord() uint64 { return bigEndian(d.take(wordLen)) }

func (d *descriptorWriter) take(octets uint64) []byte {
	if octets > uint64(len(d.left)) {
		d.giveUp()
		return nil
	}
	taken := d.left[:octets]
	d.left = d.left[octets:]
	return taken
}

func (d *descriptorWriter) giveUp() {
	d.inexact = true
	d.left = nil
}

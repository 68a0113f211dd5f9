package block

// Layout is the fields of a request or a response, in order. Only the last may vary in length.
type Layout []Field

// Field is a named run of octets.
type Field struct {
	Name   string // a word for programs, such as "ack"
	Title  string // words for people, such as "ACK number"
	Octets int    // zero if it takes all that are left
	Form   Form
	Bits   []string // with FormBits, their names from the top bit down
}

// Form says what a field's octets are.
type Form uint8

// The forms. A field of FormOctets may have a fixed length or not. Those before it have
// one, and those after it take all the octets that are left.
const (
	FormNumber Form = iota + 1 // big-endian
	FormBits
	FormAddress // of IPv4 or IPv6

	FormOctets // with no structure

	FormValues // of eight octets each
	FormSDNVs
	FormIPPacket
	FormTCPSegment
	FormSNACKs // TCP options
	FormLTPDatagram
	FormLTPDescriptors
	FormTCONSPDU
)

// wordLen is the length of a value, and of each word of an LTP descriptor.
const wordLen = 8

func number(name, title string, octets int) Field {
	return Field{Name: name, Title: title, Octets: octets, Form: FormNumber}
}

func octets(name, title string, n int) Field {
	return Field{Name: name, Title: title, Octets: n, Form: FormOctets}
}

func rest(name, title string, form Form) Field {
	return Field{Name: name, Title: title, Form: form}
}

// Len returns the length of the fields that have a fixed one.
func (l Layout) Len() (n int) {
	for i := range l {
		n += l[i].Octets
	}
	return n
}

// Fits reports whether the fields can take exactly that many octets.
func (l Layout) Fits(octets int) bool {
	left := octets - l.Len()
	if len(l) == 0 || left < 0 {
		return left == 0
	}
	last := &l[len(l)-1]
	switch {
	case last.Octets != 0:
		return left == 0
	case last.Form == FormValues, last.Form == FormLTPDescriptors:
		return left%wordLen == 0
	}
	return true
}

// Field returns the octets of data that the named field takes. It returns nil if the
// layout has no such field, or if data ends too soon.
func (l Layout) Field(data []byte, name string) []byte {
	for i := range l {
		f := &l[i]
		switch {
		case len(data) < f.Octets:
			return nil
		case f.Name != name:
			data = data[f.Octets:]
		case f.Octets == 0:
			return data
		default:
			return data[:f.Octets]
		}
	}
	return nil
}

// Number returns what Field does, as a big-endian number.
func (l Layout) Number(data []byte, name string) (v uint64) {
	for _, octet := range l.Field(data, name) {
		v = v<<8 | uint64(octet)
	}
	return v
}

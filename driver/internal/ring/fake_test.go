package ring

import (
	"context"
	"encoding/binary"
	"hash/crc32"
	"math/rand/v2"

	"github.com/perigee-hdl/perigee/internal/hw/card"
)

// fake is a card that echoes each request, with its operation as the status. It
// works in steps of random size, and only while the host waits.
type fake struct {
	random    *rand.Rand
	registers map[card.Register]uint32
	memory    []byte
	request   []byte // the words read of a record
	out       []byte // records not yet written
	recorder

	hasty bool   // it answers with no data, as soon as it has a record's first word
	heard []byte // the octets of the requests, if hasty

	vanished, frozen, deaf bool
	mute                   bool // its progress words are lost
	afterStep              func()

	reads, writes, closes int
	runningAtClose        bool
}

const version10 = 1 << 16

var le = binary.LittleEndian

func newFake(seed uint64) *fake {
	return &fake{
		random:    rand.New(rand.NewPCG(seed, 0)),
		registers: map[card.Register]uint32{card.RegIdentity: card.Identity, card.RegVersion: card.Version},
	}
}

func (f *fake) Read(r card.Register) (uint32, error) {
	f.reads++
	if f.vanished {
		return allOnes, nil
	}
	return f.registers[r], nil
}

func (f *fake) Write(r card.Register, value uint32) error {
	f.writes++
	switch {
	case r == card.RegReset && !f.frozen:
		f.reset()
	case f.deaf:
	case r == card.RegControl:
		if f.registers[card.RegVersion] == version10 {
			value &^= card.ControlCheck
		}
		f.registers[r] = value
		f.checked, f.token = value&card.ControlCheck != 0, f.registers[card.RegToken]
	default:
		f.registers[r] = value
	}
	return nil
}

func (f *fake) reset() {
	for r := range f.registers {
		if r >= card.RegReset {
			delete(f.registers, r)
		}
	}
	f.request, f.out, f.number = nil, nil, 0
}

func (f *fake) Map(size int) ([]byte, uint64, error) {
	f.memory = make([]byte, size)
	return f.memory, 0xabc_0000_1000, nil
}

func (f *fake) Close() error {
	f.closes++
	f.runningAtClose = f.registers[card.RegControl]&card.ControlRun != 0
	return nil
}

func (f *fake) Wait(_ context.Context, progressed func() bool) error {
	working := !f.vanished && !f.frozen && f.registers[card.RegControl]&card.ControlRun != 0
	for steps := 0; working && steps < 3 && !progressed(); steps++ {
		f.take()
		f.give()
	}
	if f.afterStep != nil {
		f.afterStep()
	}
	return nil
}

func (f *fake) size() uint32 { return uint32(len(f.memory)-pageSize) / 2 }

func (f *fake) take() {
	head, tail := f.registers[card.RegSubmissionHead], f.registers[card.RegSubmissionTail]
	for n := 1 + f.random.IntN(700); n > 0 && head != tail; n, head = n-1, head+8 {
		f.request = append(f.request, f.memory[head%f.size():][:8]...)
		if f.hasty && len(f.request) == 8 {
			f.out = f.append(f.out, f.request[3], nil)
		}
		if length := int(le.Uint16(f.request[6:])); len(f.request) >= 8+length {
			data := f.request[8:][:length]
			if f.hasty {
				f.heard = append(f.heard, data...)
			} else {
				f.out = f.append(f.out, f.request[3], data)
			}
			f.request = f.request[:0]
		}
	}
	f.registers[card.RegSubmissionHead] = head
}

func (f *fake) give() {
	head, tail := f.registers[card.RegCompletionHead], f.registers[card.RegCompletionTail]
	given := 0
	for n := 1 + f.random.IntN(700); n > 0 && given < len(f.out) && tail-head < f.size(); n, tail = n-1, tail+8 {
		given += copy(f.memory[f.size()+tail%f.size():], f.out[given:][:8])
	}
	if given > 0 {
		f.out = f.out[:copy(f.out, f.out[given:])]
		f.registers[card.RegCompletionTail] = tail
		f.announce(f.registers[card.RegToken], tail)
	}
}

func (f *fake) announce(token, tail uint32) {
	if f.mute {
		return
	}
	le.PutUint64(f.memory[2*f.size():], uint64(token)<<32|uint64(tail))
}

// recorder writes responses as records, as docs/card.md gives them.
type recorder struct {
	checked bool
	token   uint32
	number  uint32 // of the request, or if checked of the record
	tamper  func(header uint64) uint64
}

func (r *recorder) append(out []byte, status uint8, data []byte) []byte {
	start := len(out)
	for last := false; !last; {
		n := min(len(data), card.MaxFragment)
		last = n == len(data)
		header := uint64(r.number)<<32 | uint64(n)
		if r.checked {
			header += uint64(r.token) << 32
		}
		if last {
			header |= 1<<24 | uint64(status)<<16
		}
		if last || r.checked {
			r.number++
		}
		if r.tamper != nil {
			header = r.tamper(header)
		}
		out = append(le.AppendUint64(out, header), data[:n]...)
		for data = data[n:]; len(out)%8 != 0; {
			out = append(out, 0)
		}
	}
	if r.checked {
		records := out[start:]
		out = le.AppendUint32(out, crc32.Update(r.token, castagnoliTable, records))
		out = le.AppendUint32(out, crc32.Update(r.token, crc32.IEEETable, records))
	}
	return out
}

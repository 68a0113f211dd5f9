package snack_test

import (
	"encoding/binary"
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/model/internal/witness"
	"github.com/perigee-hdl/perigee/model/snack"
	"github.com/perigee-hdl/perigee/model/status"
)

// The queue is that of SCPS-TP 3.5.3.4, note 1.
func Example() {
	r := snack.NewReceiver(16)
	if s := r.Open(0, 1024); s.IsError() {
		fmt.Println(s)
	}
	for _, got := range []snack.Range{{Start: 3072, End: 7168}, {Start: 8192, End: 10240}, {Start: 12288, End: 13312}} {
		if s := r.Add(got); s.IsError() {
			fmt.Println(s)
		}
	}

	long := r.AppendLong(nil, 40)
	fmt.Printf("short % x\nlong  % x\n", r.AppendShort(nil, 40), long)
	fmt.Println(snack.AppendHoles(nil, long, r.Ack(), 1024))
	// Output:
	// short 15 06 00 00 00 03 15 06 00 07 00 01 15 06 00 0a 00 02
	// long  15 08 00 00 00 03 f6 40
	// [{0 3072} {7168 8192} {10240 12288}] <nil>
}

// checkHoles spells a valid option out with a digit for each unit, and compares
// its runs of zeros with what AppendHoles gives.
func checkHoles(t require.TestingT, option []byte, ack uint32, unit uint16) {
	vector := ""
	for _, octet := range option[6:] {
		vector += fmt.Sprintf("%08b", octet)
	}
	units := strings.Repeat("1", int(binary.BigEndian.Uint16(option[2:]))) +
		strings.Repeat("0", int(binary.BigEndian.Uint16(option[4:]))) + strings.TrimRight(vector, "0")
	var want []snack.Range
	at := uint64(0)
	for zeros := range strings.SplitSeq(units, "1") {
		start, end := at*uint64(unit), min((at+uint64(len(zeros)))*uint64(unit), snack.Window)
		if start < end {
			want = append(want, snack.Range{Start: ack + uint32(start), End: ack + uint32(end)})
		}
		at += uint64(len(zeros)) + 1
	}
	got, err := snack.AppendHoles(nil, option, ack, unit)
	require.NoError(t, err)
	require.Equal(t, want, got, "%x", option)
}

func FuzzAppendHoles(f *testing.F) {
	for _, option := range []string{"1508 0000 0003 f640", "1508 0002 0000 0000", "1507 0001 0002 21", "1507 3fff ffff 55", "1506 ffff ffff"} {
		f.Add(witness.Hex(option), uint32(0xfffffff0), uint16(0xffff))
	}
	f.Fuzz(func(t *testing.T, option []byte, ack uint32, unit uint16) {
		if len(option) >= 6 && option[0] == 21 && int(option[1]) == len(option) && unit != 0 {
			checkHoles(t, option, ack, unit)
			return
		}
		_, err := snack.AppendHoles(nil, option, ack, unit)
		require.Error(t, err)
	})
}

func TestAppendHolesRefuses(t *testing.T) {
	before := []snack.Range{{Start: 1, End: 2}}
	for _, option := range []string{"", "1505 0000 00", "0506 0000 0001", "1507 0000 0001", "1506 0000 0001 80"} {
		holes, err := snack.AppendHoles(before, witness.Hex(option), 0, 1)
		assert.ErrorIs(t, err, status.BadOptions, option)
		assert.Equal(t, before, holes, option)
	}
	_, err := snack.AppendHoles(nil, option(0, 1), 0, 0)
	assert.ErrorIs(t, err, status.BadRequest)
}

func TestFieldsOfSixteenBits(t *testing.T) {
	for name, c := range map[string]struct {
		r           *snack.Receiver
		short, long string
	}{
		"the largest size":   {receiver(t, 0, 1, 65535, 65536), "1506 0000 ffff", "1507 0000 ffff 80"},
		"a clamped size":     {receiver(t, 0, 1, 65537, 65538), "1506 0000 ffff", "1507 0000 ffff 20"},
		"past the vector":    {receiver(t, 0, 1, 70000, 70001), "1506 0000 ffff", "1506 0000 ffff"},
		"the largest offset": {receiver(t, 0, 1, 1, 65535, 65536, 65537), "1506 0000 0001 1506 ffff 0001", "1507 0000 0001 ff"},
		"past that offset":   {receiver(t, 0, 1, 1, 65536, 65537, 65538), "1506 0000 0001", "1507 0000 0001 ff"},
	} {
		assert.Equal(t, witness.Hex("ee"+c.short), c.r.AppendShort([]byte{0xee}, 40), name)
		assert.Equal(t, witness.Hex("ee"+c.long), c.r.AppendLong([]byte{0xee}, 7), name)
	}
}

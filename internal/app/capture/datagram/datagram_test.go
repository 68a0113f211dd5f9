package datagram

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"maps"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/perigee-hdl/perigee/internal/app/capture"
	"github.com/perigee-hdl/perigee/internal/app/capture/capturetest"
	"github.com/perigee-hdl/perigee/internal/app/capture/datagram/datagramtest"
	"github.com/perigee-hdl/perigee/model/checksum"
	"github.com/perigee-hdl/perigee/model/ltp"
)

// find returns the data of each datagram that is not Mismatched, by frame number.
func find(t require.TestingT, frames ...capturetest.Frame) (found map[int]string, warnings []string) {
	in, err := capture.NewReader("in", bytes.NewReader(capturetest.Pcap(t, frames...)), func(string) {})
	require.NoError(t, err)
	finder, found := NewFinder(nil), map[int]string{}
	for {
		frame, err := in.Next()
		if errors.Is(err, io.EOF) {
			return found, finder.Finish()
		}
		require.NoError(t, err)
		if !frame.IsFrame() {
			continue
		}
		d, ok := finder.Take(frame)
		if ok && !d.Mismatched {
			found[frame.Number] = string(d.Data())
		}
	}
}

// lettered returns a datagram for three fragments of 16 octets.
func lettered(letter byte, v6, noChecksum bool) datagramtest.UDP {
	return datagramtest.UDP{V6: v6, NoChecksum: noChecksum, Src: 7, Dst: 7, Data: bytes.Repeat([]byte{letter}, 37)}
}

// play turns a script into frames. "a0" is the first fragment of datagram a. All have
// one ID, but for z; l is longer than the others. A suffix spoils the frame.
func play(t *testing.T, script string, v6, noChecksum bool) (frames []capturetest.Frame, data map[byte]string) {
	data = map[byte]string{}
	var delay time.Duration
	for word := range strings.FieldsSeq(script) {
		if pause, err := time.ParseDuration(word); err == nil {
			delay += pause
			continue
		}
		u := lettered(word[0], v6, noChecksum)
		switch word[0] {
		case 'z':
			u.ID = 1
		case 'l':
			u.Data = append(u.Data, "longer than the others"[:16]...)
		}
		f := u.Fragments(t, 16)[word[1]-'0']
		f.Time = f.Time.Add(delay)
		switch word[2:] {
		case "-cut":
			f.Data = f.Data[:len(f.Data)-1]
		case "-flipped":
			f.Data[len(f.Data)-1] ^= 1
		case "-shifted": // back over half of the fragment before it, with other octets there
			f = u.Fragment(t, 8, append([]byte("conflict"), u.Octets(t)[16:32]...), false)
		}
		frames, data[word[0]] = append(frames, f), string(u.Data)
	}
	return frames, data
}

func TestFragmentScripts(t *testing.T) {
	const summed, bare, either = "with a checksum", "without one", "with a checksum, without one"
	type found = map[int]byte
	for _, c := range []struct {
		script, when string
		want         found
		lost         map[loss]int
	}{
		{"a0 a1 a2", either, found{3: 'a'}, nil},
		{"a2 a0 a1", either, found{3: 'a'}, nil},
		{"a0 z2 a1 z1 z0 a2", either, found{5: 'z', 6: 'a'}, nil},
		{"a0 a0 a1 a1 a2 a2", either, found{5: 'a'}, nil},
		{"a0 a1 a2 a0 a1 a2", either, found{3: 'a', 6: 'a'}, nil},
		{"a0 a1 a2 b2 b1 b0", either, found{3: 'a', 6: 'b'}, nil},
		{"a0 a1 a2 a2 b0 b1 b2", either, found{3: 'a', 7: 'b'}, nil},
		{"a0 a1 a2 a2 b0 b1", either, found{3: 'a'}, map[loss]int{fragmentMissing: 1}},
		{"a0 a2", either, nil, map[loss]int{fragmentMissing: 1}},
		{"a0 a1 b0 b1 b2", either, found{5: 'b'}, map[loss]int{fragmentMissing: 1}},
		{"a0 a1 b0 b2", either, nil, map[loss]int{fragmentMissing: 2}},
		{"a2 l2 l3 l0 l1", either, found{5: 'l'}, map[loss]int{fragmentMissing: 1}},
		{"l3 a2 a0 a1", either, found{4: 'a'}, map[loss]int{fragmentMissing: 1}},
		{"l2 a2 a0 a1", either, found{4: 'a'}, map[loss]int{fragmentMissing: 1}},
		{"a1 a2 l0 l1 l2 l3", either, found{6: 'l'}, map[loss]int{fragmentsDisagree: 1}},
		{"a2 b0 b1 b2", summed, found{4: 'b'}, map[loss]int{fragmentsDisagree: 1}},
		{"a1 b0 b1 b2", summed, found{4: 'b'}, map[loss]int{fragmentMissing: 1}},
		{"a1 b0 b1 b2", bare, nil, map[loss]int{fragmentMissing: 2}},
		{"a0 a1-flipped a2", summed, nil, map[loss]int{fragmentsDisagree: 1}},
		{"a0 a1-shifted a2", either, nil, map[loss]int{fragmentMissing: 2}},
		{"a0 a1-cut a2", either, nil, map[loss]int{fragmentCut: 1}},
		{"a0 a1 a2-cut", either, nil, map[loss]int{fragmentCut: 1}},
		{"a0 a1-cut a2 a1", either, found{4: 'a'}, nil},
		{"a1 b1-cut b0 b2", either, nil, map[loss]int{fragmentMissing: 1, fragmentCut: 1}},
		{"a0 60s a1 60s a2", either, found{3: 'a'}, nil},
		{"a1 a2 61s b0 b1 b2", either, found{5: 'b'}, map[loss]int{fragmentMissing: 1}},
		{"a1 a2 -61s b0", either, nil, map[loss]int{fragmentMissing: 2}},
	} {
		for when := range strings.SplitSeq(c.when, ", ") {
			for _, v6 := range []bool{false, true} {
				frames, data := play(t, c.script, v6, when == bare)
				want, losses := map[int]string{}, newTable()
				for number, letter := range c.want {
					want[number] = data[letter]
				}
				for why, n := range c.lost {
					losses.lost[why] = n
				}
				got, warnings := find(t, frames...)
				assert.Equal(t, want, got, "%s, %s, v6 %t", c.script, when, v6)
				assert.Equal(t, losses.finish(), warnings, "%s, %s, v6 %t", c.script, when, v6)
			}
		}
	}
}

// Fragments of any sizes overlap, repeat and interleave, and some are lost. A datagram
// must come on the first frame by which each of its octets has, and on no frame before.
func TestADatagramComesWhenItsLastOctetDoes(t *testing.T) {
	type piece struct{ datagram, start, end int }
	rapid.Check(t, func(t *rapid.T) {
		var sent []datagramtest.UDP
		var pieces []piece
		for i := range rapid.IntRange(1, 4).Draw(t, "datagrams") {
			u := datagramtest.UDP{
				V6: i%2 == 1, ID: uint16(i / 2), Src: ltp.Port, NoChecksum: rapid.Bool().Draw(t, "no checksum"),
				Data: append(rapid.SliceOfN(rapid.Byte(), 8, 80).Draw(t, "data"), byte(i)),
			}
			sent = append(sent, u)
			length := headerLen + len(u.Data)
			for range rapid.IntRange(1, 2).Draw(t, "copies") {
				size := unit * rapid.IntRange(1, (length-1)/unit).Draw(t, "size")
				for start := 0; start < length; start += size {
					pieces = append(pieces, piece{i, start, min(start+size, length)})
				}
			}
		}
		pieces = rapid.Permutation(pieces).Draw(t, "order")
		pieces = pieces[rapid.IntRange(0, min(3, len(pieces)-1)).Draw(t, "lost"):]

		var frames []capturetest.Frame
		want, seen := map[string]int{}, map[int]map[int]bool{0: {}, 1: {}, 2: {}, 3: {}}
		for i, p := range pieces {
			u := sent[p.datagram]
			octets := u.Octets(t)
			frames = append(frames, u.Fragment(t, p.start, octets[p.start:p.end], p.end == len(octets)))
			for at := p.start; at < p.end; at++ {
				seen[p.datagram][at] = true
			}
			if len(seen[p.datagram]) == len(octets) && want[string(u.Data)] == 0 {
				want[string(u.Data)] = i + 1
			}
		}
		found, warnings := find(t, frames...)
		got := map[string]int{}
		for _, number := range slices.Backward(slices.Sorted(maps.Keys(found))) {
			got[found[number]] = number
		}
		require.Equal(t, want, got)
		begun := slices.DeleteFunc(slices.Collect(maps.Values(seen)), func(octets map[int]bool) bool { return len(octets) == 0 })
		require.Equal(t, len(want) < len(begun), len(warnings) > 0, warnings)
	})
}

func TestDatagramsWithOneIDAreNeverMixed(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		v6 := rapid.Bool().Draw(t, "v6")
		var sent []string
		var all []capturetest.Frame
		for _, letter := range []byte("akz") {
			u := lettered(letter, v6, false)
			sent, all = append(sent, string(u.Data)), append(all, u.Fragments(t, 16)...)
		}
		found, _ := find(t, rapid.SliceOfN(rapid.SampledFrom(all), 1, 30).Draw(t, "frames")...)
		for _, data := range found {
			require.Contains(t, sent, data)
		}
	})
}

func TestAnIDMayComeRoundWithinTheTimeLimit(t *testing.T) {
	a, b := lettered('a', false, true).Fragments(t, 16), lettered('b', false, true).Fragments(t, 16)
	between := slices.Repeat([]capturetest.Frame{lettered('c', false, true).Frame(t)}, maxIdleFrames)
	found, warnings := find(t, slices.Concat(a[1:], between, b[:1])...)
	assert.Len(t, found, len(between))
	assert.Equal(t, []string{"2 fragmented UDP datagrams are incomplete: a fragment is missing"}, warnings)
}

func TestAFragmentThatCannotBePlacedIsLeftOut(t *testing.T) {
	u := lettered('a', false, true)
	badHeader := u.Fragments(t, 16)
	badHeader[1].Data[v4ChecksumAt] ^= 1
	tooLong := make([]byte, datagramtest.MaxDataV4+headerLen+1)
	binary.BigEndian.PutUint16(tooLong[lengthAt:], uint16(len(tooLong)))
	pastTheLimit := []capturetest.Frame{u.Fragment(t, 0, tooLong[:64000], false), u.Fragment(t, 64000, tooLong[64000:], true)}
	for _, frames := range [][]capturetest.Frame{badHeader, pastTheLimit} {
		found, warnings := find(t, frames...)
		assert.Empty(t, found)
		assert.Equal(t, []string{"1 fragmented UDP datagram is incomplete: " + lossWords[fragmentsDisagree]}, warnings)
	}
}

func TestIPv6OptionsMayComeBeforeAndAfterTheFragmentHeader(t *testing.T) {
	u := lettered('a', true, false)
	options := func(next byte) []byte { return []byte{next, 0, 1, 4, 0, 0, 0, 0} }
	payload := append(options(17), u.Octets(t)...)
	frames := []capturetest.Frame{u.Fragment(t, 0, payload[:24], false), u.Fragment(t, 24, payload[24:], true)}
	for i, f := range frames {
		f.Data[v6HeaderLen] = capture.DestinationOptions
		f.Data[v6NextAt] = capture.HopByHopOptions
		f.Data[v6LengthAt+1] += unit
		frames[i] = capturetest.Framed(f.Link, f.Data[:v6HeaderLen], options(capture.FragmentHeader), f.Data[v6HeaderLen:])
	}
	found, warnings := find(t, frames...)
	assert.Equal(t, map[int]string{2: string(u.Data)}, found)
	assert.Empty(t, warnings)
}

func TestAnAtomicFragmentLeavesOthersAlone(t *testing.T) {
	a, b := lettered('a', true, false), lettered('b', true, false)
	found, warnings := find(t, slices.Insert(a.Fragments(t, 16), 1, b.Fragments(t, 64)...)...)
	assert.Equal(t, map[int]string{2: string(b.Data), 4: string(a.Data)}, found)
	assert.Empty(t, warnings)
}

func TestMemoryIsBounded(t *testing.T) {
	heap := func() int {
		var m runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&m)
		return int(m.HeapAlloc)
	}
	for start, datagrams := range map[int]int{8: 100_000, 65000: 2000} {
		frame := lettered('a', true, false).Fragment(t, start, make([]byte, unit), false).Data
		before, finder := heap(), NewFinder(nil)
		for id := range datagrams {
			const idAt = v6HeaderLen + 4 // in the Fragment header
			binary.BigEndian.PutUint32(frame[idAt:], uint32(id))
			finder.Take(capture.RawFrame(frame))
		}
		held := len(finder.fragments.byKey)
		assert.Less(t, heap()-before, maxOctets+2<<20)
		assert.Equal(t, []string{
			fmt.Sprint(held, " fragmented UDP datagrams are incomplete: a fragment is missing"),
			fmt.Sprint(datagrams-held, " fragmented UDP datagrams are incomplete: a fragment had not come within the limit of 4096 datagrams and 16 MiB"),
		}, finder.Finish())
	}
}

// FuzzTake reads its input as packets that each follow their length.
func FuzzTake(f *testing.F) {
	for _, v6 := range []bool{false, true} {
		var seed []byte
		for _, frame := range lettered('a', v6, true).Fragments(f, 16) {
			if !v6 {
				clear(frame.Data[v4ChecksumAt:][:2]) // so that a changed header is still believed
			}
			seed = append(append(seed, byte(len(frame.Data))), frame.Data...)
		}
		f.Add(append(seed, seed...))
	}
	f.Fuzz(func(t *testing.T, input []byte) {
		finder := NewFinder(nil)
		for len(input) > 0 {
			length := int(input[0])
			captured := min(length, len(input)-1)
			frame := capture.RawFrame(input[1:][:captured])
			frame.Length, input = length, input[1+captured:]
			d, ok := finder.Take(frame)
			if ok && d.Reassembled && !d.Mismatched {
				require.True(t, checksum.HeaderValid(d.Packet))
				require.Len(t, d.Data(), int(d.field(lengthAt))-headerLen)
			}
		}
		finder.Finish()
		require.Zero(t, finder.fragments.octets)
	})
}

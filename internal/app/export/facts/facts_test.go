package facts_test

import (
	"bytes"
	"encoding/csv"
	"errors"
	"io"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/perigee-hdl/perigee/internal/app/export"
	"github.com/perigee-hdl/perigee/internal/app/export/facts"
	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/snack"
	"github.com/perigee-hdl/perigee/model/status"
	"github.com/perigee-hdl/perigee/vectors"
)

func suiteOf(b *block.Block, all ...vectors.Vector) vectors.Suite {
	return vectors.Suite{
		Header: vectors.Header{Block: b, Params: block.DefaultParams()},
		Vectors: func(yield func(vectors.Vector, error) bool) {
			for _, v := range all {
				if !yield(v, nil) {
					return
				}
			}
		},
	}
}

// answered returns a suite of the vectors, with the model's answers.
func answered(t require.TestingT, b *block.Block, all ...vectors.Vector) vectors.Suite {
	model, err := b.New(block.DefaultParams())
	require.NoError(t, err)
	for i := range all {
		if all[i].Reset {
			model.Reset()
		}
		all[i].Response, all[i].Status = model.Process(nil, all[i].Request)
	}
	return suiteOf(b, all...)
}

func linesOf(t *testing.T, s vectors.Suite) []string {
	var out bytes.Buffer
	_, err := facts.Write(&out, s)
	require.NoError(t, err)
	return strings.Split(out.String(), "\r\n")
}

// People script against these, so a change needs a new version.
func TestEveryBlockHasItsFrozenColumns(t *testing.T) {
	const (
		context = "source_port,destination_port,connection_id,last_seq,last_ack,last_window,packet,"
		segment = "segment,valid,cause,type,engine,session,header_extensions,client_service,offset,length,data," +
			"checkpoint_serial,report_serial,lower_bound,upper_bound,claims,reason_code,trailer_extensions"
	)
	frozen := map[string]string{
		"checksum":    "initial,data,checksum",
		"ip-checksum": "packet,valid,cause,result",
		"sdnv-encode": "value,sdnv",
		"sdnv-decode": "value,sdnv",
		"snack":       "ack,unit,received,form,space,options",
		"compress":    context + "s_bit,a_bit,pad_bit,carried_options,result",
		"decompress":  context + "valid,cause,tcp_options,result",
		"ltp-parse":   segment,
		"ltp-build":   segment,
		"ltp-report":  "received,engine,session,checkpoint_serial,report_serial,lower_bound,upper_bound,valid,cause,claims,segment",
		"tcons-frame": "unframed,pdu",
		"tcons-check": "pdu,valid,cause,dropped,forwarded",
		"scps-options": "segment,valid,cause,bets,sn1,sn2,com,nl_ts,connection_id,snacks,record_boundary,corruption," +
			"service_tag,session_id,option_data_length,vendors,other_capabilities",
		"crc16": "initial,data,crc",
	}
	page, err := os.ReadFile("../../../../docs/csv.md")
	require.NoError(t, err)
	for _, b := range block.All() {
		assert.Equal(t, "name,"+frozen[b.Name]+",version", linesOf(t, cases(t, b))[0], b.Name)
		for column := range strings.SplitSeq(frozen[b.Name], ",") {
			assert.True(t, bytes.Contains(page, []byte("`"+column+"`")), "docs/csv.md lacks %s", column)
		}
	}
}

func TestTheStandardsExamples(t *testing.T) {
	const queue = "0,1024,3072-7168 8192-10240 12288-13312,"
	for line, b := range map[string]*block.Block{
		"RFC 1071 example,0,0x0001f203f4f5f6f7,0x220d,1": block.Checksum,
		"empty,0,0x,0xffff,1":                            block.Checksum,
		"example 0xABC,2748,0x953c,1":                    block.SDNVEncode,
		"the examples in one run,2748,0x953c,1":          block.SDNVEncode,
		`"example, short form",` + queue + "short,40,0x1506000000031506000700011506000a0002,1": block.SNACK,
		`"example, long form",` + queue + "long,40,0x150800000003f640,1":                       block.SNACK,
	} {
		assert.Contains(t, linesOf(t, cases(t, b)), line)
	}
}

func TestStateIsFollowedThroughSlotsRefusalsAndResets(t *testing.T) {
	const nearWrap = 1<<32 - 20
	got := func(slot uint16, start, end uint32) vectors.Vector {
		return vectors.Vector{Request: block.SNACKSegment(slot, snack.Range{Start: start, End: end})}
	}
	report := vectors.Vector{Name: "report", Request: block.SNACKReport(1, false, 255)}
	s := answered(t, block.SNACK,
		vectors.Vector{Request: block.SNACKOpen(1, nearWrap, 10)},
		vectors.Vector{Request: block.SNACKOpen(2, 0, 10)},
		got(1, 0, 10), got(2, 50, 60), got(1, nearWrap+10, 0),
		got(1, 1<<30, 1<<30+1),                             // refused
		vectors.Vector{Request: block.SNACKOpen(1, 77, 0)}, // refused
		report,
		vectors.Vector{Reset: true, Request: report.Request},
	)
	var out bytes.Buffer
	summary, err := facts.Write(&out, s)
	require.NoError(t, err)
	_, rows, _ := strings.Cut(out.String(), "\r\n")
	assert.Equal(t, "report,4294967276,10,4294967286-10,short,40,0x150600000001,1\r\n", rows)
	assert.Equal(t, `1 row from 9 vectors
  left out 5 vectors: open, close or segment, whose effect is in later rows
  left out 1 vector: Perigee's own status out-of-window (the range ends beyond what the block can record)
  left out 1 vector: Perigee's own status bad-request (the request has the wrong length or a field out of range)
  left out 1 vector: Perigee's own status no-context (the slot is not open)`, said(summary))
}

func TestTheSummaryCountsASegmentThatIsLeftOut(t *testing.T) {
	const cancelled, reserved = "\x0c\x01\x02\x00\x05", "\x0c\x01\x02\x00\x06"
	s := answered(t, block.LTPParse, vectors.Vector{Request: block.Request{Data: []byte(reserved + cancelled)}})
	summary, err := facts.Write(io.Discard, s)
	require.NoError(t, err)
	assert.Contains(t, said(summary), "1 row from 1 vector\n  left out 1 segment of other vectors: a reserved reason code")
}

func TestOnlyTCONSHasANote(t *testing.T) {
	for _, b := range block.All() {
		summary, err := facts.Write(io.Discard, cases(t, b))
		require.NoError(t, err)
		assert.Equal(t, strings.HasPrefix(b.Name, "tcons"), strings.Contains(said(summary), "Perigee's profile"), b.Name)
	}
}

func TestAnAnswerThatIsNotTheModelsIsRefused(t *testing.T) {
	for _, v := range []vectors.Vector{
		{Name: "wrong", Response: []byte{0, 0}},
		{Name: "wrong", Status: status.BadRequest},
	} {
		_, err := facts.Write(io.Discard, suiteOf(block.Checksum, v))
		assert.ErrorContains(t, err, `vector 1, "wrong"`)
		assert.ErrorContains(t, err, "perigee vectors answer")
	}
}

func TestASuiteWithNoRowWritesNothing(t *testing.T) {
	for why, s := range map[string]vectors.Suite{
		"the suite has no vectors": suiteOf(block.SNACK),
		"no-context":               answered(t, block.SNACK, vectors.Vector{Request: block.SNACKReport(0, false, 40)}),
	} {
		var out bytes.Buffer
		_, err := facts.Write(&out, s)
		assert.ErrorIs(t, err, export.ErrEmpty)
		assert.ErrorContains(t, err, why)
		assert.Zero(t, out.Len())
	}
}

func TestASuitesOwnFaultsAreReturned(t *testing.T) {
	unreadable := errors.New("unreadable")
	s := suiteOf(block.Checksum)
	s.Vectors = func(yield func(vectors.Vector, error) bool) { yield(vectors.Vector{}, unreadable) }
	_, err := facts.Write(io.Discard, s)
	assert.ErrorIs(t, err, unreadable)

	s.Params.Ranges = 0
	_, err = facts.Write(io.Discard, s)
	assert.ErrorContains(t, err, "ranges is 0")

	_, err = facts.Write(io.Discard, vectors.Suite{})
	assert.ErrorContains(t, err, "no block")
}

func TestRowsAreStreamedUntilAWriteFails(t *testing.T) {
	r, w := io.Pipe()
	require.NoError(t, r.Close())
	summary, err := facts.Write(w, vectors.Generate(block.Checksum, block.DefaultParams(), 1, vectors.DefaultCount))
	assert.ErrorIs(t, err, io.ErrClosedPipe)
	assert.Less(t, summary.Vectors, vectors.DefaultCount/10)
}

// spoil changes a few things in a written case, so that it stays near the paths that matter.
func spoil(t *rapid.T, v vectors.Vector) vectors.Vector {
	v.Request.Data = slices.Clone(v.Request.Data)
	r := &v.Request
	switch rapid.IntRange(0, 15).Draw(t, "change") {
	case 0:
		v.Name = rapid.String().Draw(t, "name")
		v.Reset = rapid.Bool().Draw(t, "reset")
	case 1:
		r.Op = rapid.Uint8Max(4).Draw(t, "op")
	case 2:
		r.Flags = rapid.Uint8Max(15).Draw(t, "flags")
	case 3:
		r.Arg = rapid.Uint16().Draw(t, "argument")
	case 4:
		r.Data = r.Data[:rapid.IntRange(0, len(r.Data)).Draw(t, "length")]
	case 5, 6, 7, 8:
		if len(r.Data) > 0 {
			r.Data[rapid.IntRange(0, len(r.Data)-1).Draw(t, "at")] = rapid.Byte().Draw(t, "octet")
		}
	}
	return v
}

func TestAnySuiteGivesCSVOrIsEmpty(t *testing.T) {
	for _, b := range block.All() {
		var written []vectors.Vector
		for v, err := range cases(t, b).Vectors {
			require.NoError(t, err)
			written = append(written, v)
		}
		t.Run(b.Name, rapid.MakeCheck(func(t *rapid.T) {
			var all []vectors.Vector
			for _, v := range written {
				all = append(all, spoil(t, v))
			}
			var out bytes.Buffer
			summary, err := facts.Write(&out, answered(t, b, all...))
			if errors.Is(err, export.ErrEmpty) {
				return
			}
			require.NoError(t, err)
			records, err := csv.NewReader(&out).ReadAll()
			require.NoError(t, err)
			require.Len(t, records, 1+summary.Rows)
		}))
	}
}

func said(s facts.Summary) string {
	return strings.Join(append([]string{s.Amount()}, s.Notes()...), "\n")
}

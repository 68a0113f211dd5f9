package facts_test

import (
	"bytes"
	"encoding/csv"
	"encoding/hex"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/internal/app/export/facts"
	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/vectors"
)

// row is what a reader of the file has: cells by the name of their column.
type row struct {
	*testing.T
	cells map[string]string
}

// checks are written from the standards and docs/csv.md. Each sees one row and keeps no state.
var checks = map[string]func(row){
	"checksum":     checkChecksum,
	"ip-checksum":  checkIPChecksum,
	"sdnv-encode":  checkSDNVEncode,
	"sdnv-decode":  checkSDNVDecode,
	"snack":        checkSNACK,
	"compress":     checkCompress,
	"decompress":   checkDecompress,
	"ltp-parse":    checkLTPParse,
	"ltp-build":    checkLTPBuild,
	"ltp-report":   checkLTPReport,
	"tcons-frame":  checkTCONSFrame,
	"tcons-check":  checkTCONSCheck,
	"scps-options": checkOptions,
	"crc16":        checkCRC16,
}

func TestEveryRowHoldsAlone(t *testing.T) {
	const (
		smallCount     = 4000
		leastWritten   = 8
		vectorsForARow = 20 // at most
	)
	for _, b := range block.All() {
		t.Run(b.Name, func(t *testing.T) {
			check := checks[b.Name]
			require.NotNil(t, check)
			written := rowsOf(t, cases(t, b))
			assert.GreaterOrEqual(t, len(written), leastWritten)
			generated := rowsOf(t, vectors.Generate(b, block.DefaultParams(), 1, vectors.DefaultCount))
			assert.GreaterOrEqual(t, len(generated), vectors.DefaultCount/vectorsForARow)
			cramped := rowsOf(t, vectors.Generate(b, block.Params{Contexts: 2, Ranges: 2}, 2, smallCount))

			all := append(append(written, generated...), cramped...)
			rand.New(rand.NewPCG(1, 2)).Shuffle(len(all), func(i, j int) { all[i], all[j] = all[j], all[i] })
			for _, r := range all {
				r.is("version", "1")
				check(r)
			}
		})
	}
}

func cases(t *testing.T, b *block.Block) vectors.Suite {
	s, err := vectors.Cases(b)
	require.NoError(t, err)
	return s
}

func rowsOf(t *testing.T, s vectors.Suite) (rows []row) {
	var out bytes.Buffer
	summary, err := facts.Write(&out, s)
	require.NoError(t, err)
	records, err := csv.NewReader(&out).ReadAll()
	require.NoError(t, err)
	for _, record := range records[1:] {
		r := row{t, map[string]string{}}
		for i, column := range records[0] {
			r.cells[column] = record[i]
		}
		rows = append(rows, r)
	}
	require.Equal(t, len(rows), summary.Rows)
	return rows
}

func (r row) must(holds bool, what string) {
	if !holds {
		r.Fatalf("%s, in %.300q", what, r.cells)
	}
}

func (r row) text(column string) string {
	cell, ok := r.cells[column]
	r.must(ok, "no column "+column)
	return cell
}

func (r row) is(column, want string) {
	if r.text(column) != want {
		r.must(false, column+" should be "+want)
	}
}

func (r row) isOctets(column string, want []byte) { r.is(column, hexOf(want)) }

func (r row) number(column string) uint64 { return r.parseNumber(r.text(column)) }

func (r row) octets(column string) []byte { return r.parseOctets(r.text(column)) }

func (r row) bit(column string) bool {
	r.must(r.number(column) <= 1, column+" is not a bit")
	return r.number(column) == 1
}

// pairs reads a list such as "1-2 5-9".
func (r row) pairs(column, between string) (all [][2]uint64) {
	for word := range strings.FieldsSeq(r.text(column)) {
		first, second, _ := strings.Cut(word, between)
		all = append(all, [2]uint64{r.parseNumber(first), r.parseNumber(second)})
	}
	return all
}

// hasCause checks the columns valid and cause. An empty cause means a valid input.
func (r row) hasCause(cause string) {
	r.is("cause", cause)
	r.is("valid", bitOf(cause == ""))
}

func (r row) parseNumber(s string) uint64 {
	n, err := strconv.ParseUint(s, 10, 64)
	r.must(err == nil, "a number is not decimal")
	return n
}

func (r row) parseOctets(s string) []byte {
	digits, marked := strings.CutPrefix(s, "0x")
	b, err := hex.DecodeString(digits)
	r.must(marked && err == nil, "octets are not hex after 0x")
	return b
}

func hexOf(b []byte) string { return "0x" + hex.EncodeToString(b) }

func bitOf(set bool) string {
	if set {
		return "1"
	}
	return "0"
}

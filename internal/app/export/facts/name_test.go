package facts_test

import (
	"bytes"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/internal/app/export/facts"
	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/vectors"
)

func named(name string) vectors.Suite {
	return suiteOf(block.Checksum, vectors.Vector{Name: name, Response: []byte{0xff, 0xff}})
}

func TestANameThatWouldNotStayTextIsMarked(t *testing.T) {
	for _, name := range []string{
		"=1+1", "+a", "-a", "@SUM(A1)", "\tx", "\rx", " \tx", "  =a", "\n=a", "\u00a0=a", "\ufeff=a", "\x00=a", "＝a", "#N/A",
		"1e10", "1E-3", "3.60", "007", " 12 ", "1,000", "(5)", "$5", "5 EUR", "50%", "1 1/2", "１２",
		"1-2", "2026-01-02T03:04:05Z", "May 1", "1-Sept", "dec-12", "Mon 1 Jan 2024", "May 1st", "12:30", "3 PM",
		"TRUE", " false ", "'marked",
	} {
		assert.Equal(t, "'"+name, rowsOf(t, named(name))[0].text("name"))
	}
}

func TestAnOrdinaryNameIsUnchanged(t *testing.T) {
	for _, name := range []string{
		"RFC 1071 example", "vector 12", "fold-31", "16 ranges", "3.5.3.4 example", "0xABC", "64-bit", "a = b", "decode-7",
		"May", "true zero", "example, open", `a "quoted" word`, "two\nlines", " indented", "Größe 衛星 1",
	} {
		assert.Equal(t, name, rowsOf(t, named(name))[0].text("name"))
	}
}

func TestLineEndsInANameSurvive(t *testing.T) {
	var out bytes.Buffer
	_, err := facts.Write(&out, named("a\rb\nc\r\nd"))
	require.NoError(t, err)
	_, rows, _ := strings.Cut(out.String(), "\r\n")
	assert.Equal(t, "\"a\rb\nc\r\nd\",0,0x,0xffff,1\r\n", rows)
}

func TestANameWithAnotherSeparatorIsQuoted(t *testing.T) {
	for _, name := range []string{"x;=1+1", "x\t=1+1", "x,y;=1+1"} {
		assert.Equal(t, `"`+name+`",0,0x,0xffff,1`, linesOf(t, named(name))[1])
	}
}

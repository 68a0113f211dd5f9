package verify

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/internal/app/verify/usercore"
	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/vectors"
)

// A styled is a core in testdata/styles.sv, or one of Perigee's, with a map.
type styled struct {
	block   *block.Block
	top     string
	params  string
	coreMap string
}

func (s styled) run(t *testing.T, o Options) *Report {
	t.Helper()
	path := filepath.Join(t.TempDir(), "core.yaml")
	require.NoError(t, os.WriteFile(path, []byte("format: perigee-core\nversion: 1\n"+s.coreMap), 0o666))
	source := "testdata/styles.sv"
	if strings.HasPrefix(s.top, "pg_") {
		source = "../../../hdl/lists/" + s.block.Name + ".f"
	}
	tools, err := findTools()
	require.NoError(t, err)
	project := usercore.Open(usercore.Options{Files: []string{source}, Top: s.top, Params: strings.Fields(s.params), Map: path})
	o.Core, err = project.Load(t.Context(), tools, s.block)
	require.NoError(t, err)
	o.Blocks, o.Seed = []string{s.block.Name}, 1
	r := run(t, o, Design(tools, o.Core.Design))
	require.NoError(t, r.Err())
	return r
}

func streamSum(params, request, ties string) styled {
	return styled{block.Checksum, "stream_sum", params, fmt.Sprintf(`
request: {valid: valid, ready: ready, data: data, %s}
result: {valid: ~done_n, ready: taken, value: "meta[12:27]", form: sum}
tie: {%s}
`, request, ties)}
}

func keptSum(params string) styled {
	return streamSum(params, "last: last, keep: keep, argument: init", "first: 0, empty: 0, length: 0")
}

func headerCheck(style string) styled {
	return styled{block.IPChecksum, "header_check", `STYLE="` + style + `"`, `
request: {valid: valid, ready: ready, fields: {header: 0-19}}
result: {valid: done, is: ip-header, status: {bad: bad-ip-checksum}}
limits: {ip-options: false}
`}
}

// The contract's own ports, described as a team would describe theirs.
const (
	contractRequest = `request: {valid: s_axis_tvalid, ready: s_axis_tready, last: s_axis_tlast, data: s_axis_tdata, keep: s_axis_tkeep,
  operation: "s_axis_tuser[31:24]", flags: "s_axis_tuser[23:16]", argument: "s_axis_tuser[15:0]"}
`
	contractResult = "result: {valid: m_axis_tvalid, ready: m_axis_tready, last: m_axis_tlast, data: m_axis_tdata, keep: m_axis_tkeep%s}\n"
)

func TestRightCoreOfEachStylePassesEveryBinThatItCanReach(t *testing.T) {
	headerAlone := headerCheck("pulse")
	headerAlone.coreMap = strings.Replace(headerAlone.coreMap, "ip-options: false", "max-packet: 20", 1)
	for name, s := range map[string]styled{
		"keep": keptSum(""),
		"empty, big-endian, three lanes, prefix": streamSum(`LANES=3 END="empty" BIG=1 SKIP=5`,
			"first: first, last: last, empty: empty, order: big, prefix: 5", "keep: 0, length: 0, init: 0"),
		"length, wider than the contract": streamSum(`LANES=72 END="length"`, "length: length", "first: 0, last: 0, keep: 0, empty: 0, init: 0"),
		"run of whole beats, prefix":      streamSum(`END="run" SKIP=2`, "prefix: 2", "first: 0, last: 0, keep: 0, empty: 0, length: 0, init: 0"),
		"no clock": {block.Checksum, "wide_sum", "", `
ports: {clk: none, rst: none}
request: {fields: {a: 4-5, "b[31:0]": 0-3}}
result: {latency: 0, value: checksum}
tie: {"b[47:32]": 0}`},
		"header with its first beat, serial answer": {block.Checksum, "serial_sum", "", `
request: {header: {valid: header_valid, ready: header_ready}, fields: {word: 0-1}, from: 2, valid: valid, ready: ready, last: last, data: data}
result: {valid: out_valid, data: out, at: 1}
limits: {max-packet: 100}`},
		"status as a pulse":       headerCheck("pulse"),
		"status of a bare header": headerAlone,
		"only the result mapped": {block.Checksum, "pg_checksum", "",
			`result: {valid: m_axis_tvalid, ready: m_axis_tready, value: "m_axis_tdata[15:0]", order: little}`},
		"only the request mapped": {block.SDNVDecode, "pg_sdnv_decode", "", contractRequest},
		"a value that is no checksum": {block.SDNVDecode, "pg_sdnv_decode", "",
			contractRequest + "result: {valid: m_axis_tvalid, ready: m_axis_tready, value: m_axis_tdata, order: little}"},
		"a whole packet, one checksum": {block.IPChecksum, "pg_ip_checksum", "", contractRequest + fmt.Sprintf(contractResult, ", is: transport")},
		"one checksum, over an old one": {block.IPChecksum, "pg_ip_checksum", "",
			contractRequest + fmt.Sprintf(contractResult, ", is: ip-header") + "limits: {zeroed-checksum: false}"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			r := s.run(t, Options{Count: vectors.DefaultCount})
			assert.NoError(t, r.Failed(), asText(t, r))
			assert.True(t, r.Blocks[0].Judged)
			assert.GreaterOrEqual(t, r.Blocks[0].Vectors, vectors.DefaultCount)
		})
	}
}

func TestCoreWithContextsPassesInsideItsLimits(t *testing.T) {
	s := styled{block.SNACK, "pg_snack", "", contractRequest + fmt.Sprintf(contractResult, "") + "compare: meaning\nlimits: {contexts: 4}"}
	r := s.run(t, Options{Count: 5000})
	assert.NoError(t, r.Failed(), asText(t, r))
	assert.Greater(t, r.Blocks[0].Vectors, 5000)
	assert.Contains(t, r.Run.Target, "the status ok; compared by meaning")
}

func TestTimingOfAStatusIsFound(t *testing.T) {
	for style, timing := range map[string]string{"level": "with-valid", "live": "with-valid", "early": "before-valid", "long": "alone-level"} {
		t.Run(style, func(t *testing.T) {
			t.Parallel()
			r := headerCheck(style).run(t, Options{Count: 5000})
			assert.NoError(t, r.Failed(), asText(t, r))
			assert.Contains(t, r.Run.Target, "status-timing "+timing)
			assert.Contains(t, strings.Join(r.Notes, "\n"), `"status-timing: `+timing+`"`)
		})
	}
}

func TestCoreWithPulsesGetsRequestsBackToBack(t *testing.T) {
	r := headerCheck("hasty").run(t, Options{Count: 3000})
	assert.Contains(t, r.Run.Target, "status-timing alone")
	assert.Contains(t, asText(t, r), "only when requests come back to back")
}

func TestStatusMayNotChangeWhileItsResultWaits(t *testing.T) {
	s := headerCheck("")
	s.top, s.params = "waiting_check", ""
	s.coreMap = strings.Replace(s.coreMap, "valid: done", "valid: done, ready: taken", 1)
	r := s.run(t, Options{Count: 3000})
	assert.NoError(t, r.Failed(), asText(t, r))
	s.params = "GATED=1"
	assert.Contains(t, asText(t, s.run(t, Options{Count: 3000})), "unstable at clock")
}

func TestCounterOfTwelveBitsWraps(t *testing.T) {
	b := keptSum(`FAULT="wraps"`).run(t, Options{Count: 5000}).Blocks[0]
	require.Len(t, b.Details, 1)
	assert.Equal(t, []any{"the vectors with no reset", lostResponse}, []any{b.Details[0].Suite, b.Details[0].Kind})
}

// A core that loses the valid of some results looks just like this one.
func TestStatusWithAndWithoutValidPassesOnlyIfTheMapSaysSo(t *testing.T) {
	s := headerCheck("mixed")
	assert.Error(t, s.run(t, Options{Count: 3000}).Failed())
	s.coreMap = strings.Replace(s.coreMap, "is: ip-header", "is: ip-header, status-timing: either", 1)
	r := s.run(t, Options{Count: 3000})
	assert.NoError(t, r.Failed(), asText(t, r))
}

func TestValidMayWaitForReadyOnlyIfTheMapSaysSo(t *testing.T) {
	s := keptSum(`FAULT="waits"`)
	b := s.run(t, Options{Count: 3000}).Blocks[0]
	require.NotEmpty(t, b.Causes)
	assert.Equal(t, []any{"waits-for-ready", []string{"result.ready-first"}}, []any{b.Causes[0].Kind, b.Causes[0].Keys})
	s.coreMap = strings.Replace(s.coreMap, "ready: taken", "ready: taken, ready-first: true", 1)
	r := s.run(t, Options{Count: 3000})
	assert.NoError(t, r.Failed(), asText(t, r))
}

func TestResultTooManyAtTheStartIsToldOfTheKeys(t *testing.T) {
	for fault, says := range map[string]string{
		"level": "repeated-response: it shows at once, as when result.valid stays high\n    if it is a level, give result.latency",
		"wakes": "unsolicited: it shows with the first request after a reset\n    check result.valid",
	} {
		t.Run(fault, func(t *testing.T) {
			t.Parallel()
			s := keptSum(`FAULT="` + fault + `"`)
			s.coreMap = strings.NewReplacer("ready: taken, ", "", "tie: {", "tie: {taken: 1, ").Replace(s.coreMap)
			assert.Contains(t, asText(t, s.run(t, Options{Count: 1000})), says)
		})
	}
}

func TestStimulusThatAFailureNeedsIsNamedWithTheKeyThatMendsIt(t *testing.T) {
	for _, c := range []struct{ fault, kind, cause, key, from, to string }{
		{"idle", mismatch, "only with idle beats", "request.idle", "keep: keep", "keep: keep, idle: false"},
		{"hasty", mismatch, "only when requests come back to back", "request.gap", "keep: keep", "keep: keep, gap: 1"},
		{"power-on", mismatch, "only from a random power-on state", "power-on", "tie:", "power-on: zero\ntie:"},
		{"impatient", "valid-dropped", "only under back-pressure", "result.ready", "ready: taken, value: \"meta[12:27]\", form: sum}\ntie: {", "value: \"meta[12:27]\", form: sum}\ntie: {taken: 1, "},
	} {
		t.Run(c.fault, func(t *testing.T) {
			t.Parallel()
			s := keptSum(`FAULT="` + c.fault + `"`)
			b := s.run(t, Options{Count: 3000}).Blocks[0]
			require.NotEmpty(t, b.Causes)
			assert.Equal(t, []any{c.kind, c.cause, []string{c.key}}, []any{b.Causes[0].Kind, b.Causes[0].Text, b.Causes[0].Keys})
			for _, other := range b.Causes[1:] {
				assert.NotRegexp(t, "reset|back-pressure|idle|power-on|some are", other.Text)
			}

			s.coreMap = strings.Replace(s.coreMap, c.from, c.to, 1)
			r := s.run(t, Options{Count: 3000})
			assert.NoError(t, r.Failed(), asText(t, r))
		})
	}
}

func TestCoreThatNeedsTimeAfterAResetIsToldOfTheKey(t *testing.T) {
	s := styled{block.Checksum, "late_sum", "", `
request: {valid: valid, last: last, data: data}
result: {valid: ~done_n, value: "meta[12:27]", form: sum}
limits: {min-packet: 60}
reset-recovery: 1
`}
	assert.Regexp(t, "only after a reset, when a request follows it closely\n.*reset-recovery", asText(t, s.run(t, Options{Count: 3000})))
	s.coreMap = strings.Replace(s.coreMap, "reset-recovery: 1", "reset-recovery: 2", 1)
	r := s.run(t, Options{Count: 3000})
	assert.NoError(t, r.Failed(), asText(t, r))
}

// No run can be without the first reset, so only the places of the failures show this cause.
func TestFaultAfterEveryResetIsNamed(t *testing.T) {
	r := keptSum(`FAULT="cold"`).run(t, Options{Count: 3000})
	assert.Contains(t, asText(t, r), "mismatch: only after a reset, as when a register keeps its value through one")
}

func TestRepeatedResponseIsSaidOnceAndShrinksToItsRequest(t *testing.T) {
	r := keptSum(`FAULT="repeat"`).run(t, Options{Count: 3000, Failures: t.TempDir()})
	b := r.Blocks[0]
	require.Len(t, b.Details, 1, asText(t, r))
	assert.Equal(t, "repeated-response", b.Details[0].Kind)
	assert.Less(t, b.Failures, 20, "one for each suite, at the most")
	shrunk, err := vectors.Open(b.Details[0].Shrunk.Path)
	require.NoError(t, err)
	var lengths []int
	for v, err := range shrunk.Vectors {
		require.NoError(t, err)
		lengths = append(lengths, len(v.Request.Data))
	}
	assert.Equal(t, []int{13}, lengths)
}

func TestCoreThatIsHeldInResetIsToldOfTheKey(t *testing.T) {
	s := keptSum("")
	s.coreMap += "reset: active-low"
	r := s.run(t, Options{Count: 10})
	assert.Contains(t, asText(t, r), "hang: no response ever came\n    the core may be held in reset")
}

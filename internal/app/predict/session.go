package predict

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"strings"

	"github.com/perigee-hdl/perigee/internal/app/verify/meaning"
	"github.com/perigee-hdl/perigee/internal/base/text"
	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/status"
	"github.com/perigee-hdl/perigee/vectors"
)

const (
	requestLine = "request TUSER [OCTETS]"
	judgeLine   = "judge TUSER REQUEST STATUS RESPONSE"
	noOctets    = "-" // in a judge line, whose words cannot be empty
)

// session answers one bench's lines. The model and the judge both see every request,
// so a bench may mix the two kinds of line.
type session struct {
	version int
	model   *block.Model
	judge   *meaning.Judge // nil if only the model's answer is allowed
}

func newSession(b *block.Block, p block.Params, version int) (*session, error) {
	model, err := b.New(p)
	if err != nil {
		return nil, err
	}
	s := &session{version: version, model: model}
	if version >= VersionJudge && meaning.Applies(b) {
		s.judge, err = meaning.NewJudge(b, p)
	}
	return s, err
}

func (s *session) answer(line string) (string, error) {
	words := strings.Fields(line)
	switch {
	case len(words) == 1 && words[0] == "reset":
		s.reset()
		return "reset", nil
	case len(words) >= 2 && words[0] == "request":
		return s.answerRequest(words[1], strings.Join(words[2:], " "))
	case s.version < VersionJudge:
		return "", fmt.Errorf(`expected %q or "reset", found %s`, requestLine, text.Quote(line))
	case len(words) == 5 && words[0] == "judge":
		return s.answerJudge(words[1], words[2], words[3], words[4])
	}
	return "", fmt.Errorf(`expected %q, %q or "reset", found %s`, requestLine, judgeLine, text.Quote(line))
}

func (s *session) reset() {
	s.model.Reset()
	if s.judge != nil {
		s.judge.Reset()
	}
}

func (s *session) answerRequest(user, octets string) (string, error) {
	r, err := parseRequest(user, octets)
	if err != nil {
		return "", err
	}
	response, code := s.model.Process(nil, r)
	if s.judge != nil {
		s.judge.Follow(r, code, response)
	}
	return strings.TrimSpace(fmt.Sprintf("response %02x %x", uint8(code), response)), nil
}

func (s *session) answerJudge(user, requestWord, statusWord, responseWord string) (string, error) {
	r, err := parseRequest(user, digits(requestWord))
	if err != nil {
		return "", err
	}
	code, err := text.Hex(statusWord)
	if err != nil || len(code) != 1 {
		return "", fmt.Errorf("the status must be two hex digits, not %s", text.Quote(statusWord))
	}
	response, err := text.Hex(digits(responseWord))
	if err != nil {
		return "", fmt.Errorf("the response's octets: %w", err)
	}
	want := vectors.Vector{Request: r}
	want.Response, want.Status = s.model.Process(nil, r)
	check := checkExactly
	if s.judge != nil {
		check = s.judge.Check
	}
	return verdict(check(&want, status.Status(code[0]), response)), nil
}

func verdict(refusal error) string {
	if refusal != nil {
		return "refused " + refusal.Error()
	}
	return "allowed"
}

// checkExactly compares an answer with the model's. For an error, only the status counts.
func checkExactly(want *vectors.Vector, got status.Status, response []byte) error {
	if got != want.Status {
		return fmt.Errorf("the status is %s, expected %s", got.String(), want.Status.String())
	}
	if got.IsError() || bytes.Equal(response, want.Response) {
		return nil
	}
	for at := range min(len(response), len(want.Response)) {
		if response[at] != want.Response[at] {
			return fmt.Errorf("octet %d is 0x%02x, expected 0x%02x", at, response[at], want.Response[at])
		}
	}
	return fmt.Errorf("the response's length is %d, expected %d", len(response), len(want.Response))
}

func digits(word string) string {
	if word == noOctets {
		return ""
	}
	return word
}

func parseRequest(userWord, octets string) (block.Request, error) {
	user, err := text.Hex(userWord)
	if err != nil || len(user) != 4 {
		return block.Request{}, fmt.Errorf("tuser must be eight hex digits, not %s", text.Quote(userWord))
	}
	data, err := text.Hex(octets)
	if err != nil {
		return block.Request{}, fmt.Errorf("the request's octets: %w", err)
	}
	return request(binary.BigEndian.Uint32(user), data), nil
}

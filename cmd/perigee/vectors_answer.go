package main

import (
	"bytes"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/perigee-hdl/perigee/internal/base/outfile"
	"github.com/perigee-hdl/perigee/internal/base/progress"
	"github.com/perigee-hdl/perigee/internal/base/text"
	"github.com/perigee-hdl/perigee/model/status"
	"github.com/perigee-hdl/perigee/vectors"
)

func newAnswerCommand() *cobra.Command {
	var output suiteOutput
	c := &cobra.Command{
		Use:   "answer FILE -o FILE",
		Short: "Fill in the model's answers to a suite of requests",
		Long: `Run a suite's requests through the model, in order, and write the suite again with
the model's status and response in every vector. Any answers that it had are
replaced, and a warning says if that changed one.

The output's extension chooses the encoding: .yaml, with named fields, or .jsonl,
which is in hex unless --fields is given. The file appears whole or not at all,
and cannot be the input. -o - streams JSON Lines to standard output.`,
		Example: `  perigee vectors answer requests.yaml -o suite.yaml
  perigee vectors answer requests.jsonl --fields -o -`,
		RunE: func(c *cobra.Command, args []string) error {
			if len(args) != 1 || output.path == "" {
				return fmt.Errorf("answer needs one suite and -o FILE; see '%s --help'", c.CommandPath())
			}
			return answerSuite(c, args[0], output)
		},
	}
	output.declare(c)
	return c
}

func answerSuite(c *cobra.Command, input string, output suiteOutput) error {
	inputs := []outfile.File{outfile.Named("the suite", input)}
	if err := outfile.Check(inputs, []outfile.File{output.file(c)}); err != nil {
		return err
	}
	if err := output.chooseEncoding(); err != nil {
		return err
	}
	if output.encoding == vectors.YAML {
		output.fields = true
	}
	suite, err := vectors.Open(input)
	if err != nil {
		return err
	}

	const unknownTotal = -1
	bar := progress.Start(c.ErrOrStderr(), suite.Block.Name, unknownTotal, false)
	var tally answerTally
	err = output.write(c, tally.answer(suite), func() bool {
		bar.Add(1)
		return true
	})
	bar.Stop()
	if err != nil {
		return err
	}
	printWarnings(c, tally.warnings())
	output.summarize(c, tally.vectors, suite.Block)
	return nil
}

// answerTally counts a suite's vectors, and the answers in it that were not the model's.
type answerTally struct {
	vectors      int
	given        int // vectors with a response, or with a status other than ok
	changed      int // of those
	firstChanged string
	refused      int // vectors with no answer, to which the model gives an error
	firstRefused string
}

// answer is vectors.Answer, with each vector counted as it passes.
func (t *answerTally) answer(s vectors.Suite) vectors.Suite {
	var latest vectors.Vector // Answer takes one vector for each that it gives
	answered := vectors.Answer(watched(s, func(v vectors.Vector) { latest = v }))
	return watched(answered, func(v vectors.Vector) { t.add(latest, v) })
}

func (t *answerTally) add(before, after vectors.Vector) {
	t.vectors++
	if before.Status == status.OK && len(before.Response) == 0 {
		t.addUnanswered(after)
		return
	}
	t.given++
	if before.Status == after.Status && bytes.Equal(before.Response, after.Response) {
		return
	}
	if t.changed == 0 {
		t.firstChanged = before.Name
	}
	t.changed++
}

// addUnanswered looks for an error, which may come of a slip such as a forgotten open.
func (t *answerTally) addUnanswered(after vectors.Vector) {
	if !after.Status.IsError() {
		return
	}
	if t.refused == 0 {
		t.firstRefused = text.Quote(after.Name) + ", with " + after.Status.String()
	}
	t.refused++
}

func (t *answerTally) warnings() (all []string) {
	if t.changed > 0 {
		all = append(all, fmt.Sprintf("changed %d of the %d answers that were given; the first is in %s",
			t.changed, t.given, text.Quote(t.firstChanged)))
	}
	if t.refused > 0 {
		all = append(all, fmt.Sprintf("the model answers %d of the requests with an error; the first is %s", t.refused, t.firstRefused))
	}
	return all
}

// watched returns a suite that shows each of its vectors to see before it yields it.
func watched(s vectors.Suite, see func(vectors.Vector)) vectors.Suite {
	return vectors.Suite{Header: s.Header, Vectors: func(yield func(vectors.Vector, error) bool) {
		for v, err := range s.Vectors {
			if err == nil {
				see(v)
			}
			if !yield(v, err) {
				return
			}
		}
	}}
}

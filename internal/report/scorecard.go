package report

import (
	"slices"

	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/engine/store"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
)

// card is what the checks say of one stage's result, the worst first.
type card struct {
	Stage, Title string
	Lines        []scoreLine
}

type scoreLine struct {
	pipeline.Score
	By string // the stage that made the check, if that is another
}

// Verdict is the worst of the lines'.
func (c card) Verdict() pipeline.Verdict { return c.Lines[0].Verdict }

// Checks names the checks that have the card's verdict.
func (c card) Checks() string {
	var names []string
	for _, line := range c.Lines {
		if line.Verdict == c.Lines[0].Verdict {
			names = append(names, line.Check)
		}
	}
	return words.List(names, 4)
}

var worstFirst = []pipeline.Verdict{pipeline.Fail, pipeline.Doubt, pipeline.Accepted, pipeline.OK}

func byVerdict(a, b pipeline.Verdict) int {
	return slices.Index(worstFirst, a) - slices.Index(worstFirst, b)
}

// scorecard gathers the stages' scores under the stages that they are about.
func scorecard(r *store.Record, t *titles) []card {
	var cards []card
	for i := range r.Stages {
		s := &r.Stages[i]
		for _, score := range s.Scores {
			line := scoreLine{Score: score}
			about := judgedStage(s, score.Of)
			if about != s.Address {
				line.By = s.Address
			}
			at := slices.IndexFunc(cards, func(c card) bool { return c.Stage == about })
			if at < 0 {
				at = len(cards)
				cards = append(cards, card{Stage: about, Title: t.of(about, true)})
			}
			cards[at].Lines = append(cards[at].Lines, line)
		}
	}
	for _, c := range cards {
		slices.SortStableFunc(c.Lines, func(a, b scoreLine) int { return byVerdict(a.Verdict, b.Verdict) })
	}
	slices.SortStableFunc(cards, func(a, b card) int { return byVerdict(a.Verdict(), b.Verdict()) })
	return cards
}

// judgedStage is the stage that a score of s is about. If the score's argument was given
// whole tables of exactly one stage, it is that stage. Otherwise it is s itself.
func judgedStage(s *store.Stage, argument string) string {
	for _, a := range s.Arguments {
		if owners := (graph.Origins{Tables: a.Tables}).Owners(); a.Name == argument && len(owners) == 1 {
			return owners[0]
		}
	}
	return s.Address
}

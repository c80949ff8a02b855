package fit

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
)

// ReviewArgs are the arguments of every kind whose fit is reviewed. Embed them.
type ReviewArgs struct {
	// Accept is not part of a published model, so a new reason reruns no diagnostic.
	Accept map[string]string `arg:"accept,optional" json:"-" doc:"Findings of the review to go on with: each subject, such as q_prior[dredge], with the reason. An accepted finding neither warns nor flags."`
}

// The checks, in the order of the table.
const (
	Outliers      = "outliers"
	Weight        = "weight"
	Pattern       = "pattern"
	Conflict      = "conflict"
	Determination = "determination"
	Plausibility  = "plausibility"
)

// These are the probabilities that one check doubts, or fails, a fit whose model is
// correct. Each is shared among that check's subjects (Bonferroni).
const (
	doubtChance = 0.02
	failChance  = 0.001
)

// Finding is one check of one subject.
type Finding struct {
	Check     string  `col:"check" doc:"outliers, weight, pattern, conflict, determination or plausibility."`
	Subject   string  `col:"subject" doc:"What was checked, such as outlier[dredge] or q_prior[dredge]. It is the key for accept."`
	Statistic float64 `col:"statistic" doc:"What the check measured."`
	Limit     float64 `col:"limit" doc:"The limit that the statistic passed or, if it is ok, the nearest one."`
	Verdict   string  `col:"verdict" doc:"ok, doubt or fail. Unless accepted, a doubt warns, and a fail also flags everything downstream."`
	Text      string  `col:"finding" doc:"The statistic in words."`
	Advice    *string `col:"advice" doc:"What to try; null if it is ok."`
	Accepted  *string `col:"accepted" doc:"The reason given in accept, for a doubt or a fail."`
}

// NoLimit is the limit of a verdict that a check never gives. For [Below], use -NoLimit.
var NoLimit = math.Inf(1)

// Above judges a statistic that should not exceed its limits.
func Above(check, subject string, statistic, doubt, fail float64) Finding {
	f := Finding{Check: check, Subject: subject, Statistic: min(statistic, math.MaxFloat64), Limit: doubt, Verdict: string(pipeline.OK)}
	switch {
	case statistic > fail:
		f.Limit, f.Verdict = fail, string(pipeline.Fail)
	case statistic > doubt:
		f.Verdict = string(pipeline.Doubt)
	}
	return f
}

// Below judges a statistic that should not be under its limits.
func Below(check, subject string, statistic, doubt, fail float64) Finding {
	f := Above(check, subject, -statistic, -doubt, -fail)
	f.Statistic, f.Limit = statistic, -f.Limit
	return f
}

// Saying returns the finding with its text, and with the advice unless its verdict is ok.
func (f Finding) Saying(advice, format string, a ...any) Finding {
	f.Text = fmt.Sprintf(format, a...)
	if !f.ok() {
		f.Advice = &advice
	}
	return f
}

func (f Finding) ok() bool { return f.Verdict == string(pipeline.OK) }

// severity is 0 for ok, 1 for a doubt and 2 for a fail.
func (f Finding) severity() int {
	return slices.Index([]pipeline.Verdict{pipeline.OK, pipeline.Doubt, pipeline.Fail}, pipeline.Verdict(f.Verdict))
}

// Review checks a fit. It warns of each doubt, flags each fail, notes each
// reason for accepting one, fills the scorecard, and returns the table review.
func (a ReviewArgs) Review(env *pipeline.Env, e Evidence) ([]Finding, error) {
	findings := e.findings()
	if err := a.accept(env, findings); err != nil {
		return nil, err
	}
	for _, flag := range env.Remarks().Flags { // such as that of an accepted fit which did not converge
		env.Score(pipeline.Score{Check: "fit", Verdict: pipeline.Fail, Text: flag})
	}
	passed := 0
	for _, f := range findings {
		score := pipeline.Score{Check: f.Subject, Verdict: pipeline.Verdict(f.Verdict), Text: f.Text}
		switch {
		case f.ok():
			passed++
			continue
		case f.Accepted != nil:
			score.Verdict = pipeline.Accepted
			score.Text = f.Text + " Reason: " + *f.Accepted
			env.Notef("Accepted the review's %s of %s: %s", f.Verdict, f.Subject, score.Text)
		case score.Verdict == pipeline.Fail:
			env.Flagf("The review fails %s: %s %s", f.Subject, f.Text, *f.Advice)
		default:
			env.Warnf("The review doubts %s: %s %s", f.Subject, f.Text, *f.Advice)
		}
		env.Score(score)
	}
	env.Score(pipeline.Score{Check: "review", Verdict: pipeline.OK, Text: fmt.Sprintf("Passed %d of %s.", passed, words.Count(len(findings), "check"))})
	return findings, nil
}

// findings runs every check, and orders the results as the table does.
func (e Evidence) findings() []Finding {
	all := slices.Concat(e.outliers(), e.weights(), e.sampleSizes(), e.patterns(), e.conflicts(), e.determination(), e.plausibility(), e.ModelFindings)
	// An accepted fit that did not converge may have nothing to measure. It is flagged already.
	all = slices.DeleteFunc(all, func(f Finding) bool { return math.IsNaN(f.Statistic) || math.IsNaN(f.Limit) })
	order := []string{Outliers, Weight, Pattern, Conflict, Determination, Plausibility}
	slices.SortStableFunc(all, func(f, g Finding) int { return slices.Index(order, f.Check) - slices.Index(order, g.Check) })
	return all
}

// accept gives findings their reasons, and warns of keys that match no doubt or fail.
func (a ReviewArgs) accept(env *pipeline.Env, findings []Finding) error {
	var subjects, unaccepted []string
	for _, f := range findings {
		subjects = append(subjects, f.Subject)
		if !f.ok() && a.Accept[f.Subject] == "" {
			unaccepted = append(unaccepted, f.Subject)
		}
	}
	for _, key := range slices.Sorted(maps.Keys(a.Accept)) {
		reason := strings.TrimSpace(a.Accept[key])
		i := slices.Index(subjects, key)
		switch {
		case reason == "":
			return pipeline.Invalidf("accept", "Reason is missing", "%q is accepted without a reason. Say why the fit can be believed in spite of it.", key)
		case i < 0:
			env.Warnf("accept has %q, which matches no subject of the review.%s Findings not accepted: %s.", key, words.Suggest(key, subjects), words.List(unaccepted, 8))
		case findings[i].ok():
			env.Warnf("accept has %q, which matches no finding: that check passes. Remove it, or it will hide a later finding.", key)
		default:
			findings[i].Accepted = &reason
		}
	}
	return nil
}

// subject formats a name such as outlier[dredge].
func subject(test, name string) string { return test + "[" + name + "]" }

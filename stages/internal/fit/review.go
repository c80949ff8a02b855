package fit

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
)

// ReviewArgs are the arguments of every kind whose fit is reviewed. Embed them.
type ReviewArgs struct {
	// Accept is not part of a published model, so a new reason reruns no diagnostic.
	Accept map[string]string `arg:"accept,optional" json:"-" use:"findings" doc:"Findings to go on with, each with the reason. A key is a code, such as review.q-prior[dredge], or a subject of the table review. An accepted finding neither warns nor flags."`
}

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

// Outcome is a row of the table review, with the warning that is raised unless its verdict is ok.
type Outcome struct {
	Finding
	warning finding.Warning
}

// NoLimit is the limit of a verdict that a check never gives. For [Below], use -NoLimit.
var NoLimit = math.Inf(1)

// Above judges a statistic that should not exceed its limits.
func Above(c Check, statistic, doubt, fail float64) Outcome {
	f := Finding{Check: c.group, Subject: c.key, Statistic: min(statistic, math.MaxFloat64), Limit: doubt, Verdict: string(pipeline.OK)}
	switch {
	case statistic > fail:
		f.Limit, f.Verdict = fail, string(pipeline.Fail)
	case statistic > doubt:
		f.Verdict = string(pipeline.Doubt)
	}
	return Outcome{Finding: f, warning: c.warning}
}

// Below judges a statistic that should not be under its limits.
func Below(c Check, statistic, doubt, fail float64) Outcome {
	f := Above(c, -statistic, -doubt, -fail)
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

// Saying is [Finding.Saying] for a finding with its warning.
func (f Outcome) Saying(advice, format string, a ...any) Outcome {
	f.Finding = f.Finding.Saying(advice, format, a...)
	return f
}

func (f Finding) ok() bool { return f.Verdict == string(pipeline.OK) }

// severity is 0 for ok, 1 for a doubt and 2 for a fail.
func (f Finding) severity() int {
	return slices.Index([]pipeline.Verdict{pipeline.OK, pipeline.Doubt, pipeline.Fail}, pipeline.Verdict(f.Verdict))
}

// Review checks a fit. It warns of each doubt, flags each fail, fills the scorecard, and returns the table review.
func (a ReviewArgs) Review(env *pipeline.Env, e Evidence) ([]Finding, error) {
	reasons := finding.Reasons(a.Accept)
	if err := reasons.Check(); err != nil {
		return nil, err
	}
	for _, earlier := range env.Remarks().Findings {
		if earlier.Flag { // such as that of a fit which did not converge
			earlier.Accepted = reasons.For(earlier)
			env.Score(score("fit", earlier))
		}
	}
	var rows []Finding
	passed := 0
	for _, outcome := range e.findings() {
		if outcome.ok() {
			passed++
		} else {
			outcome.Accepted = outcome.report(env, reasons)
		}
		rows = append(rows, outcome.Finding)
	}
	env.Score(pipeline.Score{Check: "review", Verdict: pipeline.OK, Text: fmt.Sprintf("Passed %d of %s.", passed, words.Count(len(rows), "check"))})
	return rows, nil
}

// report raises a doubt as a warning or a fail as a flag, and scores it. It returns the reason for accepting it, or nil.
func (f Outcome) report(env *pipeline.Env, reasons finding.Reasons) *string {
	raised := f.warning.Finding("%s", plainWording.Replace(f.Text+"\n"+*f.Advice))
	raised.Flag = f.Verdict == string(pipeline.Fail)
	raised.Alias = f.Subject
	raised.Accepted = reasons.For(raised)
	// A kind may have warned of a high M before its fit. An accepted finding is still listed, so that its key counts as used.
	isRepeat := slices.ContainsFunc(env.Remarks().Findings, func(g pipeline.Finding) bool { return g.Code == raised.Code && g.Subject == raised.Subject })
	if !isRepeat || raised.Flag || raised.Accepted != "" {
		env.Report(raised)
	}
	env.Score(score(f.Subject, raised))
	if raised.Accepted == "" {
		return nil
	}
	return &raised.Accepted
}

// score is the scorecard's line for a warning or a flag. It says what was found, and leaves out the advice.
func score(check string, f pipeline.Finding) pipeline.Score {
	found, _, _ := strings.Cut(f.Text, "\n")
	switch {
	case f.Accepted != "":
		return pipeline.Score{Check: check, Verdict: pipeline.Accepted, Text: found + " Reason: " + f.Accepted}
	case f.Flag:
		return pipeline.Score{Check: check, Verdict: pipeline.Fail, Text: found}
	}
	return pipeline.Score{Check: check, Verdict: pipeline.Doubt, Text: found}
}

// findings runs every check, and orders the results as the table does.
func (e Evidence) findings() []Outcome {
	all := slices.Concat(e.outliers(), e.weights(), e.sampleSizes(), e.patterns(), e.conflicts(), e.determination(), e.plausibility(), e.ModelFindings)
	// An accepted fit that did not converge may have nothing to measure. It is flagged already.
	all = slices.DeleteFunc(all, func(f Outcome) bool { return math.IsNaN(f.Statistic) || math.IsNaN(f.Limit) })
	order := []string{Outliers, Weight, Pattern, Conflict, Determination, Plausibility}
	slices.SortStableFunc(all, func(f, g Outcome) int { return slices.Index(order, f.Check) - slices.Index(order, g.Check) })
	return all
}

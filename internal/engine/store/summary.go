package store

import (
	"cmp"
	"encoding/json"
	"fmt"
	"strings"

	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/pipeline"
)

// Summary is what run --json prints.
type Summary struct {
	Run         string                   `json:"run"`
	Outcome     Outcome                  `json:"outcome"`
	Stages      []StageSummary           `json:"stages"`
	Outputs     map[string]OutputSummary `json:"outputs"`
	Diagnostics graph.Diagnostics        `json:"diagnostics,omitempty"`
	Accepted    graph.Diagnostics        `json:"accepted,omitempty"`
}

// StageSummary is one stage in a [Summary].
type StageSummary struct {
	Address string                   `json:"address"`
	Kind    string                   `json:"kind"`
	Status  Status                   `json:"status"`
	Key     Key                      `json:"key"`
	Seconds float64                  `json:"seconds"`
	Results map[string]pipeline.Hash `json:"results,omitempty"`
}

// OutputSummary is one output in a [Summary] and in outputs.json.
type OutputSummary struct {
	Value       json.RawMessage `json:"value"`
	Unit        string          `json:"unit"`
	Simulated   bool            `json:"simulated"`
	SE          *float64        `json:"se,omitempty"`
	Low         *float64        `json:"low,omitempty"`
	High        *float64        `json:"high,omitempty"`
	Description string          `json:"description,omitempty"`
	Flags       graph.Flags     `json:"flags,omitempty"`
	Rows        *int            `json:"rows,omitempty"` // if it is a table
}

// Summarise returns an output without its provenance.
func Summarise(o *graph.Output) OutputSummary {
	return OutputSummary{
		Value: o.Value, Unit: o.Unit, Simulated: o.Flags.Simulated(),
		SE: o.SE, Low: o.Low, High: o.High,
		Description: o.Description, Flags: o.Flags, Rows: o.Rows,
	}
}

// Summary returns the run without its provenance.
func (r *Record) Summary() Summary {
	s := Summary{
		Run: r.ID, Outcome: r.Outcome, Stages: []StageSummary{}, Outputs: map[string]OutputSummary{},
		Diagnostics: append(r.Findings(), r.Notices...), Accepted: r.AcceptedFindings(),
	}
	for _, stage := range r.Stages {
		hashes := map[string]pipeline.Hash{}
		for name, ref := range stage.Results {
			hashes[name] = ref.Hash
		}
		s.Stages = append(s.Stages, StageSummary{
			Address: stage.Address, Kind: stage.Kind, Status: stage.Status,
			Key: stage.Key, Seconds: stage.Seconds, Results: hashes,
		})
	}
	for _, o := range r.Outputs {
		s.Outputs[o.Name] = Summarise(&o)
	}
	return s
}

// Findings are the run's errors, and its warnings that are not accepted.
func (r *Record) Findings() graph.Diagnostics {
	open := r.stageFindings().Where(func(d graph.Diagnostic) bool { return d.Accepted == "" })
	return append(open, r.Diagnostics...)
}

// AcceptedFindings are the warnings for which the user gave a reason.
func (r *Record) AcceptedFindings() graph.Diagnostics {
	accepted := r.stageFindings().Where(func(d graph.Diagnostic) bool { return d.Accepted != "" })
	return append(accepted, r.Accepted...)
}

// stageFindings are what the stages warned of, whether they ran or were cached. Flags come first in each.
func (r *Record) stageFindings() (diags graph.Diagnostics) {
	for i := range r.Stages {
		s := &r.Stages[i]
		var flags, warnings graph.Diagnostics
		for _, f := range s.findings() {
			d := graph.WarningOf(f)
			d.Summary = fmt.Sprintf("%s (%v): %s", s.Address, s.Range, d.Summary)
			d.Address = s.Address
			d.Range = s.Range
			if f.Flag {
				flags = append(flags, d)
			} else {
				warnings = append(warnings, d)
			}
		}
		diags = append(append(diags, flags...), warnings...)
	}
	return diags
}

// findings lists a stage's findings. An earlier release recorded an accepted finding only as a score.
func (s *Stage) findings() []pipeline.Finding {
	all := finding.In(s.Remarks)
	for _, score := range s.Scores {
		if s.Findings == nil && score.Verdict == pipeline.Accepted {
			text, reason, _ := strings.Cut(score.Text, " Reason: ")
			f := finding.StageWarning.About(score.Check).Finding("%s", text)
			f.Accepted = cmp.Or(reason, text)
			all = append(all, f)
		}
	}
	return all
}

// StrictScope says what a strict run that succeeded has shown.
func (r *Record) StrictScope() string {
	if r.Targets != nil {
		return "no finding is open in the stages that the targets need"
	}
	return "no finding is open"
}

// Tally counts the stages by status, as in "2 ran, 5 cached".
func (r *Record) Tally() string {
	count := map[Status]int{}
	for _, s := range r.Stages {
		count[s.Status]++
	}
	tally := fmt.Sprintf("%d ran, %d cached", count[Ran], count[Cached])
	for _, status := range []Status{Failed, Skipped} {
		if count[status] > 0 {
			tally += fmt.Sprintf(", %d %s", count[status], status)
		}
	}
	return tally
}

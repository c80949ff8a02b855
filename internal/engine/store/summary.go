package store

import (
	"encoding/json"
	"fmt"
	"slices"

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
		Diagnostics: slices.Concat(r.Warnings(), r.Diagnostics, r.Notices),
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

// Warnings are what the stages warned of, whether they ran or were cached.
func (r *Record) Warnings() graph.Diagnostics {
	var diags graph.Diagnostics
	for _, s := range r.Stages {
		for _, f := range finding.In(s.Remarks) {
			d := graph.WarningOf(f)
			d.Summary = fmt.Sprintf("%s (%v): %s", s.Address, s.Range, d.Summary)
			diags = append(diags, d)
		}
	}
	return diags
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

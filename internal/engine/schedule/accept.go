package schedule

import (
	"slices"

	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/engine/store"
	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
)

// recordFindings puts the diagnostics of loading and of the run in the record, with those
// that are accepted apart. It warns of each key of accept that matches nothing.
func (r *run) recordFindings(rec *store.Record, p *graph.Pipeline, diags graph.Diagnostics) {
	diags = slices.Concat(p.Findings, diags)
	acceptances := slices.Clone(p.Acceptances)
	ofStages := map[string][]pipeline.Finding{}
	isUnfinished := map[graph.Range]bool{} // by block; an instance that did not finish might have had the finding
	for _, n := range p.Nodes {
		if n.Stage == nil {
			continue
		}
		t := r.tasks[n]
		if t == nil || !t.done {
			isUnfinished[n.Stage.Range] = true
		}
		if t == nil {
			continue
		}
		if t.accept != nil {
			acceptances = append(acceptances, t.accept)
		}
		for _, a := range acceptancesOf(t, p) {
			ofStages[a.Address] = append(ofStages[a.Address], finding.In(t.record.Remarks)...)
		}
	}
	rec.Diagnostics, rec.Accepted = acceptances.Split(diags)
	finished := slices.DeleteFunc(acceptances, func(a *graph.Acceptance) bool {
		return isUnfinished[a.Block] || a.NeedsAllStages && len(isUnfinished) > 0
	})
	rec.Diagnostics = append(rec.Diagnostics, finished.Unused(diags, ofStages)...)
}

// acceptancesOf lists what may accept the findings of a stage: its own accept, and then those of the modules around it.
func acceptancesOf(t *task, p *graph.Pipeline) (found graph.Acceptances) {
	if t.record.Findings == nil && t.record.Warnings == nil && t.record.Flags == nil {
		return nil
	}
	if t.accept != nil {
		found = append(found, t.accept)
	}
	for _, a := range p.Acceptances {
		if a.Contains(t.record.Address) {
			found = append(found, a)
		}
	}
	return found
}

// requireClean is the error of a strict run that has findings which are not accepted. A warning
// without a place is about the catalog and not about the results, so it does not count.
func requireClean(rec *store.Record) graph.Diagnostics {
	var codes []string
	for _, d := range rec.Findings().Warnings() {
		if d.Range.File != "" {
			codes = append(codes, d.Code)
		}
	}
	if codes == nil {
		return nil
	}
	count := words.Count(len(codes), "finding")
	slices.Sort(codes)
	return graph.ErrorsOf(notClean.Failf("--strict allows no open finding, and the run has %s: %s.\n"+
		"Fix the cause of each, or give a reason in the accept of its block. `pecten explain CODE` says how.", count, words.List(slices.Compact(codes), 8)))
}

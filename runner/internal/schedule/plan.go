package schedule

import (
	"slices"
	"strings"

	"github.com/pecten-engine/pecten/internal/build"
	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/engine/store"
	"github.com/pecten-engine/pecten/pipeline"
)

// Intent is what a run would do with a stage.
type Intent string

// The intents. A stage that may run stays cached if what it waits for comes out the same.
const (
	UpToDate Intent = "cached"
	WillRun  Intent = "run"
	MayRun   Intent = "may_run"
)

// Step is one stage in a plan.
type Step struct {
	Address string
	Kind    string
	Intent  Intent
	Key     store.Key
	Reasons []string
}

// Plan says what Run would do, and why, against the last run. It writes nothing.
func Plan(p *graph.Pipeline, c *store.Catalog, targets []string) ([]Step, error) {
	nodes, err := p.Select(targets)
	if err != nil {
		return nil, err
	}
	info, err := build.Current()
	if err != nil {
		return nil, err
	}
	before := lastCalls(c)
	scope, steps := p.NewScope(), []Step{}
	var diags graph.Diagnostics
	for _, n := range nodes {
		if n.Stage == nil {
			continue
		}
		call, ds := scope.Resolve(n.Stage)
		if diags = append(diags, ds...); ds.HasErrors() {
			continue
		}
		step := Step{Address: n.Address, Kind: n.Stage.Kind.Name, Intent: WillRun}
		if call.Pending == nil {
			step.Key = store.KeyOf(step.Kind, info.Digest, call.Arguments)
			_, tables, damage := c.Lookup(step.Key)
			if tables != nil {
				step.Intent = UpToDate
				scope.Publish(n.Stage, tables)
			} else if damage != nil {
				step.Reasons = []string{damage.Error()}
			}
		}
		if step.Intent == WillRun && step.Reasons == nil {
			step.explain(call, before[n.Address], info.Digest)
		}
		steps = append(steps, step)
	}
	if diags.HasErrors() {
		return nil, diags.Distinct()
	}
	return steps, nil
}

// lastCall is a stage as it last ran, or was last tried.
type lastCall struct {
	*store.Stage
	code pipeline.Hash
}

// lastCalls goes back through partial runs to the last whole one.
func lastCalls(c *store.Catalog) map[string]lastCall {
	calls := map[string]lastCall{}
	ids, _ := c.RunIDs() // without them, every miss is new
	for _, id := range ids[:min(len(ids), 20)] {
		r, err := c.GetRun(id)
		if err != nil {
			continue
		}
		for i, s := range r.Stages {
			if calls[s.Address].Stage == nil && s.Key != "" {
				calls[s.Address] = lastCall{&r.Stages[i], r.Build.Digest}
			}
		}
		if r.Targets == nil && r.Outcome == store.Succeeded {
			break
		}
	}
	return calls
}

func (s *Step) explain(call *graph.Call, before lastCall, code pipeline.Hash) {
	switch {
	case before.Stage == nil:
		s.Reasons = []string{"new"}
		return
	case before.Kind != s.Kind:
		s.Reasons = []string{"was a " + before.Kind + " stage"}
		return
	}
	for _, change := range graph.CompareArguments(before.Arguments, call.Arguments) {
		if !slices.ContainsFunc(call.Pending, func(p string) bool { return change.Name == p || strings.HasPrefix(change.Name, p+"[") }) {
			s.Reasons = append(s.Reasons, change.String())
		}
	}
	if before.code != code {
		s.Reasons = append(s.Reasons, "Pecten's code changed")
	}
	switch {
	case s.Reasons != nil:
	case call.Pending != nil:
		s.Intent = MayRun
	case !before.Done():
		s.Reasons = []string{"did not finish last time"}
	default:
		s.Reasons = []string{"no longer in the catalog"}
	}
}

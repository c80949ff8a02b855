package schedule

import (
	"cmp"
	"runtime"
	"slices"
	"strings"

	"github.com/pecten-engine/pecten/internal/build"
	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/engine/store"
	"github.com/pecten-engine/pecten/internal/schema/foreign"
)

// Intent is what a run would do with a stage.
type Intent string

// The intents. A stage that may run stays cached if the results that it waits for turn out unchanged.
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
func Plan(p *graph.Pipeline, opt Options) ([]Step, error) {
	nodes, err := p.Select(opt.Targets)
	if err != nil {
		return nil, err
	}
	force, err := forced(p, nodes, opt.Force)
	if err != nil {
		return nil, err
	}
	keys, err := newKeyMaker(opt, &foreign.Machine{Dir: opt.Dir})
	if err != nil {
		return nil, err
	}
	scope := p.NewScope()
	steps := []Step{}
	var diags graph.Diagnostics
	for _, n := range nodes {
		if n.Stage == nil {
			continue
		}
		call, ds := scope.Resolve(n.Stage)
		diags = append(diags, ds...)
		if ds.HasErrors() {
			continue
		}
		var now store.Stage
		if err := keys.identify(&now, n.Stage, call); err != nil {
			return nil, err
		}
		step := Step{Address: n.Address, Kind: n.Stage.Kind.Name, Intent: WillRun, Key: now.Key}
		action, tables, damage := opt.Catalog.Lookup(now.Key)
		switch {
		case force[n.Stage]:
			step.Reasons = []string{"forced"}
		case damage != nil:
			step.Reasons = []string{damage.Error()}
		case action.Disproved:
			step.Reasons = []string{"verify --recompute disproved its cached results"}
		case tables == nil:
			step.explain(call, &now, keys.lastCalls()[n.Address])
		default:
			for _, path := range changedPaths(action) {
				step.Reasons = append(step.Reasons, path+" changed")
			}
			if step.Reasons == nil {
				step.Intent = UpToDate
				scope.Publish(n.Stage, tables)
			}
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
	build build.Info // of its run
}

// maxRunsBack is how many recent runs lastCalls reads at most.
const maxRunsBack = 20

// lastCalls finds the latest call of each stage, by address. It goes back through
// failed runs and runs with targets, as far as the last complete run that succeeded.
func lastCalls(c *store.Catalog) map[string]lastCall {
	calls := map[string]lastCall{}
	ids, _ := c.Recent(maxRunsBack) // if they cannot be listed, every stage that is not cached is called new
	for _, id := range ids {
		r, err := c.GetRun(id)
		if err != nil {
			continue
		}
		for i, s := range r.Stages {
			if calls[s.Address].Stage == nil && s.Key != "" {
				calls[s.Address] = lastCall{&r.Stages[i], r.Build}
			}
		}
		if r.Targets == nil && r.Outcome == store.Succeeded {
			break
		}
	}
	return calls
}

// explain gives the reasons for a stage that is not in the catalog. It lowers
// the intent to MayRun if the stage's key is not known yet and nothing else has changed.
func (s *Step) explain(call *graph.Call, now *store.Stage, before lastCall) {
	switch {
	case before.Stage == nil:
		s.Reasons = []string{"new"}
		return
	case before.Kind != s.Kind:
		s.Reasons = []string{"was a " + before.Kind + " stage"}
		return
	}
	s.Reasons = differences(call, now, before)
	if s.Reasons != nil {
		return
	}
	switch {
	case call.Pending != nil:
		s.Intent = MayRun
	case !before.Done():
		s.Reasons = []string{"did not finish last time"}
	case now.Key == "":
		s.Intent = MayRun
		s.Reasons = []string{"runs if its probe prints something new"}
	default:
		s.Reasons = []string{"no longer in the catalog"}
	}
}

// differences lists what is known to have changed in a stage's key since its last call.
func differences(call *graph.Call, now *store.Stage, before lastCall) (reasons []string) {
	kind, _ := foreign.Of(call.Args)
	ignored := slices.Concat(call.Pending, kind.Unkeyed)
	for _, change := range graph.CompareArguments(before.Arguments, now.Arguments) {
		isIgnored := slices.ContainsFunc(ignored, func(argument string) bool {
			return change.Name == argument || strings.HasPrefix(change.Name, argument+"[")
		})
		notYetInspected := strings.HasPrefix(change.Name, foreign.Found) && now.Key == "" && change.New == ""
		if !isIgnored && !notYetInspected {
			reasons = append(reasons, change.String())
		}
	}
	codeBefore := cmp.Or(before.Code, before.build.Digest) // the first release recorded no code for a stage
	switch {
	case codeBefore == now.Code:
	case before.build.Platform != runtime.GOOS+"/"+runtime.GOARCH:
		reasons = append(reasons, "it last ran on "+before.build.Platform)
	default:
		reasons = append(reasons, "Pecten's code changed")
	}
	return reasons
}

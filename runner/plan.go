package runner

import (
	"github.com/pecten-engine/pecten/catalog"
	"github.com/pecten-engine/pecten/hcl"
	"github.com/pecten-engine/pecten/internal/engine"
	"github.com/pecten-engine/pecten/internal/engine/schedule"
)

// Action is what a run would do with a stage.
type Action string

// The actions. A stage that may run stays cached if the results that it waits for turn out unchanged.
const (
	UpToDate = Action(schedule.UpToDate)
	WillRun  = Action(schedule.WillRun)
	MayRun   = Action(schedule.MayRun)
)

// Step is one stage in a plan. Later releases may add fields.
type Step struct {
	Address string   `json:"address"` // such as stage.fit["MA"]
	Kind    string   `json:"kind"`
	Action  Action   `json:"action"`
	Key     string   `json:"key,omitempty"` // in the cache; empty while an argument waits for another stage, or a probe has to run
	Reasons []string `json:"reasons,omitempty"`
}

// Plan says what [Run] would do with each stage, and why, against the last run.
// It writes nothing.
func Plan(p *hcl.Pipeline, c *catalog.Catalog, options ...Option) ([]Step, error) {
	settings := settingsOf(options)
	loaded := engine.Unseal(p)
	planned, err := schedule.Plan(loaded.Pipeline, schedule.Options{
		Catalog: engine.Unseal(c), Program: settings.Program, Dir: loaded.Dir,
		Targets: settings.Targets, Force: settings.Force,
	})
	if err != nil {
		return nil, err
	}
	steps := make([]Step, len(planned))
	for i, s := range planned {
		steps[i] = Step{Address: s.Address, Kind: s.Kind, Action: Action(s.Intent), Key: string(s.Key), Reasons: s.Reasons}
	}
	return steps, nil
}

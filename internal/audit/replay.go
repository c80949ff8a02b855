package audit

import (
	"context"

	"github.com/pecten-engine/pecten/catalog"
	"github.com/pecten-engine/pecten/hcl"
	"github.com/pecten-engine/pecten/internal/build"
	"github.com/pecten-engine/pecten/internal/engine"
	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/engine/source"
	"github.com/pecten-engine/pecten/internal/engine/store"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/runner"
)

// Replayer loads pipelines from what runs have stored.
type Replayer struct {
	Catalog *store.Catalog
	Kinds   []*pipeline.Kind
	Program build.Program
	Jobs    int
	Dir     source.Dir // where a program given by a relative path is looked for
	// AllowCommands lets an imported run start the programs that it names.
	AllowCommands bool
}

// Load loads a run's pipeline as it was, except for what the options change.
func (p *Replayer) Load(r *store.Record, options ...hcl.Option) (*hcl.Pipeline, error) {
	snapshot, err := p.Catalog.GetSnapshot(r.Snapshot)
	if err != nil {
		return nil, err
	}
	request := source.Request{Source: source.Stored{Snapshot: snapshot, Dir: p.Dir}, Recorded: r.Variables}
	loaded, err := p.load(request, r.Imported, options...)
	if err == nil {
		engine.Unseal(loaded).Name = r.Name
		engine.Unseal(loaded).Replayed = r
	}
	return loaded, err
}

func (p *Replayer) load(request source.Request, imported bool, options ...hcl.Option) (*hcl.Pipeline, error) {
	request.Kinds = p.Kinds
	start := func(r *source.Request) { *r = request }
	loaded, err := hcl.Load(string(p.Dir), p.Kinds, append([]hcl.Option{start}, options...)...)
	if err != nil {
		return nil, err
	}
	engine.Unseal(loaded).Imported = imported
	return loaded, p.checkCommands(engine.Unseal(loaded).Pipeline, imported)
}

// try runs a pipeline through the cache and records nothing. A stage's failure
// is in the result, and is not an error.
func (p *Replayer) try(ctx context.Context, loaded *hcl.Pipeline, c *store.Catalog, settings engine.Settings) (result *engine.Result, err error) {
	settings.Program = p.Program
	settings.Trial = true
	settings.Concluded = func(r *engine.Result) { result = r }
	_, err = runner.Run(ctx, loaded, engine.Seal[catalog.Catalog](c), func(s *engine.Settings) { *s = settings })
	if result != nil {
		err = ctx.Err()
	}
	return result, err
}

// checkCommands refuses an imported pipeline that would start a program, unless the
// user allows it. It examines the loaded pipeline, and does not trust the record.
func (p *Replayer) checkCommands(loaded *graph.Pipeline, imported bool) error {
	if !imported || p.AllowCommands {
		return nil
	}
	for _, n := range loaded.Nodes {
		if n.Stage != nil && n.Stage.Kind.Foreign {
			return &refusal{commandNotAllowed.Invalidf("",
				"%s (%v) would run a program chosen by the archive's author, with your rights.\nRead it with `pecten show %s`, and add --allow-commands if you trust it.",
				n.Address, n.Stage.Range, words.Argument(n.Stage.Range.File, "FILE"))}
		}
	}
	return nil
}

// refusal is the error for a command that the user has not allowed.
type refusal struct{ error }

func (r *refusal) Unwrap() error { return r.error }

// Package runner plans and runs a loaded pipeline. It takes from the catalog
// each stage that has been computed before, and runs the rest in parallel.
package runner

import (
	"context"

	"github.com/pecten-engine/pecten/catalog"
	"github.com/pecten-engine/pecten/hcl"
	"github.com/pecten-engine/pecten/internal/engine"
	"github.com/pecten-engine/pecten/internal/engine/author"
	"github.com/pecten-engine/pecten/internal/engine/schedule"
	"github.com/pecten-engine/pecten/internal/engine/slurm"
	"github.com/pecten-engine/pecten/internal/engine/store"
	"github.com/pecten-engine/pecten/internal/finding"
)

// Option changes how a pipeline is planned or run.
type Option func(*engine.Settings)

// Jobs is the number of cores to use; 0, the default, means all. Results do not depend on it.
func Jobs(n int) Option { return func(s *engine.Settings) { s.Jobs = n } }

// Targets limits the run to these stages or outputs, and what they need.
func Targets(addresses ...string) Option {
	return func(s *engine.Settings) { s.Targets = append(s.Targets, addresses...) }
}

// Label names the run, so that it can be found by that name and gc keeps it. Only
// a run that succeeds takes the label. If another run loses it, the returned run's
// warnings say so. A locked label is refused before anything runs.
func Label(name string) Option { return func(s *engine.Settings) { s.Label = name } }

// Force runs these stages, or instances of stages, even if they are cached.
func Force(addresses ...string) Option {
	return func(s *engine.Settings) { s.Force = append(s.Force, addresses...) }
}

func settingsOf(options []Option) (s engine.Settings) {
	for _, option := range options {
		option(&s)
	}
	return s
}

// Run runs what has changed and records the run in the catalog. It writes no
// results folder. A stage that fails stops only what depends on it: the error
// then says why, and the run is returned as well, with what was finished. The
// run is nil if nothing could be recorded.
func Run(ctx context.Context, p *hcl.Pipeline, c *catalog.Catalog, options ...Option) (*catalog.Run, error) {
	s := settingsOf(options)
	loaded := engine.Unseal(p)
	cache := engine.Unseal(c)
	if s.Jobs < 0 {
		return nil, finding.WrongUsage.Invalidf("", "The number of jobs is %d, and cannot be negative.", s.Jobs)
	}
	if err := checkLabel(cache, s.Label); err != nil {
		return nil, err
	}
	release, err := cache.Use(ctx)
	if err != nil {
		return nil, err
	}
	defer release()
	madeBy := findAuthor(ctx, loaded, s)
	result, err := execute(ctx, loaded, cache, s)
	if err != nil {
		return nil, err
	}
	r := result.Record
	r.Name = loaded.Name
	r.Folder = cache.FolderOf(loaded.Dir)
	r.Author = <-madeBy
	if loaded.Replayed != nil {
		r.ReplayOf = loaded.Replayed.ID
	}
	r.Imported = loaded.Imported
	if r.Outcome == store.Succeeded {
		r.Label = s.Label
	} else if !s.Trial {
		r.FlagFailure()
	}
	if s.Concluded != nil {
		s.Concluded(result)
	}
	if !s.Trial {
		if err := cache.PutLabelled(ctx, r, s.Label); err != nil {
			return nil, err
		}
	}
	run := engine.Seal[catalog.Run](engine.Recorded{Catalog: cache, Record: r})
	if r.Outcome == store.Interrupted {
		return run, ctx.Err()
	}
	return run, run.Err()
}

// findAuthor finds out who makes a run, and from which commit, while the stages run.
func findAuthor(ctx context.Context, p *engine.Loaded, s engine.Settings) <-chan store.Author {
	found := make(chan store.Author, 1)
	if s.Trial { // it is not recorded
		close(found)
		return found
	}
	read := p.Snapshot()
	go func() {
		a := author.Account()
		if p.Replayed != nil {
			a.Checkout = p.Replayed.Checkout
		} else {
			a.Checkout = author.Checkout(ctx, p.Dir, read)
		}
		found <- a
	}()
	return found
}

// checkLabel refuses a label that is reserved or locked.
func checkLabel(c *store.Catalog, name string) error {
	if err := store.CheckLabel(name); err != nil || name == "" {
		return err
	}
	labels, err := c.Labels()
	if err != nil {
		return err
	}
	return c.CheckUnlocked(labels, name)
}

// execute runs the stages, in this process or on the cluster.
func execute(ctx context.Context, p *engine.Loaded, c *store.Catalog, s engine.Settings) (*engine.Result, error) {
	opt := schedule.Options{
		Catalog: c, Program: s.Program, Jobs: s.Jobs, Dir: p.Dir,
		Targets: s.Targets, Force: s.Force, Strict: s.Strict, Observer: s.Observer, Log: s.Log,
	}
	if s.Cluster != nil {
		cluster, err := slurm.New(c, p.Pipeline, *s.Cluster)
		if err != nil {
			return nil, err
		}
		defer func() {
			if err := cluster.Close(); err != nil {
				s.Log.Warn().Msg(err.Error())
			}
		}()
		opt.Executor = cluster
	}
	return schedule.Run(ctx, p.Pipeline, opt)
}

package cli

import (
	"cmp"
	"context"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/pecten-engine/pecten/catalog"
	"github.com/pecten-engine/pecten/hcl"
	"github.com/pecten-engine/pecten/internal/audit"
	"github.com/pecten-engine/pecten/internal/engine"
	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/engine/store"
	"github.com/pecten-engine/pecten/internal/report"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/runner"
)

type runFlags struct {
	loadFlags
	executorFlags
	replayer         func(*store.Catalog) *audit.Replayer
	targets, force   []string
	label, out, from string
	strict           bool
}

func (a *app) runCommand() *cobra.Command {
	var f runFlags
	cmd := &cobra.Command{
		Use: "run [DIR]", Short: "Run what has changed, and write the results",
		RunE: func(_ *cobra.Command, args []string) error { return a.run(&f, args) },
	}
	f.loadFlags.add(cmd)
	f.executorFlags.add(cmd)
	f.replayer = a.replayFlags(cmd)
	flags := cmd.Flags()
	flags.StringArrayVar(&f.targets, "target", nil, "run only this stage or output, and what it needs")
	flags.StringArrayVar(&f.force, "force", nil, "run this stage even if it is cached")
	flags.StringVar(&f.label, "label", "", "a name for the run, if it succeeds; gc keeps labelled runs")
	flags.StringVar(&f.out, "out", "", "the results folder (default results in the pipeline's)")
	flags.StringVar(&f.from, "from", "", "take the pipeline, inputs and variables from this run, not from the folder")
	flags.BoolVar(&f.strict, "strict", false, "fail the run if it has a warning that is not accepted")
	_ = cmd.RegisterFlagCompletionFunc("from", a.completeRuns)
	return cmd
}

func (a *app) run(f *runFlags, args []string) error {
	if err := store.CheckLabel(f.label); err != nil {
		return err
	}
	if err := a.takeDir(args); err != nil {
		return err
	}
	c, err := a.openCatalog()
	if err != nil {
		return err
	}
	a.startHashingCode()
	replayer := f.replayer(c)
	p, from, err := a.loadRun(f, replayer)
	if err != nil {
		return err
	}
	results, err := report.Open(cmp.Or(f.out, filepath.Join(a.dir, "results")), c.Dir())
	if err != nil {
		return err
	}
	release, err := c.Use(a.ctx)
	if err != nil {
		return err
	}
	defer release()
	cluster, err := a.cluster(&f.executorFlags)
	if err != nil {
		return err
	}

	writer := &resultsWriter{folder: results, unlock: func() {}, isCurrent: make(chan bool, 1)}
	defer func() { writer.unlock() }()
	progress := a.newProgress()
	run, err := runner.Run(a.ctx, p, engine.Seal[catalog.Catalog](c),
		runner.Jobs(replayer.Jobs), runner.Targets(f.targets...), runner.Force(f.force...), runner.Label(f.label),
		func(s *engine.Settings) {
			s.Program = a.Program
			s.Strict = f.strict
			s.Cluster = cluster
			s.Observer = progress
			s.Log = a.log
			s.Concluded = func(r *engine.Result) {
				if from != nil {
					r.Record.Diagnostics = append(audit.Drift(from, r.Record), r.Record.Diagnostics...)
				}
				writer.prepare(a.ctx, r)
			}
		})
	progress.end()
	if run == nil { // otherwise any error is among the record's diagnostics
		return err
	}
	r := writer.result.Record
	r.Diagnostics = slices.Concat(r.Diagnostics, writer.write(a.ctx, replayer.Jobs))
	return a.printRun(r, results)
}

// resultsWriter brings the results folder up to date with a run.
type resultsWriter struct {
	folder    *report.Folder
	result    *engine.Result
	unlock    func()    // releases the lock on the folder
	isCurrent chan bool // receives whether the folder already shows the run
}

// prepare is called before the run's record is stored. It locks the folder then, so
// that if runs overlap, the one that is recorded last also writes its results last.
func (w *resultsWriter) prepare(ctx context.Context, result *engine.Result) {
	w.result = result
	w.unlock = w.folder.Lock(ctx)
	// Check the folder while the record is stored. Storing changes the record, so use a copy.
	record := *result.Record
	go func() { w.isCurrent <- w.folder.Shows(record) }()
}

// write rewrites the folder, unless it is current or the run was interrupted.
func (w *resultsWriter) write(ctx context.Context, jobs int) graph.Diagnostics {
	isCurrent := <-w.isCurrent
	if isCurrent || w.result.Record.Outcome == store.Interrupted {
		return nil
	}
	diags, err := w.folder.Write(ctx, w.result, jobs)
	return append(diags, graph.ErrorsOf(err)...)
}

// loadRun loads the folder's pipeline. With --from it loads a stored one, and also returns its run.
func (a *app) loadRun(f *runFlags, replayer *audit.Replayer) (*hcl.Pipeline, *store.Record, error) {
	options, err := f.options()
	if err != nil {
		return nil, nil, err
	}
	if f.from == "" {
		p, err := hcl.Load(a.dir, a.Kinds, options...)
		return p, nil, err
	}
	from, err := a.findRun(replayer.Catalog, f.from)
	if err != nil {
		return nil, nil, err
	}
	p, err := replayer.Load(from, options...)
	return p, from, err
}

// printRun prints the warnings and the outputs. It returns the errors of a run that did not succeed.
func (a *app) printRun(r *store.Record, results *report.Folder) error {
	if a.ctx.Err() != nil {
		r.Outcome = store.Interrupted
	} else if r.Diagnostics.HasErrors() {
		r.Outcome = store.Unsuccessful
	}
	// Warnings come before the numbers, so that those are the last thing on the screen.
	diags := r.Findings()
	a.report(append(diags.Warnings(), r.Notices...))
	if diags.Has(graph.Warning) {
		fmt.Fprint(a.Stderr, "`pecten explain CODE` says what a code in square brackets means, and what to do.\n\n")
	}
	var summary store.Summary
	if a.json {
		summary = r.Summary()
	}
	if err := printEither(a, summary, func() string { return runText(r, results) }); err != nil {
		return err
	}
	if r.Outcome == store.Succeeded {
		return nil
	}
	return diags.Errors()
}

func runText(r *store.Record, results *report.Folder) string {
	var b strings.Builder
	w := tabwriter.NewWriter(&b, 0, 0, 2, ' ', 0)
	for _, o := range r.Outputs {
		fmt.Fprintf(w, "%s\t%v\n", o.Name, &o)
	}
	_ = w.Flush()
	fmt.Fprintf(&b, "\nRun %s: %s.\n", r.ID, r.Tally())
	if accepted := r.AcceptedFindings(); len(accepted) > 0 {
		count := words.Count(len(accepted), "finding")
		if flags := accepted.Where(func(d graph.Diagnostic) bool { return d.Flag }); len(flags) > 0 {
			count += ", including " + words.Count(len(flags), "flag")
		}
		fmt.Fprintf(&b, "Accepted: %s. The report gives the reasons.\n", count)
	}
	if r.Strict && r.Outcome == store.Succeeded {
		fmt.Fprintf(&b, "Strict: %s.\n", r.StrictScope())
	}
	if r.Outcome == store.Succeeded {
		fmt.Fprintf(&b, "Report: %s\n", filepath.Join(results.Dir(), "report.html"))
	}
	return b.String()
}

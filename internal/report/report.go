// Package report writes a run's results folder: its tables as CSV, its outputs
// as JSON, its figures as SVG, and one page that needs no network. It knows no
// fisheries: kinds and users declare what to draw.
package report

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"maps"
	"os"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/pecten-engine/pecten/internal/engine"
	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/engine/store"
	"github.com/pecten-engine/pecten/internal/files/tabular"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/pipeline"
)

// Shows reports whether the folder is already as Write would leave it.
func (f *Folder) Shows(r store.Record) bool {
	old := f.readManifest()
	if now, err := stamp(r); err != nil || now != old.Stamp {
		return false
	}
	for name, state := range old.Files {
		if !f.intact(name, state) {
			return false
		}
	}
	return true
}

// Write makes the folder show a run. The caller keeps other processes out of it.
// The diagnostics are figures that could not be drawn.
func (f *Folder) Write(ctx context.Context, run *engine.Result, jobs int) (graph.Diagnostics, error) {
	err := f.restore()
	if err != nil {
		return nil, f.writeError(err)
	}
	d := &draft{
		Folder:   f,
		old:      f.readManifest(),
		manifest: manifest{Files: map[string]fileState{}, Figures: map[pipeline.Hash][]picture{}},
	}
	if d.Stamp, err = stamp(*run.Record); err != nil {
		return nil, err
	}
	diags, err := d.fill(ctx, run, cmp.Or(jobs, runtime.GOMAXPROCS(0)))
	err = cmp.Or(err, ctx.Err())
	if err == nil {
		err = d.publish()
	}
	if err != nil {
		_ = os.RemoveAll(f.beside("new"))
		return diags, f.writeError(err)
	}
	return diags, nil
}

func (f *Folder) writeError(err error) error {
	return cannotWrite.Failf("%v.\n%s still shows an earlier run, if any. This one is in the catalog, so running again is quick.", err, f.dir)
}

// stamp hashes the record, except when it ran and what was cached. A stage's
// arguments follow from the sources and the results, so they are left out too.
func stamp(r store.Record) (pipeline.Hash, error) {
	stages := r.Stages
	r.Stages = nil
	r.Started = time.Time{}
	r.Seconds = 0
	data, err := json.Marshal(r)
	for _, s := range stages {
		data = append(data, s.Address...)
		data = append(data, s.Key...)
		for _, name := range slices.Sorted(maps.Keys(s.Results)) {
			data = append(data, s.Results[name].Object...)
		}
	}
	return pipeline.HashBytes(data), err
}

// fill writes all the files of the new folder. The diagnostics are figures that could not be drawn.
func (d *draft) fill(ctx context.Context, run *engine.Result, jobs int) (graph.Diagnostics, error) {
	if err := errors.Join(os.MkdirAll(d.path("tables"), 0o777), os.MkdirAll(d.path("figures"), 0o777)); err != nil {
		return nil, err
	}
	work, ctx := errgroup.WithContext(ctx)
	work.SetLimit(jobs)
	start := func(task func() error) {
		work.Go(func() error {
			if err := ctx.Err(); err != nil {
				return err
			}
			return task()
		})
	}
	names := fileNames{"tables/index": true}
	titles := newTitles(run)
	figures := listFigures(run, titles, names)
	for _, f := range figures {
		start(func() error { return d.draw(f) })
	}
	index := listTables(run, names)
	for _, row := range index {
		start(func() error { return d.putTable(row, run.Tables.Get(row.Address)) })
	}
	if err := work.Wait(); err != nil {
		return nil, err
	}

	var diags graph.Diagnostics
	for _, f := range figures {
		if f.err != nil {
			diags = append(diags, graph.WarningOf(notDrawn.About(f.file).Finding("%s: %v", f.file, f.err)))
		}
	}
	indexTable, indexErr := schema.Table(index)
	outputs, jsonErr := json.MarshalIndent(run.Record.Summary().Outputs, "", "  ")
	page, pageErr := renderPage(run, titles, listExhibits(run, titles, figures, index), diags)
	if err := errors.Join(indexErr, jsonErr, pageErr); err != nil {
		return diags, err
	}
	return diags, errors.Join(
		d.put("tables/index.csv", "", func() []byte { return tabular.CSV(indexTable, true) }),
		d.put("outputs.json", "", func() []byte { return append(outputs, '\n') }),
		d.put("report.html", "", func() []byte { return page }))
}

// putTable writes a table as CSV. A result that is a file is written as it is.
func (d *draft) putTable(row indexRow, t *pipeline.Table) error {
	return d.put("tables/"+row.File, pipeline.Hash(row.Hash), func() []byte {
		if file, ok := schema.TableFile(t); ok {
			return file.Data
		}
		return tabular.CSV(t, true)
	})
}

// indexRow is a row of tables/index.csv. It gives what a table's own file does not say.
type indexRow struct {
	File    string `col:"file"`
	Address string `col:"address"`
	Rows    int    `col:"rows"`
	Units   string `col:"units"`
	Flags   string `col:"flags"`
	Hash    string `col:"hash"`
}

// listTables names a file for each result, each output that is a table, and each table of the user's. Models are left out.
func listTables(run *engine.Result, names fileNames) []indexRow {
	var index []indexRow
	add := func(address string, flags graph.Flags, stored store.Table) {
		t := run.Tables.Get(address)
		if _, isModel := schema.TableModel(t); isModel || len(t.Names()) == 0 {
			return
		}
		var units []string
		for _, c := range t.Columns() {
			if c.Unit != "" {
				units = append(units, c.Name+": "+c.Unit)
			}
		}
		file := strings.TrimPrefix(names.take("tables/", address), "tables/")
		if _, isFile := schema.TableFile(t); !isFile {
			file += ".csv"
		}
		index = append(index, indexRow{
			File:    file,
			Address: address,
			Rows:    t.Len(),
			Units:   strings.Join(units, "; "),
			Flags:   flags.Brief(),
			Hash:    string(stored.Hash),
		})
	}
	for _, s := range run.Record.Stages {
		for _, name := range slices.Sorted(maps.Keys(s.Results)) {
			add(s.Address+"."+name, s.Carried.Union(run.Record.FailureFlags()), s.Results[name])
		}
	}
	for _, o := range run.Record.Outputs {
		if stored, ok := run.Record.OutputTables[o.Name]; ok {
			add("output."+o.Name, o.Flags, stored)
		}
	}
	flags := run.Record.Flags()
	for _, l := range run.UserTables {
		add(l.Address, flags.Of(l.Owners()), store.Table{Hash: l.Rows.Hash()})
	}
	return index
}

// fileNames hands out names that are safe and distinct on every file system.
type fileNames map[string]bool

var unsafeCharacters = regexp.MustCompile(`[^A-Za-z0-9_.+-]+`)

// safeName turns stage.fit["GB open"].years into fit-GB_open.years.
func safeName(address string) string {
	if root := graph.Root(address); root == "stage" || root == "output" {
		address = graph.Short(address)
	}
	name := strings.NewReplacer(`["`, "-", `"]`, "").Replace(address)
	name = strings.Trim(unsafeCharacters.ReplaceAllString(name, "_"), ".")
	return name[:min(len(name), 120)]
}

// take returns a new name for an address. Names that differ only in case count as the same.
func (taken fileNames) take(folder, address string) string {
	name := folder + safeName(address)
	if taken[strings.ToLower(name)] {
		name += "~" + pipeline.HashBytes([]byte(address)).Short()
	}
	taken[strings.ToLower(name)] = true
	return name
}

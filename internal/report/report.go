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
	"runtime"
	"slices"
	"strings"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/pecten-engine/pecten/internal/disk"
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

// Write makes the folder show a run. The caller has called [Folder.Lock].
// The diagnostics are warnings, such as of figures that could not be drawn.
func (f *Folder) Write(ctx context.Context, run *engine.Result, jobs int) (diags graph.Diagnostics, err error) {
	f.tidy()
	if err := f.checkClosed(); err != nil {
		return nil, err
	}
	d := &draft{
		Folder:   f,
		place:    f.newName("new"),
		old:      f.readManifest(),
		manifest: manifest{Files: map[string]fileState{}, Figures: map[pipeline.Hash][]picture{}},
	}
	if d.Stamp, err = stamp(*run.Record); err != nil {
		return nil, err
	}
	diags, err = d.fill(ctx, run, cmp.Or(jobs, runtime.GOMAXPROCS(0)))
	err = cmp.Or(err, ctx.Err())
	var left graph.Diagnostics
	if err == nil {
		left, err = d.publish()
	}
	if err != nil {
		_ = disk.RemoveAll(d.place)
		return diags, f.writeError(err)
	}
	return append(diags, left...), nil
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
	for _, dir := range []string{d.place, d.path("tables"), d.path("figures")} {
		if err := disk.MkdirAll(dir); err != nil {
			return nil, err
		}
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

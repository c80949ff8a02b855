package store_test

import (
	"errors"
	"math"
	"path/filepath"
	"testing"

	"github.com/pecten-engine/pecten/internal/engine/store"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/pipeline"
)

func TestAnonymousExportFindsANameOnlyInText(t *testing.T) {
	table := func(c pipeline.Column) *pipeline.Table {
		one, err := pipeline.NewTable(c)
		if err != nil {
			t.Fatal(err)
		}
		return one
	}
	spellsHost := math.Float64frombits(0x3ff0_0000_6d76_0000) // two of its bytes are "vm"
	for name, c := range map[string]struct {
		table *pipeline.Table
		warns bool
	}{
		"a number":       {table(pipeline.NumberColumn("x", []float64{spellsHost}, nil)), false},
		"part of a word": {table(pipeline.TextColumn("x", []string{"vms"}, nil)), false},
		"a cell":         {table(pipeline.TextColumn("x", []string{"made on", "VM", "today"}, nil)), true},
		"a kept file":    {schema.FileTable(pipeline.File{Name: "a.txt", Data: []byte("host vm")}), true},
	} {
		dir := t.TempDir()
		catalog, err := store.Open(dir)
		if err != nil {
			t.Fatal(err)
		}
		stored, putErr := catalog.PutTable(c.table)
		r := &store.Record{Name: "cod", Author: store.Author{Host: "vm"}, OutputTables: map[string]store.Table{"t": stored}}
		runErr := catalog.PutRun(r)
		_, warnings, exportErr := catalog.ExportAnonymous(r, filepath.Join(dir, "run.zip"))
		if err := errors.Join(putErr, runErr, exportErr); err != nil || (warnings != nil) != c.warns {
			t.Errorf("%s gives %v and %v", name, warnings, err)
		}
	}
}

package schema

import (
	"maps"
	"reflect"
	"slices"
	"sync"

	"github.com/pecten-engine/pecten/pipeline"
)

// watcher records what a kind asks of a *pipeline.Table, perhaps from several goroutines.
type watcher struct {
	table    *pipeline.Table   // not watched
	inferred map[string]string // the units that its columns do not state, by name

	mu     sync.Mutex
	asked  map[string]bool
	needed map[string]string // the units in which the kind took columns, by name
	fields []Field           // of the row structs that the table was read into, or is expected to fit
}

func newWatcher(t *pipeline.Table) *watcher {
	t, inferred := withoutInferredUnits(t.Watched(nil))
	return &watcher{table: t, inferred: inferred, asked: map[string]bool{}, needed: map[string]string{}}
}

// Asked implements [pipeline.Watcher].
func (w *watcher) Asked(name string) {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.asked[name] = true
}

// Expect declares optional columns of a table that a kind reads one by one, so that
// the tags of Row, such as like, help to find them under other names. It reads nothing.
func Expect[Row any](t *pipeline.Table) { expect(t, Fields(reflect.TypeFor[Row]())) }

func expect(t *pipeline.Table, fields []Field) {
	w, isWatched := t.Watcher().(*watcher)
	if !isWatched {
		return
	}
	w.mu.Lock()
	defer w.mu.Unlock()
	for _, f := range fields {
		if !HasField(w.fields, f.Name) {
			w.fields = append(w.fields, f)
		}
	}
}

// column is a column that has been asked for, or nil.
func (w *watcher) column(name string) *pipeline.Column {
	w.mu.Lock()
	defer w.mu.Unlock()
	if !w.asked[name] {
		return nil
	}
	return w.table.Column(name)
}

// usage is what has been asked so far. A name that was asked for in vain counts as an optional column.
func (w *watcher) usage(path string) *columnUsage {
	w.mu.Lock()
	defer w.mu.Unlock()
	u := usageOf(path, w.table, w.fields)
	u.read = maps.Clone(w.asked)
	for _, name := range slices.Sorted(maps.Keys(w.asked)) {
		if w.table.Column(name) == nil && !HasField(w.fields, name) {
			u.absent = append(u.absent, &Field{Name: name, Type: reflect.TypeFor[float64]()})
		}
	}
	return u
}

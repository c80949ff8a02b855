package guard

import (
	"cmp"
	"slices"
	"sync"

	"github.com/hashicorp/hcl/v2"

	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/language/diagnose"
)

// Warnings collects what the guards warn of: the first warning with each code
// at each place. It is safe for concurrent use, and its zero value is ready.
type Warnings struct {
	mu          sync.Mutex
	found       map[warningKey]graph.Diagnostic
	fromLoading map[warningKey]bool // those that the first report listed; nil before it
}

type warningKey struct {
	at   hcl.Range
	code string
}

// warn records a warning. detail is called only if the warning is new.
func (g *guard) warn(code finding.Warning, detail func() string) {
	w := g.Warnings
	if w == nil {
		return
	}
	w.mu.Lock()
	defer w.mu.Unlock()
	if w.found == nil {
		w.found = map[warningKey]graph.Diagnostic{}
	}
	key := warningKey{g.Range(), code.Code()}
	if _, seen := w.found[key]; !seen {
		site := diagnose.Site{At: key.at, Context: g.Context}
		w.found[key] = g.Reporter.Warning(site, code.About(g.argument).Finding("%s", detail()))
	}
}

// Report lists warnings in source order. The first call, at the end of loading,
// lists all so far. Each later call lists all that have been raised since loading.
func (w *Warnings) Report() (diags graph.Diagnostics) {
	w.mu.Lock()
	defer w.mu.Unlock()
	for key, found := range w.found {
		if !w.fromLoading[key] {
			diags = append(diags, found)
		}
	}
	if w.fromLoading == nil {
		w.fromLoading = map[warningKey]bool{}
		for key := range w.found {
			w.fromLoading[key] = true
		}
	}
	slices.SortFunc(diags, func(a, b graph.Diagnostic) int {
		return cmp.Or(cmp.Compare(a.Range.File, b.Range.File), cmp.Compare(a.Range.Line, b.Range.Line), cmp.Compare(a.Detail, b.Detail))
	})
	return diags
}

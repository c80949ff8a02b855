package guard

import (
	"cmp"
	"slices"
	"sync"

	"github.com/hashicorp/hcl/v2"

	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/language/diagnose"
	"github.com/pecten-engine/pecten/pipeline"
)

// Warnings collects what the guards warn of: the first warning with each code
// and subject at each place. It is safe for concurrent use, and its zero value is ready.
type Warnings struct {
	mu          sync.Mutex
	found       map[warningKey]graph.Diagnostic
	fromLoading map[warningKey]bool // those that the first report listed; nil before it
}

type warningKey struct {
	at            hcl.Range
	code, subject string
}

// warn records a warning at the guard's expression. detail is called only if the warning is new.
func (g *guard) warn(code finding.Warning, detail func() string) {
	key := warningKey{g.Range(), code.Code(), g.argument}
	g.record(key, func() pipeline.Finding { return code.About(g.argument).Finding("%s", detail()) })
}

// Report records a warning at the guard's expression. It makes the guard a [finding.Sink].
func (g *guard) Report(f pipeline.Finding) { g.WarnAt(g.Range(), f) }

// WarnAt records a warning at a place in the source.
func (w Watch) WarnAt(at hcl.Range, f pipeline.Finding) {
	f.Subject = cmp.Or(f.Subject, w.argument)
	w.record(warningKey{at, f.Code, f.Subject}, func() pipeline.Finding { return f })
}

func (w Watch) record(key warningKey, warning func() pipeline.Finding) {
	all := w.Warnings
	if all == nil {
		return
	}
	all.mu.Lock()
	defer all.mu.Unlock()
	if all.found == nil {
		all.found = map[warningKey]graph.Diagnostic{}
	}
	if _, seen := all.found[key]; !seen {
		all.found[key] = w.Reporter.Warning(diagnose.Site{At: key.at, Context: w.Context}, warning())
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

package guard

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"sync"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/zclconf/go-cty/cty"

	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/language/diagnose"
	"github.com/pecten-engine/pecten/internal/language/limit"
	"github.com/pecten-engine/pecten/internal/language/syntax"
	"github.com/pecten-engine/pecten/internal/language/value"
)

// guard evaluates an expression where the library would pass over a slip in
// silence: a key given twice, a comparison that is never true, a swallowed error, a runaway loop.
type guard struct {
	syntax.Wrapper
	Watch
	evaluate func(*guard, *hcl.EvalContext) (cty.Value, hcl.Diagnostics)
	sized    bool // it calls a function with a limit that an allowance widens
}

// Watch is where a guard's warnings go.
type Watch struct {
	diagnose.Reporter
	Warnings *Warnings // nil if warnings are not wanted
	Context  string
}

func (g *guard) Value(ctx *hcl.EvalContext) (cty.Value, hcl.Diagnostics) {
	if g.sized {
		ctx = limit.Widened(ctx)
	}
	return g.evaluate(g, ctx)
}

func (g *guard) plainly(ctx *hcl.EvalContext) (cty.Value, hcl.Diagnostics) {
	return g.Expression.Value(ctx)
}

// GuardAll puts guards into a declaration.
func (w Watch) GuardAll(root hclsyntax.Node, isVariable bool) {
	_ = hclsyntax.VisitAll(root, func(n hclsyntax.Node) hcl.Diagnostics {
		if a, ok := n.(*hclsyntax.Attribute); ok && (!isVariable || a.Name != "type") {
			a.Expr = w.GuardTree(a.Expr)
		}
		return nil
	})
}

func (w Watch) GuardTree(e hclsyntax.Expression) hclsyntax.Expression {
	for _, part := range syntax.Parts(e) {
		if *part != nil {
			*part = w.GuardTree(*part)
		}
	}
	return w.Guard(e)
}

func (w Watch) Guard(e hclsyntax.Expression) hclsyntax.Expression {
	g := &guard{Wrapper: syntax.Wrap(e), Watch: w}
	switch e := e.(type) {
	case *hclsyntax.LiteralValueExpr:
		if v, _ := e.Val.Unmark(); v.Type() == cty.Number && (v.AsBigFloat().IsInf() || max(v.AsBigFloat().MantExp(nil), -v.AsBigFloat().MantExp(nil)) > 1100) {
			g.evaluate = func(g *guard, _ *hcl.EvalContext) (cty.Value, hcl.Diagnostics) {
				return cty.DynamicVal, g.fail(limit.TooLarge, "A number's size must be from 1e-308 to 1e308.")
			}
		}
	case *hclsyntax.ObjectConsExpr:
		if len(e.Items) > 1 {
			g.evaluate = (*guard).object
		}
	case *hclsyntax.ForExpr:
		g.evaluate = (*guard).loop
	case *hclsyntax.BinaryOpExpr:
		switch e.Op {
		case hclsyntax.OpEqual, hclsyntax.OpNotEqual:
			g.evaluate = (*guard).equal
		case hclsyntax.OpDivide, hclsyntax.OpModulo:
			g.evaluate = (*guard).divide
		}
	case *hclsyntax.FunctionCallExpr:
		if g.sized = slices.Contains(limit.SizedNames, e.Name); g.sized {
			g.evaluate = (*guard).plainly
		}
		switch n := len(e.Args); {
		case e.ExpandFinal && e.Name != "try" && e.Name != "can" && syntax.ColumnArguments[e.Name] == 0, e.Name == "merge", e.Name == "coalesce":
			g.evaluate = (*guard).keepArguments
		case e.ExpandFinal:
		case e.Name == "range":
			g.evaluate = (*guard).repeatedRange
		case e.Name == "try" && n > 0, e.Name == "can" && n == 1:
			g.evaluate = (*guard).attempt
		case (e.Name == "contains" || e.Name == "index") && n == 2:
			g.evaluate = (*guard).search
		case e.Name == "where", e.Name == "where_not", e.Name == "between", e.Name == "filter" && n > 1:
			g.evaluate = (*guard).filtering
		}
	}
	if g.evaluate == nil {
		return e
	}
	return g
}

func (g *guard) fail(summary, format string, a ...any) hcl.Diagnostics {
	return hcl.Diagnostics{{Severity: hcl.DiagError, Summary: summary, Detail: fmt.Sprintf(format, a...), Subject: g.Range().Ptr()}}
}

// Warnings are the warnings that evaluating has raised, the first of each kind at each place.
type Warnings struct {
	mu      sync.Mutex
	found   map[doubtKey]graph.Diagnostic
	settled map[doubtKey]bool // those that loading has reported
}

type doubtKey struct {
	at      hcl.Range
	summary string
}

func (g *guard) warn(summary string, detail func() string) {
	if g.Warnings == nil {
		return
	}
	d, key := g.Warnings, doubtKey{g.Range(), summary}
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.found == nil {
		d.found = map[doubtKey]graph.Diagnostic{}
	}
	if _, seen := d.found[key]; !seen {
		d.found[key] = g.Diagnostic(graph.Warning, diagnose.Site{key.at, g.Context}, summary, detail())
	}
}

// Report lists the warnings since loading, or those of loading if that is now over.
func (d *Warnings) Report() (diags graph.Diagnostics) {
	d.mu.Lock()
	defer d.mu.Unlock()
	for key, found := range d.found {
		if !d.settled[key] {
			diags = append(diags, found)
		}
	}
	if d.settled == nil {
		d.settled = map[doubtKey]bool{}
		for key := range maps.Keys(d.found) {
			d.settled[key] = true
		}
	}
	slices.SortFunc(diags, func(a, b graph.Diagnostic) int {
		return cmp.Or(cmp.Compare(a.Range.File, b.Range.File), cmp.Compare(a.Range.Line, b.Range.Line), cmp.Compare(a.Detail, b.Detail))
	})
	return diags
}

// object refuses a key that is given twice, unless both give the same value.
func (g *guard) object(ctx *hcl.EvalContext) (cty.Value, hcl.Diagnostics) {
	e, _ := g.Expression.(*hclsyntax.ObjectConsExpr)
	v, diags := e.Value(ctx)
	if diags.HasErrors() || !v.Type().IsObjectType() || len(v.Type().AttributeTypes()) == len(e.Items) {
		return v, diags
	}
	plain := func(e hclsyntax.Expression) cty.Value {
		v, _ := e.Value(ctx)
		v, _ = v.UnmarkDeep()
		return v
	}
	first := map[string]hclsyntax.ObjectConsItem{}
	for _, item := range e.Items {
		key, _ := value.KeyText(plain(item.KeyExpr))
		before, twice := first[key]
		if first[key] = item; !twice {
			continue
		}
		a, b := before.KeyExpr.Range(), item.KeyExpr.Range()
		detail := fmt.Sprintf("%q is given at line %d, column %d, and again at line %d, column %d. Remove one; in a filter, several values go in a list.", key, a.Start.Line, a.Start.Column, b.Start.Line, b.Start.Column)
		if !plain(before.ValueExpr).RawEquals(plain(item.ValueExpr)) {
			return cty.DynamicVal, hcl.Diagnostics{{Severity: hcl.DiagError, Summary: diagnose.KeyTwice, Detail: detail, Subject: &b}}
		}
		g.warn(diagnose.KeyTwice, func() string { return detail })
	}
	return v, diags
}

// divide warns of a zero below the line, which gives an infinity that a comparison or min would hide.
func (g *guard) divide(ctx *hcl.EvalContext) (cty.Value, hcl.Diagnostics) {
	e, _ := g.Expression.(*hclsyntax.BinaryOpExpr)
	v, diags := e.Value(ctx)
	_, isWritten := syntax.Unwrap(e.RHS).(*hclsyntax.LiteralValueExpr)
	if plain, _ := v.Unmark(); diags.HasErrors() || !plain.IsKnown() || (e.Op == hclsyntax.OpDivide && (isWritten || !plain.AsBigFloat().IsInf())) {
		return v, diags
	}
	divisor, _ := e.RHS.Value(ctx)
	if plain, _ := divisor.Unmark(); plain.Type() == cty.Number && value.Float(plain) == 0 {
		g.warn("Division by zero", func() string { return cmp.Or(value.DescribeCell(divisor), "The divisor is 0.") })
	}
	return v, diags
}

// keepArguments is a call that the library would let lose the marks of an
// argument which it passes over: a null, or an empty list before "...".
func (g *guard) keepArguments(ctx *hcl.EvalContext) (cty.Value, hcl.Diagnostics) {
	call, args := syntax.ShallowCopy(g.Expression)
	values := make([]cty.Value, len(args))
	var diags hcl.Diagnostics
	for i, arg := range args {
		v, ds := (*arg).Value(ctx)
		values[i], *arg, diags = v, syntax.Literal(v, *arg), append(diags, ds...)
	}
	if diags.HasErrors() {
		return cty.DynamicVal, diags
	}
	v, ds := call.Value(ctx)
	return v.WithSameMarks(values...), append(diags, ds...)
}

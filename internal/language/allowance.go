package language

import (
	"maps"
	"math"
	"reflect"
	"sync"

	"github.com/hashicorp/hcl/v2"
	"github.com/zclconf/go-cty/cty"
	"github.com/zclconf/go-cty/cty/function"
	"github.com/zclconf/go-cty/cty/function/stdlib"

	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
)

// cellsPerLimit is how many cells that were read add the whole of a limit to it again: ten values for each.
const cellsPerLimit = maxValues / 10

// allowance widens the limits of one evaluation in proportion to the inputs and
// results that it draws on. Those are real data, where a count may have an extra zero.
type allowance struct {
	cells     func() float64 // asked only near a limit, since counting loads the results
	functions func() map[string]function.Function
}

func newAllowance(cells func() float64, functions func(*allowance) map[string]function.Function) *allowance {
	a := &allowance{cells: sync.OnceValue(cells)}
	a.functions = sync.OnceValue(func() map[string]function.Function { return functions(a) })
	return a
}

// functionsWithin is every function of the language, with the limits that an allowance has widened.
func functionsWithin(a *allowance) map[string]function.Function {
	all := maps.Clone(functions())
	maps.Copy(all, sizedFunctions(a))
	return all
}

// sizedFunctions are those whose result can be much larger than their arguments.
func sizedFunctions(a *allowance) map[string]function.Function {
	return map[string]function.Function{
		"flatten": checked(stdlib.FlattenFunc, a.checkTotal), "setproduct": checked(stdlib.SetProductFunc, a.checkProduct),
		"formatlist": checked(stdlib.FormatListFunc, a.checkFormat), "replace": checked(stdlib.ReplaceFunc, a.checkReplace),
		"concat": tableFunction(1, maxArguments, concat(a)), "join": tableFunction(2, 3, joinTablesOrTexts(a)), "rows": tableFunction(1, 1, rows(a)),
	}
}

var sizedNames = []string{"flatten", "setproduct", "formatlist", "replace", "concat", "join", "rows"}

// allowanceName holds the allowance in a context. No source can name it.
const allowanceName = "#allowance"

var allowanceType = cty.Capsule("allowance", reflect.TypeFor[allowance]())

// allowanceOf is nil where no table can be named, as in a --var.
func allowanceOf(ctx *hcl.EvalContext) *allowance {
	for ; ctx != nil; ctx = ctx.Parent() {
		if v, ok := ctx.Variables[allowanceName]; ok {
			a, _ := v.EncapsulatedValue().(*allowance)
			return a
		}
	}
	return nil
}

// allowed is a context whose functions keep to its allowance.
func allowed(ctx *hcl.EvalContext) *hcl.EvalContext {
	a := allowanceOf(ctx)
	if a == nil {
		return ctx
	}
	inner := ctx.NewChild()
	inner.Functions = a.functions()
	return inner
}

func (a *allowance) widen(limit float64) float64 {
	if a == nil {
		return limit
	}
	return limit + math.Round(limit*a.cells()/cellsPerLimit)
}

func (a *allowance) exceeded(n, limit float64) bool { return n > limit && n > a.widen(limit) }

func (a *allowance) check(what string, n, limit float64, noun string) error {
	if !a.exceeded(n, limit) {
		return nil
	}
	stated := words.Number(limit)
	if more := a.widen(limit) - limit; more > 0 {
		stated += ", and " + words.Number(more) + " more for the tables that it draws on"
	}
	return pipeline.Invalidf("", tooLarge, "%s would be about %s %s, and the limit is %s. Look for an extra zero; for many rows, use the table functions.", what, words.Number(n), noun, stated)
}

// cellsRead counts the cells of the inputs and results that the uses lead to, each once.
func (s *scope) cellsRead(uses []use, seen map[*decl]bool, counted map[*instance]bool) (cells float64) {
	for _, u := range uses {
		switch d := u.decl; {
		case d.root == moduleRoot:
			for _, output := range u.outputs {
				cells += s.cellsRead([]use{{decl: output}}, seen, counted)
			}
		case d.root == stageRoot && d.stage != nil:
			instances := u.only
			if instances == nil {
				instances = d.stage.instances
			}
			for _, in := range instances {
				if !counted[in] {
					counted[in] = true
					cells += cellsIn(s.resultsOf(in))
				}
			}
		case seen[d]:
		case d.root == inputRoot:
			seen[d] = true
			cells += cellsIn(d.value)
		default:
			seen[d] = true
			if cells += s.cellsRead(d.uses, seen, counted); d.given != nil {
				cells += s.cellsRead(d.given.uses, seen, counted)
			}
		}
	}
	return cells
}

// cellsIn counts the cells of the tables that a value holds.
func cellsIn(v cty.Value) (cells float64) {
	if v == cty.NilVal {
		return 0
	}
	visit(v, func(inner cty.Value, _ cty.ValueMarks) {
		if t := asTable(inner); t != nil {
			cells += float64(t.Len() * len(t.Names()))
		}
	})
	return cells
}

package limit

import (
	"math"
	"reflect"
	"sync"

	"github.com/hashicorp/hcl/v2"
	"github.com/zclconf/go-cty/cty"
	"github.com/zclconf/go-cty/cty/function"

	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
)

// cellsPerLimit is how many cells that were read add the whole of a limit to it again: ten values for each.
const cellsPerLimit = MaxValues / 10

// Allowance widens the limits of one evaluation in proportion to the inputs and
// results that it draws on. Those are real data, where a count may have an extra zero.
type Allowance struct {
	cells     func() float64 // asked only near a limit, since counting loads the results
	functions func() map[string]function.Function
}

func NewAllowance(cells func() float64, functions func(*Allowance) map[string]function.Function) *Allowance {
	a := &Allowance{cells: sync.OnceValue(cells)}
	a.functions = sync.OnceValue(func() map[string]function.Function { return functions(a) })
	return a
}

var SizedNames = []string{"flatten", "setproduct", "formatlist", "replace", "concat", "join", "rows"}

// AllowanceName holds the allowance in a context. No source can name it.
const AllowanceName = "#allowance"

var AllowanceType = cty.Capsule("allowance", reflect.TypeFor[Allowance]())

// AllowanceOf is nil where no table can be named, as in a --var.
func AllowanceOf(ctx *hcl.EvalContext) *Allowance {
	for ; ctx != nil; ctx = ctx.Parent() {
		if v, ok := ctx.Variables[AllowanceName]; ok {
			a, _ := v.EncapsulatedValue().(*Allowance)
			return a
		}
	}
	return nil
}

// Widened is a context whose functions keep to its allowance.
func Widened(ctx *hcl.EvalContext) *hcl.EvalContext {
	a := AllowanceOf(ctx)
	if a == nil {
		return ctx
	}
	inner := ctx.NewChild()
	inner.Functions = a.functions()
	return inner
}

func (a *Allowance) widen(limit float64) float64 {
	if a == nil {
		return limit
	}
	return limit + math.Round(limit*a.cells()/cellsPerLimit)
}

func (a *Allowance) Exceeded(n, limit float64) bool { return n > limit && n > a.widen(limit) }

func (a *Allowance) Check(what string, n, limit float64, noun string) error {
	if !a.Exceeded(n, limit) {
		return nil
	}
	stated := words.Number(limit)
	if more := a.widen(limit) - limit; more > 0 {
		stated += ", and " + words.Number(more) + " more for the tables that it draws on"
	}
	return pipeline.Invalidf("", TooLarge, "%s would be about %s %s, and the limit is %s. Look for an extra zero; for many rows, use the table functions.", what, words.Number(n), noun, stated)
}

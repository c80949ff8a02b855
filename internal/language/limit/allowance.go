package limit

import (
	"math"
	"reflect"
	"sync"

	"github.com/hashicorp/hcl/v2"
	"github.com/zclconf/go-cty/cty"
	"github.com/zclconf/go-cty/cty/function"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/words"
)

// cellsPerLimit is the number of cells that widens each limit by its own size. That allows ten values for each cell.
const cellsPerLimit = MaxValues / 10

// Allowance widens the limits of one evaluation in proportion to the inputs and
// results that it uses. Their size comes from real data, whereas a count in the
// source may have an extra zero. A nil Allowance leaves the limits as they are.
type Allowance struct {
	cells     func() float64 // called only near a limit, because counting loads the results
	functions func() map[string]function.Function
}

// allowanceName is the variable that stores the allowance in a context. No source can name it.
const allowanceName = "#allowance"

var allowanceType = cty.Capsule("allowance", reflect.TypeFor[Allowance]())

// Grant gives a context an allowance. cells counts the cells of the tables that
// the context uses, and functions makes the functions that apply the wider limits.
// Each is called at most once, and only if it is needed.
func Grant(ctx *hcl.EvalContext, cells func() float64, functions func(*Allowance) map[string]function.Function) {
	a := &Allowance{cells: sync.OnceValue(cells)}
	a.functions = sync.OnceValue(func() map[string]function.Function { return functions(a) })
	ctx.Variables[allowanceName] = cty.CapsuleVal(allowanceType, a)
}

// AllowanceOf returns a context's allowance. It is nil where no table can be named, as in a --var.
func AllowanceOf(ctx *hcl.EvalContext) *Allowance {
	for ; ctx != nil; ctx = ctx.Parent() {
		if v, ok := ctx.Variables[allowanceName]; ok {
			a, _ := v.EncapsulatedValue().(*Allowance)
			return a
		}
	}
	return nil
}

// Widened returns a context whose functions apply the limits that its allowance has widened.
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

// Exceeded reports whether n is above a limit even after it is widened.
func (a *Allowance) Exceeded(n, limit float64) bool { return n > limit && n > a.widen(limit) }

// Check returns an error if n exceeds the widened limit. The message starts "<what> would be about <n> <noun>".
func (a *Allowance) Check(what string, n, limit float64, noun string) error {
	if !a.Exceeded(n, limit) {
		return nil
	}
	stated := words.Number(limit)
	if more := a.widen(limit) - limit; more > 0 {
		stated += ", and " + words.Number(more) + " more for the tables that it draws on"
	}
	return finding.TooLarge.Invalidf("", "%s would be about %s %s, and the limit is %s. Look for an extra zero; for many rows, use the table functions.", what, words.Number(n), noun, stated)
}

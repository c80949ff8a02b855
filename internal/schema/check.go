package schema

import (
	"errors"
	"fmt"
	"math"
	"reflect"
	"runtime/debug"
	"slices"
	"strconv"
	"strings"

	"github.com/pecten-engine/pecten/internal/number"
	"github.com/pecten-engine/pecten/pipeline"
)

// Limit is one bound on a number.
type Limit struct {
	Words  string // "at least", "above", …
	Bound  float64
	allows func(x, bound float64) bool
}

func (l Limit) String() string { return l.Words + " " + pipeline.FormatNumber(l.Bound) }

var limitTags = []struct {
	tag, words string
	allows     func(x, bound float64) bool
}{
	{"min", "at least", func(x, b float64) bool { return x >= b }},
	{"above", "above", func(x, b float64) bool { return x > b }},
	{"max", "at most", func(x, b float64) bool { return x <= b }},
	{"below", "below", func(x, b float64) bool { return x < b }},
}

// yearLimits apply to a year that has no limits of its own, so that no span of years can exhaust the memory.
// Six digits leave room for a code such as 201306, where a year is only a label.
const yearLimits = `min:"-999999" max:"999999"`

func isYear(name string, t reflect.Type) bool {
	return Element(t).Kind() == reflect.Int && (name == "year" || name == "first_year" || name == "last_year")
}

func parseLimits(tag reflect.StructTag) []Limit {
	var limits []Limit
	for _, l := range limitTags {
		if text, ok := tag.Lookup(l.tag); ok {
			bound, err := strconv.ParseFloat(text, 64)
			if err != nil {
				panic(fmt.Sprintf("tag %s: %v", l.tag, err))
			}
			limits = append(limits, Limit{l.words, bound, l.allows})
		}
	}
	return limits
}

// Violation says how a number or text breaks the field's limits ("-1, but must
// be at least 0"), and is empty if it keeps them.
func (f *Field) Violation(v reflect.Value) string {
	var x float64
	switch {
	case v.Kind() == reflect.String:
		if f.OneOf == nil || slices.Contains(f.OneOf, v.String()) {
			return ""
		}
		return fmt.Sprintf("%q, but must be one of \"%s\"", v.String(), strings.Join(f.OneOf, `", "`))
	case v.CanInt():
		x = float64(v.Int())
	case v.CanFloat() && (!f.NaNNull || !math.IsNaN(v.Float())):
		x = v.Float()
	default:
		return ""
	}
	if !number.IsFinite(x) {
		return fmt.Sprintf("%v, but must be a finite number", x)
	}
	for _, l := range f.Limits {
		if !l.allows(x, l.Bound) {
			return fmt.Sprintf("%s, but must be %v", pipeline.FormatNumber(x), l)
		}
	}
	return ""
}

// Check runs the Check method of an addressable Args struct, if it has one.
func Check(args reflect.Value) (err error) {
	defer func() {
		if r := recover(); r != nil {
			err = &pipeline.Panic{Value: fmt.Sprint(r), Stack: string(debug.Stack())}
		}
	}()
	if c, ok := reflect.TypeAssert[interface{ Check() error }](args.Addr()); ok {
		return c.Check()
	}
	return nil
}

// CheckTags reports what is missing from the description of a struct and of
// the structs below it.
func CheckTags(t reflect.Type) error {
	var errs []error
	seen := map[string]bool{}
	for _, f := range Fields(t) {
		if f.Doc == "" {
			errs = append(errs, fmt.Errorf("%v: %s has no doc tag", t, f.Name))
		}
		for _, name := range []string{f.Name, f.Alias} {
			if name != "" && seen[name] {
				errs = append(errs, fmt.Errorf("%v: two fields are named %s", t, name))
			}
			seen[name] = true
		}
		if e := Element(f.Type); IsObject(e) {
			errs = append(errs, CheckTags(e))
		}
	}
	return errors.Join(errs...)
}

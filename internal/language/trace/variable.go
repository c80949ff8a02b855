package trace

import (
	"github.com/zclconf/go-cty/cty"

	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/engine/source"
	"github.com/pecten-engine/pecten/internal/language/value"
	"github.com/pecten-engine/pecten/pipeline"
)

// Variable returns the value of one of the pipeline's variables with each number in it
// marked. at is the variable's declaration, and se the standard error that it declares.
func (t *Tracer) Variable(name string, at graph.Range, whole cty.Value, se *float64) cty.Value {
	marked, _ := cty.Transform(whole, func(path cty.Path, v cty.Value) (cty.Value, error) {
		x, isNumber := numberIn(v)
		if !isNumber {
			return v, nil
		}
		path = path.Copy() // the library reuses it
		move := func(r *source.Request, to float64) {
			changed := value.SourceText(withNumberAt(whole, path, to))
			r.Overrides = append(r.Overrides, source.Override{Name: name, Text: changed, SetBy: "influence"})
		}
		steps, lastKey := describePath(path)
		number := source.Number{Name: "var." + name + steps, At: at, Value: x, IsText: value.IsText(v), SE: se, Move: move}
		return v.Mark(t.add(t.nameUses[lastKey], number)), nil
	})
	return marked
}

// describePath formats a path into a value as .bins.edges[2]. It also returns the last name in it, edges.
func describePath(path cty.Path) (steps, lastKey string) {
	for _, step := range path {
		switch step := step.(type) {
		case cty.GetAttrStep:
			steps += memberStep(step.Name)
			lastKey = step.Name
		case cty.IndexStep:
			key, _ := value.KeyText(step.Key)
			if step.Key.Type() == cty.String {
				steps += memberStep(key)
				lastKey = key
			} else {
				steps += "[" + key + "]"
			}
		}
	}
	return steps, lastKey
}

// withNumberAt returns a copy of a value with another number at one path. A text stays a text.
func withNumberAt(whole cty.Value, at cty.Path, x float64) cty.Value {
	changed, _ := cty.Transform(whole, func(path cty.Path, v cty.Value) (cty.Value, error) {
		switch {
		case !path.Equals(at):
			return v, nil
		case value.IsText(v):
			return cty.StringVal(pipeline.FormatNumber(x)), nil
		}
		return value.FromFloat(x), nil
	})
	return changed
}

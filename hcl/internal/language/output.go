package language

import (
	"encoding/json"
	"math"

	"github.com/zclconf/go-cty/cty"
	ctyjson "github.com/zclconf/go-cty/cty/json"

	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/pipeline"
)

type outputBlock struct {
	Value       *cty.Value `arg:"value" doc:"The value to report."`
	Unit        string     `arg:"unit,optional"`
	Description string     `arg:"description,optional"`
	SE          *float64   `arg:"se,optional" min:"0"`
	Low         *float64   `arg:"low,optional"`
	High        *float64   `arg:"high,optional"`
	Headline    *float64   `arg:"headline,optional"`
}

// output evaluates an output block. The record is nil while the value is unknown.
func (s *scope) output(d *decl) (cty.Value, *graph.Output, graph.Diagnostics) {
	block, dec, ok := decodeBlock[outputBlock](s, d)
	if !ok {
		if block.Value != nil && !dec.diags.HasErrors() {
			return *block.Value, nil, nil
		}
		return cty.DynamicVal, nil, dec.diags
	}
	if (block.Low == nil) != (block.High == nil) {
		return cty.DynamicVal, nil, s.invalid(d.site(), "Half an interval", "Give both low and high, or neither.")
	}
	plain, _ := block.Value.UnmarkDeep()
	if !isPlain(plain) {
		return cty.DynamicVal, nil, s.invalid(dec.locate("value"), "Value cannot be reported",
			"An output holds finite numbers, text and truth values, or lists and objects of them. Look for a division by zero, or take a table's values with cell or column.")
	}
	text, err := toJSON(plain)
	if err != nil {
		return cty.DynamicVal, nil, s.invalid(dec.locate("value"), "Value cannot be reported", "%v.", err)
	}
	out := &graph.Output{
		Name: d.name, Value: text, Unit: block.Unit, Description: block.Description,
		SE: block.SE, Low: block.Low, High: block.High, Headline: block.Headline,
		Range: place(dec.locate("value").at), Origins: dec.written["value"].origins,
	}
	for _, name := range []string{"se", "low", "high"} {
		out.Uncertainty = out.Uncertainty.Union(dec.written[name].origins)
	}
	return *block.Value, out, nil
}

func isFinite(x float64) bool { return !math.IsInf(x, 0) && !math.IsNaN(x) }

// toJSON rounds numbers to float64, which is all the precision that they have.
func toJSON(v cty.Value) (json.RawMessage, error) {
	if v.IsNull() {
		return json.RawMessage("null"), nil
	}
	switch {
	case v.Type() == cty.Number:
		return json.RawMessage(pipeline.FormatNumber(toFloat(v))), nil
	case v.Type().IsPrimitiveType():
		return ctyjson.Marshal(v, v.Type())
	}
	list, object := []json.RawMessage{}, map[string]json.RawMessage{}
	for key, item := range v.Elements() {
		text, err := toJSON(item)
		if err != nil {
			return nil, err
		}
		if list = append(list, text); isObject(v) {
			object[key.AsString()] = text
		}
	}
	if isObject(v) {
		return json.Marshal(object)
	}
	return json.Marshal(list)
}

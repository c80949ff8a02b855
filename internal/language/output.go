package language

import (
	"encoding/json"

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
	out := &graph.Output{
		Name: d.name, Unit: block.Unit, Description: block.Description,
		SE: block.SE, Low: block.Low, High: block.High, Headline: block.Headline,
		Range: place(dec.locate("value").at), Origins: dec.written["value"].origins,
	}
	for _, name := range []string{"se", "low", "high"} {
		out.Uncertainty = out.Uncertainty.Union(dec.written[name].origins)
	}
	if inner := d.handedOn(); inner != nil && !inner.broken {
		if _, said, _ := s.output(inner); said != nil {
			inheritFrom(out, said)
		}
	}
	if d.in.caller != nil { // it may hold anything, and is recorded if it is plain
		out.Name = d.address()
		if plain, _ := block.Value.UnmarkDeep(); !isPlain(plain) {
			return *block.Value, nil, nil
		}
	}
	if err := setValue(out, *block.Value); err != nil {
		return cty.DynamicVal, nil, s.invalid(dec.locate("value"), "Value cannot be reported", "%v", err)
	}
	return *block.Value, out, nil
}

// maxListedRows is the longest table whose rows stand in an output's JSON.
const maxListedRows = 1000

// setValue gives an output its value as JSON, and its table if it is one.
func setValue(out *graph.Output, v cty.Value) (err error) {
	plain, _ := v.UnmarkDeep()
	if t := asTable(plain); t != nil {
		if out.Table, out.Rows = t.Table, new(t.Len()); t.Len() > maxListedRows {
			out.Value, err = json.Marshal("table:" + t.Hash())
			return err
		}
		rows := make([]cty.Value, t.Len())
		for i := range rows {
			rows[i], _ = rowValue(t, i).UnmarkDeep()
		}
		plain = cty.TupleVal(rows)
	}
	if !isPlain(plain) {
		return sentence("An output holds a table, or finite numbers, text and truth values, or lists and objects of those. Look for a division by zero, or join several tables with concat.")
	}
	out.Value, err = toJSON(plain)
	return err
}

// sentence is an error that is ready to print.
type sentence string

func (s sentence) Error() string { return string(s) }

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

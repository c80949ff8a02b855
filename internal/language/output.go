package language

import (
	"cmp"
	"encoding/json"

	"github.com/zclconf/go-cty/cty"

	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/language/diagnose"
	"github.com/pecten-engine/pecten/internal/language/guard"
	"github.com/pecten-engine/pecten/internal/language/value"
	"github.com/pecten-engine/pecten/internal/unit"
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

func (s *scope) concludeOutput(d *decl, c *graph.Conclusion) graph.Diagnostics {
	_, output, diags := s.output(d)
	switch {
	case output == nil:
	case d.module.caller != nil:
		c.ModuleOutputs = append(c.ModuleOutputs, *output)
	default:
		c.Outputs = append(c.Outputs, *output)
	}
	return diags
}

// output evaluates an output block to its value and its record. The record is nil while an argument is unknown.
func (s *scope) output(d *decl) (cty.Value, *graph.Output, graph.Diagnostics) {
	block, dec, ok := decodeBlock[outputBlock](s, d)
	if !ok {
		if block.Value != nil && !dec.Diags.HasErrors() {
			return *block.Value, nil, nil
		}
		return cty.DynamicVal, nil, dec.Diags
	}
	if (block.Low == nil) != (block.High == nil) {
		return cty.DynamicVal, nil, s.Refuse(d.site(), finding.MissingArgument, "The output has only one end of its interval.\nGive both low and high, or neither.")
	}
	out := &graph.Output{
		Name:        d.name,
		Unit:        block.Unit,
		Description: block.Description,
		SE:          block.SE,
		Low:         block.Low,
		High:        block.High,
		Headline:    block.Headline,
		Range:       diagnose.Place(dec.Locate("value").At),
		Origins:     dec.Written["value"].Origins,
	}
	for _, name := range []string{"se", "low", "high"} {
		out.Uncertainty = out.Uncertainty.Union(dec.Written[name].Origins)
	}
	if forwarded := d.forwardedOutput(); forwarded != nil && !forwarded.broken {
		if _, inner, _ := s.output(forwarded); inner != nil {
			inheritFrom(out, inner)
		}
	}
	s.checkOutputUnits(d, out.Unit, *block.Value)
	v := withOutputUnit(*block.Value, block.Unit)
	if d.module.caller != nil { // a module's output may be any value, but is recorded only if it is plain
		out.Name = d.address()
		if plain, _ := v.UnmarkDeep(); !value.IsPlain(plain) {
			return v, nil, nil
		}
	}
	if err := setValue(out, v); err != nil {
		return cty.DynamicVal, nil, s.FromErrorAt(dec.Locate("value"), err)
	}
	return v, out, nil
}

// checkOutputUnits warns if an output's value is not in its unit, or if its uncertainty is in another unit than the value.
func (s *scope) checkOutputUnits(d *decl, stated string, v cty.Value) {
	var remarks pipeline.Remarks
	want := unit.Measure{Unit: stated}
	value.CheckUnit(&remarks, "value", v, want)
	want = cmp.Or(want, value.UnitOf(v))
	for _, name := range []string{"se", "low", "high"} {
		if a := d.attribute(name); a != nil {
			ctx, _ := s.context(d.uses, cty.NilVal)
			marked, _ := a.Expr.Value(ctx) // the decoder has evaluated it without errors, but keeps only the number
			value.CheckUnit(&remarks, name, marked, want)
		}
	}
	watch := guard.Watch{Reporter: s.Reporter, Warnings: &s.warnings, Context: d.site().Context}
	for _, f := range remarks.Findings {
		watch.WarnAt(d.attribute(f.Subject).NameRange, f)
	}
}

// withOutputUnit gives an output's unit to those of its numbers that have none, for the expressions that use the output.
func withOutputUnit(v cty.Value, stated string) cty.Value {
	if stated == "" {
		return v
	}
	measured, _ := cty.Transform(value.WithUnitsOnItems(v), func(_ cty.Path, inner cty.Value) (cty.Value, error) {
		if !value.IsNumber(inner) || value.UnitOf(inner).Unit != "" {
			return inner, nil
		}
		return value.WithUnit(inner, unit.Measure{Unit: stated, Basis: unit.Assumed}), nil
	})
	return measured
}

// maxListedRows is the most rows that an output's JSON lists. For a longer table it has the hash.
const maxListedRows = 1000

// setValue gives an output its value as JSON, and also its table if the value is one.
func setValue(out *graph.Output, v cty.Value) (err error) {
	plain, _ := v.UnmarkDeep()
	if t := value.AsTable(plain); t != nil {
		out.Table = t.Table
		out.Rows = new(t.Len())
		if t.Len() > maxListedRows {
			out.Value, err = json.Marshal("table:" + t.Hash())
			return err
		}
		rows := make([]cty.Value, t.Len())
		for i := range rows {
			rows[i] = value.PlainRow(t, i)
		}
		plain = cty.TupleVal(rows)
	}
	if !value.IsPlain(plain) {
		return unreportable.Invalidf("", "The value contains an infinite number, a model, or a table inside a list or an object.\nLook for a division by zero, or combine several tables with concat.")
	}
	out.Value, err = value.JSON(plain)
	return err
}

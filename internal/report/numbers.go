package report

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/pecten-engine/pecten/internal/engine"
	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/report/digits"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
)

// measure is a column of a table with the columns of its uncertainty, any of which may be nil.
type measure struct {
	value, se, cv, low, high *pipeline.Column
	probability              bool
}

// measureOf finds the columns that a heading names, or else those named after its own.
func measureOf(t *pipeline.Table, h pipeline.Heading) measure {
	m := measure{value: t.Column(h.Column), probability: h.Probability}
	if h.SE != "" || h.Low != "" {
		m.se, m.low, m.high = t.Column(h.SE), t.Column(h.Low), t.Column(h.High)
	} else if m.value.Type() == pipeline.Number {
		beside := func(suffix string) *pipeline.Column {
			if c := t.Column(h.Column + suffix); c != nil && c.Type() == pipeline.Number {
				return c
			}
			return nil
		}
		m.se, m.cv, m.low, m.high = beside("_se"), beside("_cv"), beside("_low"), beside("_high")
	}
	if m.low == nil || m.high == nil {
		m.low, m.high = nil, nil
	}
	return m
}

// numberAt is nil for a null, a text or no column.
func numberAt(c *pipeline.Column, row int) *float64 {
	if c != nil && !c.IsNull(row) {
		if x, ok := schema.CellNumber(c, row); ok {
			return &x
		}
	}
	return nil
}

func (m measure) estimate(x float64, row int) digits.Estimate {
	e := digits.Estimate{Value: x, SE: numberAt(m.se, row), Low: numberAt(m.low, row), High: numberAt(m.high, row), Probability: m.probability}
	if cv := numberAt(m.cv, row); cv != nil && e.SE == nil {
		e.SE = new(*cv * max(x, -x))
	}
	return e
}

// maxCopied is the most origins that a number can have and still be taken for a copy of one.
const maxCopied = 64

// copied gives a number that is a cell of a result the uncertainty which stands beside it there.
func copied(run *engine.Result, x float64, from graph.Origins) digits.Estimate {
	for _, cell := range from.Cells {
		if len(from.Cells) > maxCopied || graph.Root(cell.Table) != "stage" {
			continue
		}
		t := run.Tables.Get(cell.Table)
		if t == nil || cell.Row < 1 || cell.Row > t.Len() {
			continue
		}
		if there := numberAt(t.Column(cell.Column), cell.Row-1); there != nil && *there == x {
			return measureOf(t, pipeline.Heading{Column: cell.Column, Probability: digits.NamesProbability(cell.Column)}).estimate(x, cell.Row-1)
		}
	}
	return digits.Estimate{Value: x}
}

// stated is an output's number with the uncertainty that its block gives.
func stated(o *graph.Output, x float64) digits.Estimate {
	computed := slices.ContainsFunc(o.Owners(), func(owner string) bool { return graph.Root(owner) == "stage" })
	named := digits.NamesProbability(o.Name[strings.LastIndex(o.Name, ".")+1:]) || strings.HasPrefix(strings.ToLower(o.Description), "probability ")
	return digits.Estimate{Value: x, SE: o.SE, Low: o.Low, High: o.High, Probability: computed && named && o.Unit == ""}
}

var jsonToken = regexp.MustCompile(`"(?:[^"\\]|\\.)*"|-?\d[\d.eE+-]*|[,:]`)

// outputText is an output's value for a reader, and its uncertainty: "SE 5,800" or "10 to 14".
func outputText(run *engine.Result, o *graph.Output) (value, spread string) {
	x, ok := o.Number()
	switch {
	case ok:
		e := stated(o, x)
		spread = words.Join(", ", words.Enclose("SE ", e.SEText(), ""), e.Interval())
		if !e.Uncertain() && !e.Probability {
			e = copied(run, x, o.Origins)
		}
		return e.Text(), spread
	case o.Rows != nil || len(o.Value) == 0 || o.Value[0] == '"':
		return o.Text(), o.Spread()
	}
	return jsonToken.ReplaceAllStringFunc(o.Text(), func(token string) string {
		if x, err := strconv.ParseFloat(token, 64); err == nil {
			return strings.ReplaceAll(digits.Plain(x), ",", "")
		}
		if len(token) == 1 {
			return token + " "
		}
		return token
	}), o.Spread()
}

// spanText rounds a number in a text as the output or the cell that it repeats.
func spanText(run *engine.Result, s graph.Span) string {
	if s.Value == nil {
		return s.Text
	}
	for _, outputs := range [][]graph.Output{run.Record.Outputs, run.Record.ModuleOutputs} {
		for i := range outputs {
			o := &outputs[i]
			prefix, rest := graph.SplitModule(o.Address())
			named := prefix+strings.TrimPrefix(rest, "output.") == s.Output
			if !named && (s.Output != "" || len(s.Cells) == 0 || !slices.Equal(o.Cells, s.Cells)) {
				continue
			}
			if x, ok := o.Number(); ok && x == *s.Value {
				text, _ := outputText(run, o)
				return text
			}
		}
	}
	return copied(run, *s.Value, s.Origins).Text()
}

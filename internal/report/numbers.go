package report

import (
	"math"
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

// measureOf finds the columns of uncertainty that a heading names. If it names none,
// those of a column x are x_se, x_cv, x_low and x_high.
func measureOf(t *pipeline.Table, h pipeline.Heading) measure {
	m := measure{value: t.Column(h.Column), probability: h.Probability}
	if h.SE != "" || h.Low != "" {
		m.se = t.Column(h.SE)
		m.low, m.high = t.Column(h.Low), t.Column(h.High)
	} else if m.value.Type() == pipeline.Number {
		beside := func(suffix string) *pipeline.Column {
			if c := t.Column(h.Column + suffix); c != nil && c.Type() == pipeline.Number {
				return c
			}
			return nil
		}
		m.se = beside("_se")
		m.cv = beside("_cv")
		m.low, m.high = beside("_low"), beside("_high")
	}
	if m.low == nil || m.high == nil {
		m.low, m.high = nil, nil
	}
	return m
}

// numberAt returns a cell's number. It returns nil for a null, for text that is not a number, and for a nil column.
func numberAt(c *pipeline.Column, row int) *float64 {
	if c != nil && !c.IsNull(row) {
		if x, ok := schema.CellNumber(c, row); ok {
			return &x
		}
	}
	return nil
}

// estimate gives x the uncertainty in a row. Without an SE, it uses CV × |x|.
func (m measure) estimate(x float64, row int) digits.Estimate {
	e := digits.Estimate{Value: x, SE: numberAt(m.se, row), Low: numberAt(m.low, row), High: numberAt(m.high, row), Probability: m.probability}
	if cv := numberAt(m.cv, row); cv != nil && e.SE == nil {
		e.SE = new(*cv * math.Abs(x))
	}
	return e
}

// maxCopied is the most cells that a number can come from and still be taken for a copy of one of them.
const maxCopied = 64

// copiedEstimate looks among a number's origins for a cell of a stage's result with the
// same value. If there is one, the number takes the uncertainty of that cell.
func copiedEstimate(run *engine.Result, x float64, from graph.Origins) digits.Estimate {
	if len(from.Cells) > maxCopied {
		return digits.Estimate{Value: x}
	}
	for _, cell := range from.Cells {
		if graph.Root(cell.Table) != "stage" {
			continue
		}
		t := run.Tables.Get(cell.Table)
		row := cell.Row - 1
		if t == nil || row < 0 || row >= t.Len() {
			continue
		}
		if value := numberAt(t.Column(cell.Column), row); value != nil && *value == x {
			heading := pipeline.Heading{Column: cell.Column, Probability: digits.NamesProbability(cell.Column)}
			return measureOf(t, heading).estimate(x, row)
		}
	}
	return digits.Estimate{Value: x}
}

// statedEstimate is an output's number with the uncertainty that its block gives. It is a
// probability if a stage computed it, it has no unit, and its name or description says so.
func statedEstimate(o *graph.Output, x float64) digits.Estimate {
	isComputed := slices.ContainsFunc(o.Owners(), func(owner string) bool { return graph.Root(owner) == "stage" })
	ownName := o.Name[strings.LastIndex(o.Name, ".")+1:] // without any modules
	isCalledProbability := digits.NamesProbability(ownName) || strings.HasPrefix(strings.ToLower(o.Description), "probability ")
	return digits.Estimate{Value: x, SE: o.SE, Low: o.Low, High: o.High, Probability: isComputed && isCalledProbability && o.Unit == ""}
}

// jsonToken matches a string, a number, a comma or a colon.
var jsonToken = regexp.MustCompile(`"(?:[^"\\]|\\.)*"|-?\d[\d.eE+-]*|[,:]`)

// outputText formats an output's value for a reader, and its uncertainty as "SE 5,800" or "10 to 14".
func outputText(run *engine.Result, o *graph.Output) (value, spread string) {
	if x, isNumber := o.Number(); isNumber {
		e := statedEstimate(o, x)
		spread = words.Join(", ", words.Enclose("SE ", e.SEText(), ""), e.Interval())
		if !e.Uncertain() && !e.Probability {
			e = copiedEstimate(run, x, o.Origins) // decides only the digits
		}
		return e.Text(), spread
	}
	isTableOrText := o.Rows != nil || len(o.Value) == 0 || o.Value[0] == '"'
	if isTableOrText {
		return o.Text(), o.Spread()
	}
	return readableJSON(o.Text()), o.Spread()
}

// ValueText formats a value and its uncertainty as the report does. A number that is
// not one of the run's outputs is rounded as it would be inside a text block.
func ValueText(run *engine.Result, o *graph.Output) (value, spread string) {
	x, isNumber := o.Number()
	if isNumber && run.Record.Output(o.Name) == nil {
		return spanText(run, graph.Span{Value: &x, Origins: o.Origins}), ""
	}
	return outputText(run, o)
}

// readableJSON rounds the numbers in a list or a map, and puts a space after each comma and colon.
func readableJSON(text string) string {
	return jsonToken.ReplaceAllStringFunc(text, func(token string) string {
		if x, err := strconv.ParseFloat(token, 64); err == nil {
			return strings.ReplaceAll(digits.Plain(x), ",", "")
		}
		if len(token) == 1 {
			return token + " "
		}
		return token
	})
}

// spanText formats a piece of a text. A number is rounded in the same way as the output or the cell that it repeats.
func spanText(run *engine.Result, s graph.Span) string {
	if s.Value == nil {
		return s.Text
	}
	for _, outputs := range [][]graph.Output{run.Record.Outputs, run.Record.ModuleOutputs} {
		for i := range outputs {
			if repeats(s, &outputs[i]) {
				text, _ := outputText(run, &outputs[i])
				return text
			}
		}
	}
	return copiedEstimate(run, *s.Value, s.Origins).Text()
}

// repeats reports whether a number in a text has an output's value, and either
// names that output or was read from the same cells.
func repeats(s graph.Span, o *graph.Output) bool {
	prefix, rest := graph.SplitModule(o.Address())
	namesIt := s.Output == prefix+strings.TrimPrefix(rest, "output.")
	sharesCells := s.Output == "" && len(s.Cells) > 0 && slices.Equal(o.Cells, s.Cells)
	if !namesIt && !sharesCells {
		return false
	}
	x, isNumber := o.Number()
	return isNumber && x == *s.Value
}

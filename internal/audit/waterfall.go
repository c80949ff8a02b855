package audit

import (
	"fmt"
	"math"
	"strings"
	"text/tabwriter"

	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
)

// barWidth is the width of the waterfall in the text, in characters.
const barWidth = 24

// Text is a table for each output that moved, with its waterfall beside it.
func (b *Bridge) Text() string {
	var out strings.Builder
	fmt.Fprintf(&out, "From run %s to %s in %s\n", b.From, b.To, words.Count(len(b.Steps), "step"))
	out.WriteString(twoPipelines(b.Pipelines))
	for _, m := range b.Renamed {
		fmt.Fprintf(&out, "%s was %s\n", m.To, m.From)
	}
	if b.OtherUnit != nil {
		fmt.Fprintf(&out, "Left out because the unit changed: %s\n", words.List(b.OtherUnit, maxListed))
	}
	var unmoved []string
	for _, o := range b.outputs {
		scale := b.scaleOf(o.Name)
		if scale.low == scale.high {
			unmoved = append(unmoved, o.Name)
			continue
		}
		fmt.Fprintf(&out, "\n%s\n", b.title(o))
		b.writeSteps(&out, o.Name, scale)
	}
	if unmoved != nil {
		fmt.Fprintf(&out, "\nNo step moved %s.\n", words.List(unmoved, 20))
		if len(b.Steps) > 0 {
			fmt.Fprintln(&out, "If a step contains several edits, their effects may cancel. To separate them, make a run with only some of them.")
		}
	}
	b.writeEdits(&out, len(unmoved) < len(b.outputs))
	return out.String() + "\n" + b.Note + "\n"
}

// writeSteps writes one output's table: each step, the value after it, its effect and its bar.
func (b *Bridge) writeSteps(out *strings.Builder, output string, scale barScale) {
	w := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	start, end := b.Start[output], b.last[output]
	fmt.Fprintf(w, "  start\t%s\t\t%s\n", words.Number(start), scale.bar(start, start, "|"))
	for i, s := range b.Steps {
		m := s.Outputs[output]
		fill := "|"
		if m.Delta > 0 {
			fill = ">"
		} else if m.Delta < 0 {
			fill = "<"
		}
		bar := scale.bar(m.Value-m.Delta, m.Value, fill)
		fmt.Fprintf(w, "  %d. %s\t%s\t%s\t%s\n", i+1, s.label(false), words.Number(m.Value), words.Signed(words.Number(m.Delta)), bar)
	}
	fmt.Fprintf(w, "  end\t%s\t%s\t%s\n", words.Number(end), words.Signed(words.Number(end-start)), scale.bar(end, end, "|"))
	_ = w.Flush()
}

// label names the step and its arguments. Unless whole is set, a long list of arguments is cut.
func (s Step) label(whole bool) string {
	return shorten(words.Join(": ", s.Change, s.Detail), whole || s.Detail == "")
}

// writeEdits lists the steps that no table has described in full, with their edited lines.
func (b *Bridge) writeEdits(out *strings.Builder, hasTable bool) {
	var lines []string
	for i, s := range b.Steps {
		if hasTable && s.Edits == nil && s.label(false) == s.label(true) {
			continue
		}
		lines = append(lines, fmt.Sprintf("%d. %s", i+1, s.label(true)))
		for _, line := range editLines(s.Edits, false) {
			if line != strings.TrimSuffix(s.Change, " changed") { // a heading that would repeat the step's name
				lines = append(lines, "   "+line)
			}
		}
	}
	if lines != nil {
		fmt.Fprintf(out, "\nEdits in the steps\n  %s\n", strings.Join(lines, "\n  "))
	}
}

// barScale is the range of an output's values over the whole bridge.
type barScale struct{ low, high float64 }

func (b *Bridge) scaleOf(output string) barScale {
	scale := barScale{low: b.Start[output], high: b.Start[output]}
	for _, s := range b.Steps {
		scale.low = min(scale.low, s.Outputs[output].Value)
		scale.high = max(scale.high, s.Outputs[output].Value)
	}
	return scale
}

// bar draws the span between two values, by repeating the character fill.
func (s barScale) bar(from, to float64, fill string) string {
	column := func(x float64) int { return int(math.Round((x - s.low) / (s.high - s.low) * barWidth)) }
	left, right := column(min(from, to)), column(max(from, to))
	return strings.Repeat(" ", left) + strings.Repeat(fill, right-left+1)
}

// title names an output with its unit and flags. It also gives the flags of the first run, if they were others.
func (b *Bridge) title(o *graph.Output) string {
	about := b.Outputs[o.Name]
	was := ""
	if about.OldCaveat != about.Caveat {
		was = words.Enclose("(was [", about.OldCaveat, "])")
	}
	return words.Join(" ", o.Name, words.Enclose("(", o.Unit, ")"), words.Enclose("[", about.Caveat, "]"), was)
}

type waterfallRow struct {
	Output    string   `col:"output"`
	Step      string   `col:"step"`
	Before    *float64 `col:"before"` // null at the two ends
	After     float64  `col:"after"`
	Direction string   `col:"direction"`
}

// Waterfall is the bridge as a figure, with a panel for each output. The ends
// are points and not bars from zero, beside which small steps would not show.
func (b *Bridge) Waterfall() (graph.Figure, error) {
	var rows []waterfallRow
	for _, o := range b.outputs {
		rows = append(rows, waterfallRow{Output: b.title(o), Step: "start", After: b.Start[o.Name]})
		for i, s := range b.Steps {
			m := s.Outputs[o.Name]
			direction := "increase"
			if m.Delta < 0 {
				direction = "decrease"
			}
			rows = append(rows, waterfallRow{
				Output:    b.title(o),
				Step:      fmt.Sprintf("%d. %s", i+1, s.Change),
				Before:    new(m.Value - m.Delta),
				After:     m.Value,
				Direction: direction,
			})
		}
		rows = append(rows, waterfallRow{Output: b.title(o), Step: "end", After: b.last[o.Name]})
	}
	t, err := schema.Table(rows)
	return graph.Figure{Tables: map[string]*pipeline.Table{"steps": t}, Figure: pipeline.Figure{
		Name: "bridge", Title: "Bridge from " + b.From + " to " + b.To, Caption: b.Note, Panels: "output", XLabel: "Change", YLabel: "Value",
		Layers: []pipeline.Layer{
			{Mark: pipeline.Points, Table: "steps", X: "step", Y: "after", Label: "value"},
			{Mark: pipeline.Bars, Table: "steps", X: "step", Low: "before", High: "after", Group: "direction"},
		},
	}}, err
}

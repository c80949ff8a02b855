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
	for _, m := range b.Renamed {
		fmt.Fprintf(&out, "%s was %s\n", m.To, m.From)
	}
	var still []string
	for _, o := range b.outputs {
		start := b.Start[o.Name]
		low, high := start, start
		for _, s := range b.Steps {
			low, high = min(low, s.Outputs[o.Name].Value), max(high, s.Outputs[o.Name].Value)
		}
		if low == high {
			still = append(still, o.Name)
			continue
		}
		column := func(x float64) int { return int(math.Round((x - low) / (high - low) * barWidth)) }
		bar := func(from, to float64, fill string) string {
			left, right := column(min(from, to)), column(max(from, to))
			return strings.Repeat(" ", left) + strings.Repeat(fill, right-left+1)
		}
		fmt.Fprintf(&out, "\n%s\n", title(o))
		w := tabwriter.NewWriter(&out, 0, 0, 2, ' ', 0)
		fmt.Fprintf(w, "  start\t%s\t\t%s\n", words.Number(start), bar(start, start, "|"))
		for i, s := range b.Steps {
			m, fill := s.Outputs[o.Name], "|"
			if m.Delta > 0 {
				fill = ">"
			} else if m.Delta < 0 {
				fill = "<"
			}
			fmt.Fprintf(w, "  %d. %s\t%s\t%s\t%s\n", i+1, shorten(words.Join(": ", s.Change, s.Detail), len(s.Detail) == 0), words.Number(m.Value), words.Signed(words.Number(m.Delta)), bar(m.Value-m.Delta, m.Value, fill))
		}
		end := b.last[o.Name]
		fmt.Fprintf(w, "  end\t%s\t%s\t%s\n", words.Number(end), words.Signed(words.Number(end-start)), bar(end, end, "|"))
		_ = w.Flush()
	}
	if still != nil {
		fmt.Fprintf(&out, "\nNo step moved %s.\n", words.List(still, 20))
	}
	return out.String() + "\n" + b.Note + "\n"
}

func title(o *graph.Output) string {
	return words.Join(" ", o.Name, words.Enclose("(", o.Unit, ")"), words.Enclose("[", o.Flags.Brief(), "]"))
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
		rows = append(rows, waterfallRow{Output: title(o), Step: "start", After: b.Start[o.Name]})
		for i, s := range b.Steps {
			m, direction := s.Outputs[o.Name], "increase"
			if m.Delta < 0 {
				direction = "decrease"
			}
			rows = append(rows, waterfallRow{title(o), fmt.Sprintf("%d. %s", i+1, s.Change), new(m.Value - m.Delta), m.Value, direction})
		}
		rows = append(rows, waterfallRow{Output: title(o), Step: "end", After: b.last[o.Name]})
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

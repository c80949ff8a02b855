package figure

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/pecten-engine/pecten/internal/report/digits"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
)

// The most panels, and series in each, that a text alternative tells of one by one.
const maxToldPanels, maxToldSeries = 4, 4

// describe is a picture's text alternative: its axes, and what the data do.
func describe(f pipeline.Figure, panels []subset) string {
	x, y := axisLabels(f, panels[0].layers)
	sentences := []string{y + " against " + x}
	if n := len(panels); n > maxToldPanels {
		sentences[0] += fmt.Sprintf(", in %d panels, of which the first and the last follow", n)
		panels = []subset{panels[0], panels[n-1]}
	}
	for _, panel := range panels {
		var told, lines, categories []string
		for _, l := range panel.layers {
			for _, s := range l.series(&legend{}, &categories) {
				text := words.Join(" ", words.Enclose("", s.label, ":"), s.describe(&l, categories))
				if s.label == "" {
					text = strings.ToUpper(text[:1]) + text[1:]
				}
				if l.isReference() {
					lines = append(lines, text)
				} else {
					told = append(told, text)
				}
			}
		}
		if n := len(told); n > maxToldSeries {
			told = append(told[:maxToldSeries-1], fmt.Sprint(n-maxToldSeries+1, " more series"))
		}
		told = append(told, lines[:min(len(lines), maxToldSeries)]...)
		sentences = append(sentences, words.Join(". ", panel.title, strings.Join(told, ". ")))
	}
	return words.Join(". ", sentences...) + "."
}

// describe tells where a series starts and ends, and where it is lowest and highest.
func (s *series) describe(l *layer, categories []string) string {
	where := func(p point) string {
		if c := l.column(l.X); c != nil && c.Type() != pipeline.Number {
			return l.name(categories[int(p.x)])
		}
		return digits.Plain(p.x)
	}
	height := func(p point) float64 {
		switch {
		case s.mark == pipeline.VLine:
			return p.x
		case s.mark == pipeline.Bubbles || s.mark == pipeline.Tiles:
			return p.value + 0*p.y
		case math.IsNaN(p.y) && s.mark != pipeline.Line && s.mark != pipeline.Points:
			return (p.low + p.high) / 2
		}
		return p.y
	}
	tell := func(p point) string {
		e := digits.Estimate{Value: height(p)}
		switch {
		case s.mark == pipeline.Bubbles || s.mark == pipeline.Tiles:
			return fmt.Sprintf("%s at (%s, %s)", e.Text(), where(p), digits.Plain(p.y))
		case math.IsNaN(p.y):
			return fmt.Sprintf("between %s and %s at %s", digits.Plain(p.low), digits.Plain(p.high), where(p))
		case !math.IsNaN(p.low + p.high):
			e.Low, e.High = &p.low, &p.high
		}
		return e.Text() + " at " + where(p)
	}
	points := slices.DeleteFunc(slices.Clone(s.points), func(p point) bool {
		return math.IsNaN(height(p)) || math.IsNaN(p.x) && s.mark != pipeline.HLine
	})
	if len(points) == 0 {
		return "no values"
	}
	byHeight := func(a, b point) int { return cmp.Compare(height(a), height(b)) }
	first, last, lowest, highest := points[0], points[len(points)-1], slices.MinFunc(points, byHeight), slices.MaxFunc(points, byHeight)
	switch {
	case s.mark == pipeline.VLine:
		return "a vertical line at " + where(first)
	case s.mark == pipeline.HLine:
		return "a horizontal line at " + digits.Plain(first.y)
	case len(points) == 1:
		return tell(first)
	case s.mark == pipeline.Line || s.mark == pipeline.Band:
		text := "runs from " + tell(first) + " to " + tell(last)
		if height(lowest) < min(height(first), height(last)) {
			text += ", lowest " + tell(lowest)
		}
		if height(highest) > max(height(first), height(last)) {
			text += ", highest " + tell(highest)
		}
		return text
	}
	return fmt.Sprintf("%d %s, lowest %s, highest %s", len(points), s.mark, tell(lowest), tell(highest))
}

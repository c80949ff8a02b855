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

// The most panels, and series in each, that a text alternative describes one by one.
const (
	maxDescribedPanels = 4
	maxDescribedSeries = 4
)

// describe is a picture's text alternative: its axes, and what the data do.
func describe(f pipeline.Figure, panels []subset) string {
	x, y := axisLabels(f, panels[0].layers)
	sentences := []string{y + " against " + x}
	if n := len(panels); n > maxDescribedPanels {
		sentences[0] += fmt.Sprintf(", in %d panels, of which the first and the last follow", n)
		panels = []subset{panels[0], panels[n-1]}
	}
	for _, panel := range panels {
		sentences = append(sentences, describePanel(panel))
	}
	return words.Join(". ", sentences...) + "."
}

// describePanel describes the series of data, and then the reference lines.
func describePanel(panel subset) string {
	var data, references, categories []string
	for _, l := range panel.layers {
		for _, s := range l.series(&legend{}, &categories) {
			text := describer{series: s, layer: &l, categories: categories}.text()
			if s.label == "" {
				text = strings.ToUpper(text[:1]) + text[1:]
			} else {
				text = s.label + ": " + text
			}
			if l.isReference() {
				references = append(references, text)
			} else {
				data = append(data, text)
			}
		}
	}
	if n := len(data); n > maxDescribedSeries {
		const kept = maxDescribedSeries - 1
		data = append(data[:kept], fmt.Sprint(n-kept, " more series"))
	}
	references = references[:min(len(references), maxDescribedSeries)]
	return words.Join(". ", panel.title, strings.Join(append(data, references...), ". "))
}

// describer puts one series into words.
type describer struct {
	*series
	layer      *layer
	categories []string // the labels of the x axis, if it is text
}

// text says where the series starts and ends, and where it is lowest and highest.
func (d describer) text() string {
	points := slices.DeleteFunc(slices.Clone(d.points), func(p point) bool {
		lacksX := math.IsNaN(p.x) && d.mark != pipeline.HLine
		return lacksX || math.IsNaN(d.height(p))
	})
	if len(points) == 0 {
		return "no values"
	}
	first, last := points[0], points[len(points)-1]
	byHeight := func(a, b point) int { return cmp.Compare(d.height(a), d.height(b)) }
	lowest, highest := slices.MinFunc(points, byHeight), slices.MaxFunc(points, byHeight)
	switch {
	case d.mark == pipeline.VLine:
		return "a vertical line at " + d.xText(first)
	case d.mark == pipeline.HLine:
		return "a horizontal line at " + digits.Plain(first.y)
	case len(points) == 1:
		return d.pointText(first)
	case d.mark == pipeline.Line || d.mark == pipeline.Band:
		text := "runs from " + d.pointText(first) + " to " + d.pointText(last)
		if d.height(lowest) < min(d.height(first), d.height(last)) {
			text += ", lowest " + d.pointText(lowest)
		}
		if d.height(highest) > max(d.height(first), d.height(last)) {
			text += ", highest " + d.pointText(highest)
		}
		return text
	}
	return fmt.Sprintf("%d %s, lowest %s, highest %s", len(points), d.mark, d.pointText(lowest), d.pointText(highest))
}

// height is the number by which points are compared. It is NaN for a point that is not drawn.
func (d describer) height(p point) float64 {
	switch {
	case d.mark == pipeline.VLine:
		return p.x
	case d.showsValue() && math.IsNaN(p.y):
		return math.NaN()
	case d.showsValue():
		return p.value
	case math.IsNaN(p.y) && d.mark != pipeline.Line && d.mark != pipeline.Points:
		return (p.low + p.high) / 2
	}
	return p.y
}

func (d describer) xText(p point) string {
	if c := d.layer.column(d.layer.X); c != nil && c.Type() != pipeline.Number {
		return d.layer.name(d.categories[int(p.x)])
	}
	return digits.Plain(p.x)
}

// pointText formats a point as "138,000 at 2013".
func (d describer) pointText(p point) string {
	e := digits.Estimate{Value: d.height(p)}
	switch {
	case d.showsValue():
		return fmt.Sprintf("%s at (%s, %s)", e.Text(), d.xText(p), digits.Plain(p.y))
	case math.IsNaN(p.y):
		return fmt.Sprintf("between %s and %s at %s", digits.Plain(p.low), digits.Plain(p.high), d.xText(p))
	case present(p.low, p.high):
		e.Low, e.High = &p.low, &p.high
	}
	return e.Text() + " at " + d.xText(p)
}

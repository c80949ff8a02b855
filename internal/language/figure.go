package language

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/pipeline"
)

type figureBlock struct {
	Title   string `arg:"title" doc:"The figure's heading."`
	Caption string `arg:"caption,optional"`
	Placement
	Split  string       `arg:"split,optional"`
	Panels string       `arg:"panels,optional"`
	XLabel string       `arg:"x_label,optional"`
	YLabel string       `arg:"y_label,optional"`
	SameY  bool         `arg:"same_y,optional"`
	Map    bool         `arg:"map,optional"`
	Layers []layerBlock `block:"layer"`
}

type layerBlock struct {
	Mark  string          `arg:"mark" default:"line" oneof:"line,band,points,bars,bubbles,tiles,hline,vline"`
	Table *pipeline.Table `arg:"table,optional"`
	X     string          `arg:"x,optional"`
	Y     string          `arg:"y,optional"`
	Low   string          `arg:"low,optional"`
	High  string          `arg:"high,optional"`
	SE    string          `arg:"se,optional"`
	Value string          `arg:"value,optional"`
	Group string          `arg:"group,optional"`
	Label string          `arg:"label,optional"`
	At    *float64        `arg:"at,optional"`
}

func (s *scope) figure(d *decl, c *graph.Conclusion) graph.Diagnostics {
	block, dec, ok := decodeBlock[figureBlock](s, d)
	if dec.Diags.HasErrors() {
		return dec.Diags
	}
	if len(d.block.Body.Blocks) == 0 {
		return s.Invalid(d.site(), "Figure has no layer", "Add a layer { … } block.")
	}
	figure := graph.Figure{Address: d.address(), Tables: map[string]*pipeline.Table{}, Figure: pipeline.Figure{
		Name: graph.Short(d.address()), Title: block.Title, Caption: cmp.Or(block.Caption, block.Title), Section: block.Section, Rank: block.Rank,
		Split: block.Split, Panels: block.Panels, XLabel: block.XLabel, YLabel: block.YLabel, SameY: block.SameY, Map: block.Map,
	}}
	for i, l := range block.Layers {
		layer := pipeline.Layer{
			Mark: pipeline.Mark(l.Mark), X: l.X, Y: l.Y, Low: l.Low, High: l.High, SE: l.SE, Value: l.Value, Group: l.Group, Label: l.Label, At: l.At,
		}
		name := fmt.Sprintf("layer[%d]", i)
		if l.Table != nil {
			layer.Table, figure.Tables[name] = name, l.Table
		}
		if ok || l.Table != nil {
			dec.Diags = append(dec.Diags, s.FromErrorAt(dec.Locate(name), schema.CheckLayer(layer, l.Table))...)
		}
		figure.Layers = append(figure.Layers, layer)
	}
	for _, name := range []string{block.Split, block.Panels} {
		has := func(t *pipeline.Table) bool { return t.Column(name) != nil }
		if ok && name != "" && !slices.ContainsFunc(slices.Collect(maps.Values(figure.Tables)), has) {
			dec.Invalid(d.site().At, "Missing column", "No layer's table has the column %q.", name)
		}
	}
	for w := range maps.Values(dec.Written) {
		figure.Origins = figure.Union(w.Origins)
	}
	if dec.Complete() {
		c.Figures = append(c.Figures, figure)
	}
	return dec.Diags
}

package language

import (
	"cmp"
	"fmt"

	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/language/value"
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
	Mark  string       `arg:"mark" default:"line" oneof:"line,band,points,bars,bubbles,tiles,hline,vline"`
	Table *value.Table `arg:"table,optional"`
	X     string       `arg:"x,optional"`
	Y     string       `arg:"y,optional"`
	Low   string       `arg:"low,optional"`
	High  string       `arg:"high,optional"`
	SE    string       `arg:"se,optional"`
	Value string       `arg:"value,optional"`
	Group string       `arg:"group,optional"`
	Label string       `arg:"label,optional"`
	At    *float64     `arg:"at,optional"`
}

// concludeFigure evaluates a figure block. While some arguments are unknown, it only checks the others.
func (s *scope) concludeFigure(d *decl, c *graph.Conclusion) graph.Diagnostics {
	block, dec, allKnown := decodeBlock[figureBlock](s, d)
	if dec.Diags.HasErrors() {
		return dec.Diags
	}
	if len(d.block.Body.Blocks) == 0 {
		return s.Refuse(d.site(), finding.MissingArgument, "The figure has no layer.\nAdd a layer { … } block.")
	}
	figure := graph.Figure{
		Address: d.address(),
		Figure:  block.withoutLayers(graph.Short(d.address())),
		Tables:  map[string]*pipeline.Table{},
		Origins: dec.Origins(),
	}
	for i, l := range block.Layers {
		name := fmt.Sprintf("layer[%d]", i)
		layer := l.withoutTable()
		if l.Table != nil {
			layer.Table = name
			figure.Tables[name] = l.Table.Table
		}
		if allKnown || l.Table != nil {
			dec.Diags = append(dec.Diags, s.FromErrorAt(dec.Locate(name), schema.CheckLayer(layer, figure.Tables[name]))...)
		}
		figure.Layers = append(figure.Layers, layer)
	}
	for _, name := range []string{block.Split, block.Panels} {
		if allKnown && name != "" && !anyHasColumn(figure.Tables, name) {
			dec.Refuse(d.site().At, finding.MissingColumn, "No layer's table has the column %q.", name)
		}
	}
	if dec.Complete() {
		c.Figures = append(c.Figures, figure)
		dec.Diags = append(dec.Diags, s.unitWarnings(d, block.checkUnits)...)
	}
	return dec.Diags
}

func (b figureBlock) withoutLayers(name string) pipeline.Figure {
	return pipeline.Figure{
		Name:    name,
		Title:   b.Title,
		Caption: cmp.Or(b.Caption, b.Title),
		Section: b.Section,
		Rank:    b.Rank,
		Split:   b.Split,
		Panels:  b.Panels,
		XLabel:  b.XLabel,
		YLabel:  b.YLabel,
		SameY:   b.SameY,
		Map:     b.Map,
	}
}

func (b layerBlock) withoutTable() pipeline.Layer {
	return pipeline.Layer{
		Mark:  pipeline.Mark(b.Mark),
		X:     b.X,
		Y:     b.Y,
		Low:   b.Low,
		High:  b.High,
		SE:    b.SE,
		Value: b.Value,
		Group: b.Group,
		Label: b.Label,
		At:    b.At,
	}
}

func anyHasColumn(tables map[string]*pipeline.Table, name string) bool {
	for _, t := range tables {
		if t.Column(name) != nil {
			return true
		}
	}
	return false
}

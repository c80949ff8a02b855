package language

import (
	"fmt"

	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/pipeline"
)

type tableBlock struct {
	Title   string `arg:"title" doc:"The table's heading."`
	Caption string `arg:"caption,optional"`
	Placement
	Table   *pipeline.Table `arg:"table" doc:"The rows to show."`
	Columns []columnBlock   `block:"column,optional"`
}

type columnBlock struct {
	Name        string `arg:"name" doc:"The column to show."`
	Label       string `arg:"label,optional"`
	SE          string `arg:"se,optional"`
	Low         string `arg:"low,optional"`
	High        string `arg:"high,optional"`
	Decimals    *int   `arg:"decimals,optional" min:"0" max:"15"`
	Probability bool   `arg:"probability,optional"`
}

// listing evaluates a table block.
func (s *scope) listing(d *decl, c *graph.Conclusion) graph.Diagnostics {
	block, dec, _ := decodeBlock[tableBlock](s, d)
	if dec.Diags.HasErrors() || block.Table == nil {
		return dec.Diags
	}
	listing := graph.Listing{Address: d.address(), Rows: block.Table, Listing: pipeline.Listing{
		Name: graph.Short(d.address()), Title: block.Title, Caption: block.Caption, Section: block.Section, Rank: block.Rank,
	}}
	for i, b := range block.Columns {
		h := pipeline.Heading{Column: b.Name, Label: b.Label, SE: b.SE, Low: b.Low, High: b.High, Decimals: b.Decimals, Probability: b.Probability}
		if h.Column != "" || dec.Complete() { // else its name may wait for a stage
			dec.Diags = append(dec.Diags, s.FromErrorAt(dec.Locate(fmt.Sprintf("column[%d]", i)), schema.CheckHeading(h, block.Table))...)
		}
		listing.Columns = append(listing.Columns, h)
	}
	for _, w := range dec.Written {
		listing.Origins = listing.Union(w.Origins)
	}
	if dec.Complete() {
		c.Listings = append(c.Listings, listing)
	}
	return dec.Diags
}

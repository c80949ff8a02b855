package language

import (
	"fmt"

	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/language/value"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/pipeline"
)

// tableBlock is a table that the report shows.
type tableBlock struct {
	Title   string `arg:"title" doc:"The table's heading."`
	Caption string `arg:"caption,optional"`
	Placement
	Table   *value.Table  `arg:"table" doc:"The rows to show."`
	Columns []columnBlock `block:"column,optional"`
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

// concludeTable evaluates a table block. While some arguments are unknown, it only checks the others.
func (s *scope) concludeTable(d *decl, c *graph.Conclusion) graph.Diagnostics {
	block, dec, _ := decodeBlock[tableBlock](s, d)
	if dec.Diags.HasErrors() || block.Table == nil {
		return dec.Diags
	}
	listing := graph.Listing{
		Address: d.address(),
		Rows:    block.Table.Table,
		Origins: dec.Origins(),
		Listing: pipeline.Listing{
			Name:    graph.Short(d.address()),
			Title:   block.Title,
			Caption: block.Caption,
			Section: block.Section,
			Rank:    block.Rank,
		},
	}
	for i, column := range block.Columns {
		heading := column.heading()
		if heading.Column != "" || dec.Complete() { // otherwise its name may wait for a stage
			at := dec.Locate(fmt.Sprintf("column[%d]", i))
			dec.Diags = append(dec.Diags, s.FromErrorAt(at, schema.CheckHeading(heading, listing.Rows))...)
		}
		listing.Columns = append(listing.Columns, heading)
	}
	if dec.Complete() {
		c.Listings = append(c.Listings, listing)
		dec.Diags = append(dec.Diags, s.unitWarnings(d, block.checkUnits)...)
	}
	return dec.Diags
}

func (b columnBlock) heading() pipeline.Heading {
	return pipeline.Heading{
		Column:      b.Name,
		Label:       b.Label,
		SE:          b.SE,
		Low:         b.Low,
		High:        b.High,
		Decimals:    b.Decimals,
		Probability: b.Probability,
	}
}

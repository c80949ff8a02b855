// Package listing helps a kind to declare its tables in the report, and to mark the
// figures that the report shows first.
package listing

import (
	"slices"

	"github.com/pecten-engine/pecten/pipeline"
)

// Columns makes headings from pairs of a column and its label.
func Columns(pairs ...string) []pipeline.Heading {
	headings := make([]pipeline.Heading, 0, len(pairs)/2)
	for pair := range slices.Chunk(pairs, 2) {
		headings = append(headings, pipeline.Heading{Column: pair[0], Label: pair[1]})
	}
	return headings
}

// Years lists a fit's result "years": the year, and then pairs of a column and its label.
func Years(caption string, pairs ...string) pipeline.Listing {
	return pipeline.Listing{
		Name: "estimates", Title: "Estimates by year", Caption: caption, Section: "Estimates", Rank: 29, Lead: true,
		Table: "years", Columns: append(Columns("year", "Year"), Columns(pairs...)...),
	}
}

// Parameters lists a fit's result "parameters".
func Parameters(caption string, columns ...pipeline.Heading) pipeline.Listing {
	return pipeline.Listing{Name: "parameters", Title: "Parameters", Caption: caption, Section: "Estimates", Rank: 29, Table: "parameters", Columns: columns}
}

// Points lists reference points from the named result.
func Points(table, caption string, pairs ...string) pipeline.Listing {
	return pipeline.Listing{
		Name: "reference_points", Title: "Reference points", Caption: caption, Section: "Reference points", Rank: 50, Lead: true,
		Table: table, Columns: Columns(pairs...),
	}
}

// Options lists the choices open to managers, from the named result.
func Options(table, caption string, pairs ...string) pipeline.Listing {
	return pipeline.Listing{
		Name: "catch_options", Title: "Catch options", Caption: caption, Section: "Projections", Rank: 60, Lead: true,
		Table: table, Columns: Columns(pairs...),
	}
}

// Lead returns a copy of the figures in which the named ones are shown first in the report.
func Lead(figures []pipeline.Figure, names ...string) []pipeline.Figure {
	figures = slices.Clone(figures)
	for i := range figures {
		figures[i].Lead = slices.Contains(names, figures[i].Name)
	}
	return figures
}

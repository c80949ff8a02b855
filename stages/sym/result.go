package sym

import "github.com/pecten-engine/pecten/pipeline"

// Result is what a sym stage gives. Each table has rows for every region, and
// for the whole stock as the region "total".
type Result struct {
	Points     []Point    `out:"points" doc:"Reference points from the trimmed mean curves, by region and for the whole stock (total). The limits of f_msy, msy and b_msy are a 95% interval of the draws' own values. f_near_low and f_near_high are set by near_msy."`
	Curves     []Curve    `out:"curves" doc:"Trimmed means of the draws at each F. yield_low and yield_high span the draws that are kept, so their level is 1 − 2 × trim: an 80% interval by default."`
	Quantiles  []Quantile `out:"quantiles" doc:"The distributions of the draws' own reference points, as 1,000 equally likely quantiles. Each column is sorted on its own."`
	Histograms []Bar      `out:"histograms" doc:"The same distributions in classes."`
}

// Point contains the reference points of a region.
type Point struct {
	Region string  `col:"region" doc:"Region, or total."`
	FMSY   float64 `col:"f_msy" unit:"1/yr" doc:"F at the peak of the trimmed mean yield."`
	MSY    float64 `col:"msy" unit:"t" doc:"Trimmed mean yield at that F."`
	BMSY   float64 `col:"b_msy" unit:"t" doc:"Trimmed mean biomass at that F."`
	AtEdge bool    `col:"at_edge" doc:"Whether yield still rises at max_f, so that f_msy is only a lower limit."`

	FNearLow  float64 `col:"f_near_low" unit:"1/yr" doc:"The lowest F whose yield is within near_msy of MSY."`
	FNearHigh float64 `col:"f_near_high" unit:"1/yr" doc:"The highest such F, up to max_f."`

	FMSYLow  float64 `col:"f_msy_low" unit:"1/yr" doc:"2.5th percentile of the draws' own F_MSY."`
	FMSYHigh float64 `col:"f_msy_high" unit:"1/yr" doc:"97.5th percentile of the draws' own F_MSY, up to max_f."`
	MSYLow   float64 `col:"msy_low" unit:"t" doc:"2.5th percentile of the draws' own MSY."`
	MSYHigh  float64 `col:"msy_high" unit:"t" doc:"97.5th percentile of the draws' own MSY."`
	BMSYLow  float64 `col:"b_msy_low" unit:"t" doc:"2.5th percentile of the draws' own B_MSY."`
	BMSYHigh float64 `col:"b_msy_high" unit:"t" doc:"97.5th percentile of the draws' own B_MSY."`

	DrawsAtEdge    float64 `col:"draws_at_edge" doc:"The share of draws whose yield still rises at max_f."`
	DrawsCollapsed float64 `col:"draws_collapsed" doc:"The share of draws with no yield at any F of the grid; their reference points are zero."`

	FMax       *float64 `col:"f_max" unit:"1/yr" doc:"F at the peak of the trimmed mean yield per recruit; null for the total."`
	YMax       *float64 `col:"y_max" unit:"g" doc:"Trimmed mean yield per recruit at that F."`
	BMax       *float64 `col:"b_max" unit:"g" doc:"Trimmed mean biomass per recruit at that F."`
	FMaxAtEdge *bool    `col:"f_max_at_edge" doc:"Whether yield per recruit still rises at max_f."`
}

// Curve is a region's equilibrium at one F.
type Curve struct {
	Region            string   `col:"region" doc:"Region, or total."`
	F                 float64  `col:"f" unit:"1/yr" doc:"Fully recruited fishing mortality."`
	Yield             float64  `col:"yield" unit:"t" doc:"Trimmed mean landings a year."`
	YieldLow          float64  `col:"yield_low" unit:"t" doc:"The least yield that the trimmed mean keeps."`
	YieldHigh         float64  `col:"yield_high" unit:"t" doc:"The greatest yield that the trimmed mean keeps."`
	Biomass           float64  `col:"biomass" unit:"t" doc:"Trimmed mean biomass."`
	YieldPerRecruit   *float64 `col:"yield_per_recruit" unit:"g" doc:"Trimmed mean landings per recruit; null for the total."`
	BiomassPerRecruit *float64 `col:"biomass_per_recruit" unit:"g" doc:"Trimmed mean biomass per recruit; null for the total."`
}

// Quantile is one quantile of each of the draws' own reference points.
type Quantile struct {
	Region      string   `col:"region" doc:"Region, or total."`
	Probability float64  `col:"probability" doc:"The share of draws below: 0.0005, 0.0015 and so on."`
	FMSY        float64  `col:"f_msy" unit:"1/yr" doc:"F at a draw's greatest yield."`
	MSY         float64  `col:"msy" unit:"t" doc:"That yield."`
	BMSY        float64  `col:"b_msy" unit:"t" doc:"Biomass at that F."`
	FMax        *float64 `col:"f_max" unit:"1/yr" doc:"F at a draw's greatest yield per recruit; null for the total."`
	YMax        *float64 `col:"y_max" unit:"g" doc:"That yield per recruit."`
	BMax        *float64 `col:"b_max" unit:"g" doc:"Biomass per recruit at that F."`
}

// Bar is one class of a histogram.
type Bar struct {
	Region   string  `col:"region" doc:"Region, or total."`
	Quantity string  `col:"quantity" doc:"f_msy, msy or b_msy."`
	Value    float64 `col:"value" doc:"Middle of the class, in the quantity's unit. The classes end at the 99th percentile."`
	Share    float64 `col:"share" doc:"The share of draws in the class."`
}

var figures = []pipeline.Figure{
	{
		Name: "yield_curves", Title: "Equilibrium yield", Section: "Reference points", Rank: 50,
		Caption: "Trimmed mean yield against fishing mortality, for each region and the whole stock. Points mark MSY; a flat top means that F_MSY is loosely determined.",
		Layers: []pipeline.Layer{
			{Mark: pipeline.Line, Table: "curves", X: "f", Y: "yield", Group: "region"},
			{Mark: pipeline.Points, Table: "points", X: "f_msy", Y: "msy", Group: "region"},
		},
	},
	{
		Name: "yield_uncertainty", Title: "Uncertainty of the whole stock's yield", Section: "Reference points", Rank: 51,
		Caption: "Trimmed mean yield of the whole stock against fishing mortality, in a band that spans the draws it keeps. The band's level is 1 − 2 × trim, which is an 80% interval by default. The vertical line is F_MSY.",
		Layers: []pipeline.Layer{
			{Mark: pipeline.Line, Table: "curves", Where: map[string]string{"region": total}, X: "f", Y: "yield", Low: "yield_low", High: "yield_high"},
			{Mark: pipeline.VLine, Table: "points", Where: map[string]string{"region": total}, X: "f_msy", Label: "F_MSY"},
		},
	},
	histogramFigure("f_msy", "F_MSY", "1/yr"), histogramFigure("msy", "MSY", "t"), histogramFigure("b_msy", "B_MSY", "t"),
}

func histogramFigure(quantity, name, unit string) pipeline.Figure {
	return pipeline.Figure{
		Name: quantity + "_distribution", Title: "Distribution of " + name, Section: "Reference points", Rank: 52,
		Caption: "The share of draws by their own " + name + ", for each region and the whole stock, up to the 99th percentile. Draws whose yield still rises at the last F count at that F.",
		Panels:  "region", XLabel: name + " (" + unit + ")", YLabel: "Share of draws",
		Layers: []pipeline.Layer{{Mark: pipeline.Bars, Table: "histograms", Where: map[string]string{"quantity": quantity}, X: "value", Y: "share"}},
	}
}

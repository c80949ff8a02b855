package gamkrige

import "github.com/pecten-engine/pecten/stages/stock"

// Result is what gam_krige gives.
type Result struct {
	Index          []stock.Index   `out:"index" doc:"Abundance and biomass over the whole grid, by year."`
	Sizes          []stock.Size    `out:"sizes" doc:"Millions by size over the whole grid; empty without heights."`
	Subregions     []Subregion     `out:"subregions" doc:"Abundance and biomass by subregion."`
	SubregionSizes []SubregionSize `out:"subregion_sizes" doc:"Millions by size in each subregion; empty without heights."`
	Comparison     []Comparison    `out:"comparison" doc:"The estimate beside its cross-checks, by subregion and for all."`
	Cells          []Prediction    `out:"cells" doc:"The predicted density in each cell."`
	Coverage       []Coverage      `out:"coverage" doc:"How much of each estimate comes from cells that the track says little about."`
	Formulas       []FormulaScore  `out:"formulas" doc:"The candidate trends and how well each predicted."`
	Variograms     []VariogramFit  `out:"variograms" doc:"The candidate variograms of the residuals and how well each predicted."`
	Lags           []Lag           `out:"lags" doc:"The residuals' semivariance by distance, with the chosen curve."`
	Residuals      []Residual      `out:"residuals" doc:"Each segment beside the trend."`
	DepthStrata    []DepthStratum  `out:"depth_strata" doc:"The strata of the transect mean."`
}

// Where names a year and a subregion.
type Where struct {
	Year      int    `col:"year" doc:"Year of the survey."`
	Subregion string `col:"subregion" doc:"The subregion, or all for the whole grid."`
}

// Subject names one model or one of its estimates.
type Subject struct {
	Where
	Quantity string `col:"quantity" doc:"Either abundance, with densities per m2, or biomass, with densities in g/m2."`
}

// Totals are an abundance and a biomass with their CVs.
type Totals struct {
	Abundance   *float64 `col:"abundance" unit:"millions" doc:"Number of scallops; null where a cross-check has no segments."`
	AbundanceCV *float64 `col:"abundance_cv" doc:"CV of the abundance; null where it is zero or has no variance estimate."`
	Biomass     *float64 `col:"biomass" unit:"t" doc:"Meat weight; null without biomass densities."`
	BiomassCV   *float64 `col:"biomass_cv" doc:"CV of the biomass."`
}

// Subregion is the estimate for one subregion.
type Subregion struct {
	Where
	Area     float64 `col:"area" unit:"km2" doc:"Area of the cells."`
	Segments int     `col:"segments" doc:"Segments within the cells."`
	Totals
}

// SubregionSize is one bin of a subregion's size composition.
type SubregionSize struct {
	Subregion string `col:"subregion" doc:"The subregion."`
	stock.Size
}

// Comparison is the estimate by one method.
type Comparison struct {
	Where
	Method string `col:"method" doc:"One of gam_krige, kriging, transects and plain_mean."`
	Totals
}

// Prediction is one cell in one year.
type Prediction struct {
	Where
	X               float64  `col:"x" unit:"m" doc:"Easting."`
	Y               float64  `col:"y" unit:"m" doc:"Northing."`
	Depth           float64  `col:"depth" unit:"m" doc:"Bottom depth."`
	Area            float64  `col:"area" unit:"km2" doc:"Area of the cell."`
	Density         float64  `col:"density" unit:"1/m2" doc:"Trend plus kriged residual, which can be below zero."`
	Trend           float64  `col:"trend" unit:"1/m2" doc:"Density by the hurdle GAM alone."`
	KrigingVariance float64  `col:"kriging_variance" doc:"Kriging variance of the density's residual, with the nugget."`
	BiomassDensity  *float64 `col:"biomass_density" unit:"g/m2" doc:"Predicted meat weight per square metre."`
	OutsideDepths   bool     `col:"outside_depths" doc:"Whether the cell is shallower or deeper than all its model's segments."`
}

// Coverage counts the doubtful cells of one estimate. A share is null where the estimate is zero.
type Coverage struct {
	Subject
	Cells         int      `col:"cells" doc:"Cells in the subregion."`
	OutsideCells  int      `col:"outside_cells" doc:"Cells shallower or deeper than all the model's segments."`
	OutsideShare  *float64 `col:"outside_share" doc:"Their share of the estimate."`
	FarCells      int      `col:"far_cells" doc:"Cells further than the cutoff from all the model's segments."`
	FarShare      *float64 `col:"far_share" doc:"Their share of the estimate."`
	NegativeCells int      `col:"negative_cells" doc:"Cells with a predicted density below zero."`
	NegativeShare *float64 `col:"negative_share" doc:"Their share of the estimate."`
}

// FormulaScore is one candidate trend.
type FormulaScore struct {
	Subject
	Formula string   `col:"formula" doc:"The formula."`
	RMSE    *float64 `col:"rmse" doc:"Cross-validated root mean squared error; null for a lone or failed candidate."`
	EDF     *float64 `col:"edf" doc:"Effective degrees of freedom of both parts."`
	Chosen  bool     `col:"chosen" doc:"Whether the estimate uses it."`
	Failure *string  `col:"failure" doc:"Why it could not be fitted."`
	Total   *float64 `col:"total" doc:"The estimate with this trend and the chosen variogram, in millions or t."`
	Rival   bool     `col:"rival" doc:"Whether its error is within one standard error of the chosen formula's, so that other folds might choose it."`
}

// VariogramFit is one candidate variogram.
type VariogramFit struct {
	Subject
	Shape  string   `col:"shape" doc:"Spherical or exponential."`
	Nugget float64  `col:"nugget" doc:"Variance of a segment's noise."`
	Sill   float64  `col:"sill" doc:"Variance of the correlated part."`
	Range  float64  `col:"range" unit:"m" doc:"Range along the angle."`
	Angle  *float64 `col:"angle" doc:"Direction of the longest range, in degrees clockwise from north; null if isotropic."`
	Ratio  float64  `col:"ratio" doc:"Shortest range over the longest."`
	Score  *float64 `col:"score" doc:"Median or mean squared leave-one-out error; null for a lone candidate."`
	Chosen bool     `col:"chosen" doc:"Whether the estimate uses it."`
}

// Lag is one class of distance in a variogram.
type Lag struct {
	Subject
	Model        string  `col:"model" doc:"Year and subregion as one label."`
	Direction    string  `col:"direction" doc:"All pairs or, for an anisotropic variogram, those along or across its angle."`
	Distance     float64 `col:"distance" unit:"m" doc:"Mean distance of the pairs."`
	Pairs        int     `col:"pairs" doc:"Number of pairs of segments."`
	Semivariance float64 `col:"semivariance" doc:"Half the mean squared difference of their residuals."`
	Fitted       float64 `col:"fitted" doc:"The chosen variogram's value for those pairs."`
}

// Residual is one segment in one model.
type Residual struct {
	Subject
	X        float64 `col:"x" unit:"m" doc:"Easting."`
	Y        float64 `col:"y" unit:"m" doc:"Northing."`
	Depth    float64 `col:"depth" unit:"m" doc:"Bottom depth."`
	Observed float64 `col:"observed" doc:"Observed density."`
	Presence float64 `col:"presence" doc:"Fitted chance that the segment has scallops."`
	Trend    float64 `col:"trend" doc:"Fitted density."`
	Residual float64 `col:"residual" doc:"Observed less fitted density."`
}

// DepthStratum is one stratum of the transect mean.
type DepthStratum struct {
	Subject
	From      *float64 `col:"from_depth" unit:"m" doc:"Least depth; null for the shallowest stratum."`
	To        *float64 `col:"to_depth" unit:"m" doc:"Depth at which the next stratum starts; null for the deepest."`
	Area      float64  `col:"area" unit:"km2" doc:"Area of its cells."`
	Transects int      `col:"transects" doc:"Number of transects."`
	Density   *float64 `col:"density" doc:"Weighted mean of the transects' densities; null if there are none."`
}

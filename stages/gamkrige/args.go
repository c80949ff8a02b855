package gamkrige

import (
	"cmp"
	"errors"
	"slices"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/capacity"
	"github.com/pecten-engine/pecten/stages/internal/numeric/gam"
	"github.com/pecten-engine/pecten/stages/internal/numeric/geostat"
	"github.com/pecten-engine/pecten/stages/stock"
)

// Args are the arguments of gam_krige.
type Args struct {
	Segments []Segment `arg:"segments" doc:"Mean density in each short piece of track. Each year is estimated on its own."`
	Grid     []Cell    `arg:"grid" doc:"The cells to add up, in the segments' projection."`
	CellArea *float64  `arg:"cell_area,optional" unit:"km2" above:"0" doc:"Area of each cell of a regular grid. Give this or an area column."`

	Pooled        bool    `arg:"pooled" default:"false" doc:"Whether all subregions share one model. Otherwise each has its own."`
	Buffer        float64 `arg:"buffer" default:"1000" unit:"m" min:"0" doc:"A model also uses the segments this far outside its cells."`
	OutsideDepths string  `arg:"outside_depths" default:"hold" oneof:"hold,extrapolate,zero" doc:"For a cell beyond the sampled depths: hold its depth at the nearest sampled one, extrapolate the trend, or count no scallops there."`

	Formulas []string `arg:"formulas,optional" doc:"Candidate trends, such as s(x, y, k = 15) + s(depth), in x, y, depth, x_plus_y, x_plus_half_y and half_x_plus_y. The default is the twelve of NEFSC (2014)."`
	Weights  string   `arg:"weights" default:"equal" oneof:"equal,area,spread" doc:"Weight of a segment in the GAM: equal, by the area seen, or by its number of images and the SD among them."`
	Folds    int      `arg:"folds" default:"10" min:"2" max:"100" doc:"Folds of the cross-validation that chooses the formula."`
	Repeats  int      `arg:"repeats" default:"1" min:"1" max:"100" doc:"Times to repeat the cross-validation with new folds. The errors are averaged, so that the choice depends less on the seed."`
	Seed     int      `arg:"seed" default:"1" doc:"Seed that assigns the segments to folds."`

	Shapes        []string    `arg:"shapes" default:"[\"spherical\", \"exponential\"]" doc:"Candidate variogram shapes: spherical, exponential or both."`
	Angles        []float64   `arg:"angles" default:"[0, 20, 40, 60, 80, 100, 120, 140, 160]" min:"0" below:"180" doc:"Candidate directions of the longest range, in degrees clockwise from north. An isotropic variogram is always a candidate."`
	Criterion     string      `arg:"criterion" default:"median" oneof:"median,mean" doc:"The summary of squared leave-one-out errors that chooses the variogram."`
	Lag           float64     `arg:"lag" default:"1000" unit:"m" above:"0" doc:"Width of the variogram's distance classes."`
	Cutoff        float64     `arg:"cutoff" default:"20000" unit:"m" above:"0" doc:"Greatest distance in the variogram."`
	Variograms    []Variogram `block:"variogram" doc:"A variogram of the residuals to use instead of fitting one."`
	Neighbours    int         `arg:"neighbours" default:"100" min:"1" max:"500" doc:"Nearest segments from which each cell is kriged."`
	LocalVariance bool        `arg:"local_variance" default:"true" doc:"Whether the CV allows for residuals being larger where the trend is higher. Otherwise the same variogram applies everywhere."`

	CrossChecks    bool      `arg:"cross_checks" default:"true" doc:"Whether to estimate by plain kriging and by the stratified transect mean too."`
	DepthBreaks    []float64 `arg:"depth_breaks,optional" unit:"m" above:"0" doc:"Depths between the transect mean's strata. By default up to two are found as change points."`
	Change         string    `arg:"change" default:"both" oneof:"mean,variance,both" doc:"What changes at a change point."`
	TransectGap    float64   `arg:"transect_gap" default:"2000" unit:"m" above:"0" doc:"A transect ends at a longer gap between segments."`
	TransectLength float64   `arg:"transect_length" default:"10000" unit:"m" above:"0" doc:"Greatest length of a transect."`

	Heights     []Height    `arg:"heights,optional" doc:"Measured scallops by segment, for size compositions."`
	Bins        *stock.Bins `arg:"bins,optional" doc:"Size bins of the compositions; needed with heights."`
	SizeWeights string      `arg:"size_weights" default:"kriged" oneof:"kriged,strata" doc:"Whether each cell's kriged abundance takes the sizes measured nearest to it, or each stratum takes the mean of its segments, wherever the track went."`
}

// Segment is a short piece of a camera's track.
type Segment struct {
	Year           float64  `col:"year" min:"0" doc:"Year of the survey; a fraction is dropped."`
	Segment        string   `col:"segment,optional" doc:"Name of the segment within its year; needed with heights."`
	X              float64  `col:"x" unit:"m" doc:"Easting."`
	Y              float64  `col:"y" unit:"m" doc:"Northing."`
	Depth          float64  `col:"depth" unit:"m" above:"0" doc:"Bottom depth."`
	Density        float64  `col:"density" unit:"1/m2" min:"0" doc:"Scallops per square metre."`
	BiomassDensity *float64 `col:"biomass_density,optional" unit:"g/m2" min:"0" doc:"Meat weight per square metre."`
	Area           *float64 `col:"area,optional" unit:"m2" above:"0" doc:"Bottom seen in the images."`
	Images         *int     `col:"images,optional" min:"1" max:"100000000" doc:"Number of images; needed for spread weights."`
	DensitySD      *float64 `col:"density_sd,optional" unit:"1/m2" min:"0" doc:"SD of the density among images; needed for spread weights."`
	BiomassSD      *float64 `col:"biomass_density_sd,optional" unit:"g/m2" min:"0" doc:"SD of the biomass density among images; needed for spread weights."`
	Place          pipeline.Place
}

// Cell is a cell of the prediction grid.
type Cell struct {
	X         float64  `col:"x" unit:"m" doc:"Easting of the centre."`
	Y         float64  `col:"y" unit:"m" doc:"Northing of the centre."`
	Depth     float64  `col:"depth" unit:"m" above:"0" doc:"Bottom depth."`
	Area      *float64 `col:"area,optional" unit:"km2" above:"0" doc:"Area of the cell, in place of cell_area."`
	Subregion string   `col:"subregion,optional" doc:"Subregion that the cell is in."`
	Stratum   string   `col:"stratum,optional" doc:"Stratum by which sizes are expanded within the subregion; cells without one form one more."`
	Place     pipeline.Place
}

// Height is some scallops of one size, seen in a segment.
type Height struct {
	Year    int     `col:"year" doc:"Year of the survey."`
	Segment string  `col:"segment" doc:"Name of the segment."`
	Height  float64 `col:"height" unit:"mm" above:"0" doc:"Shell height."`
	Number  float64 `col:"number,optional" like:"count,counts,frequency,freq" default:"1" min:"0" doc:"Number of that height."`
	Place   pipeline.Place
}

// Variogram is a variogram that the user gives.
type Variogram struct {
	Quantity string  `label:"quantity" oneof:"abundance,biomass" doc:"The estimate that it serves."`
	Shape    string  `arg:"shape" oneof:"spherical,exponential" doc:"How correlation falls with distance."`
	Nugget   float64 `arg:"nugget" min:"0" doc:"Variance of a segment's noise, in the square of the density's unit."`
	Sill     float64 `arg:"sill" min:"0" doc:"Variance of the correlated part (the partial sill)."`
	Range    float64 `arg:"range" unit:"m" above:"0" doc:"Range along the angle. An exponential correlation is 0.05 at three ranges."`
	Angle    float64 `arg:"angle" default:"0" min:"0" below:"180" doc:"Direction of the longest range, in degrees clockwise from north."`
	Ratio    float64 `arg:"ratio" default:"1" above:"0" max:"1" doc:"Shortest range over the longest."`
}

// shapeNames is indexed by [geostat.Shape].
var shapeNames = []string{geostat.Spherical: "spherical", geostat.Exponential: "exponential"}

func shape(name string) geostat.Shape { return geostat.Shape(slices.Index(shapeNames, name)) }

// publishedFormulas is table 3 of NEFSC (2014), appendix B6, in projected coordinates.
var publishedFormulas = []string{
	"s(x, y, k = 15) + s(depth)",
	"s(y, depth, k = 15)",
	"s(x, depth, k = 15)",
	"s(half_x_plus_y, depth, k = 15)",
	"s(x_plus_half_y, depth, k = 15)",
	"s(x_plus_y, depth, k = 15)",
	"s(y) + s(depth)",
	"s(x) + s(depth)",
	"s(half_x_plus_y) + s(depth)",
	"s(x_plus_half_y) + s(depth)",
	"s(x_plus_y) + s(depth)",
	"s(y) + depth",
}

// candidate is a formula with the text it was read from.
type candidate struct {
	text    string
	formula gam.Formula
}

func parseFormulas(texts []string) ([]candidate, error) {
	if len(texts) == 0 {
		texts = publishedFormulas
	}
	var candidates []candidate
	var errs []error
	for _, text := range texts {
		f, err := gam.Parse(text, covariateNames())
		if err != nil {
			errs = append(errs, badFormula.Invalidf("formulas", "In %q, %v.\nWrite a sum of terms, such as s(x, y, k = 15) + s(depth).", text, err))
		}
		candidates = append(candidates, candidate{text, f})
	}
	return candidates, errors.Join(errs...)
}

// maxLags bounds the memory of the variogram.
const maxLags = 200

// Check reports arguments that contradict each other.
func (a *Args) Check() error {
	if err := cmp.Or(capacity.Count("angles", len(a.Angles), 360, "angles"), capacity.Count("formulas", len(a.Formulas), 100, "formulas"),
		capacity.Count("depth_breaks", len(a.DepthBreaks), 1000, "depth breaks")); err != nil {
		return err
	}
	_, err := parseFormulas(a.Formulas)
	errs := []error{err}
	if len(a.Shapes) == 0 || slices.ContainsFunc(a.Shapes, func(name string) bool { return shape(name) < 0 }) {
		errs = append(errs, finding.OutOfRange.Invalidf("shapes", "The variogram shapes are %q.\nList \"spherical\", \"exponential\" or both.", a.Shapes))
	}
	if lags := a.Cutoff / a.Lag; lags < geostat.MinLags || lags > maxLags {
		errs = append(errs, finding.OutOfRange.Invalidf("cutoff", "The cutoff is %.3g lags.\nSet cutoff to between %d and %d times lag.", lags, geostat.MinLags, maxLags))
	}
	for i, v := range a.Variograms {
		if v.Nugget+v.Sill == 0 {
			errs = append(errs, finding.OutOfRange.Invalidf("variogram", "The nugget and the sill for %s are both zero.\nGive one of them a value above 0.", v.Quantity))
		}
		if slices.ContainsFunc(a.Variograms[:i], func(earlier Variogram) bool { return earlier.Quantity == v.Quantity }) {
			errs = append(errs, finding.RepeatedName.Invalidf("variogram", "There are two variograms for %s.\nKeep one.", v.Quantity))
		}
	}
	for i := 1; i < len(a.DepthBreaks); i++ {
		if a.DepthBreaks[i] <= a.DepthBreaks[i-1] {
			errs = append(errs, finding.OutOfRange.Invalidf("depth_breaks", "The depth %g follows %g.\nList the depths in increasing order.", a.DepthBreaks[i], a.DepthBreaks[i-1]))
		}
	}
	if a.Bins != nil {
		errs = append(errs, pipeline.At("bins", a.Bins.Check()))
	}
	return errors.Join(errs...)
}

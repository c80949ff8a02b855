// Package segments averages a towed camera's images along its track, which
// leaves fewer zeros and less correlation for a spatial model to deal with
// (NEFSC 2014, appendix B6, sections 4 and 5.6).
package segments

import (
	"errors"
	"maps"
	"slices"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/stock"
)

// Kind is the segments stage.
var Kind = pipeline.Define(pipeline.Spec{
	Name: "segments",
	Doc: "Averages camera images into track segments of a set length, weighted by field of view. " +
		"It filters by altitude and size, converts shell widths to heights and adds meat weights. Its results feed gam_krige.",
	Figures: []pipeline.Figure{{
		Name: "track", Title: "Density along the track", Section: "Surveys", Rank: 83, Split: "year", Map: true,
		Caption: "Map of the camera's track, with a circle at each segment whose area is in proportion to the scallops per square metre.",
		XLabel:  "Easting (m)", YLabel: "Northing (m)",
		Layers: []pipeline.Layer{{Mark: pipeline.Bubbles, Table: "segments", X: "x", Y: "y", Value: "density"}},
	}},
}, run)

// Args are the arguments of segments.
type Args struct {
	Images   []Image   `arg:"images" doc:"Every annotated image, with or without scallops, in the order of the track unless it has a time."`
	Scallops []Scallop `arg:"scallops" doc:"The scallops marked in the images."`

	Length      float64 `arg:"length" default:"750" unit:"m" min:"1" doc:"Length of a segment along the track."`
	MaxGap      float64 `arg:"max_gap" default:"2000" unit:"m" above:"0" doc:"After a longer gap between images, the track starts afresh."`
	MaxAltitude float64 `arg:"max_altitude" default:"4" unit:"m" above:"0" doc:"Images taken from higher up are left out."`
	MinSize     float64 `arg:"min_size" default:"40" unit:"mm" min:"0" doc:"Scallops with a lesser height are left out."`
	Unmeasured  string  `arg:"unmeasured" default:"error" oneof:"error,small" doc:"What a scallop with no height or width is: an error, or below min_size and so left out."`

	WidthToHeight  []float64     `arg:"width_to_height" default:"[3.538, 1.034, -0.0003502]" doc:"Coefficients of 1, width, width² and so on that give the height, all in mm. The default is for sea scallops (NEFSC 2014)."`
	Weight         *stock.Weight `arg:"weight,optional" doc:"Meat weight from height and the image's depth, for biomass densities."`
	WeightLatitude float64       `arg:"weight_latitude" default:"0" doc:"Coefficient of the log of the image's latitude in the log meat weight."`
}

// Image is one annotated photograph of the bottom.
type Image struct {
	Year        int      `col:"year" doc:"Year of the survey."`
	Image       string   `col:"image" doc:"Name of the image within its year."`
	Track       string   `col:"track,optional" like:"track,transect" doc:"Name of the track, if the year has several. No segment spans two."`
	Time        *float64 `col:"time,optional" like:"time,timestamp,datetime" clock:"true" doc:"A date and time, or any number that increases along the track."`
	X           float64  `col:"x" unit:"m" doc:"Easting."`
	Y           float64  `col:"y" unit:"m" doc:"Northing."`
	Depth       float64  `col:"depth" unit:"m" above:"0" doc:"Bottom depth."`
	Altitude    float64  `col:"altitude" unit:"m" above:"0" doc:"Height of the camera above the bottom."`
	FieldOfView float64  `col:"field_of_view" unit:"m2" above:"0" doc:"Area of the bottom in the image."`
	Latitude    *float64 `col:"latitude,optional" above:"0" max:"90" doc:"Degrees from the equator; needed with weight_latitude."`
	Poor        bool     `col:"poor,optional" like:"poor,bad" default:"false" doc:"Whether the image is too poor to use."`
	Place       pipeline.Place
}

// Scallop is one or more scallops of one size in an image.
type Scallop struct {
	Year   int      `col:"year" doc:"Year of the survey."`
	Image  string   `col:"image" doc:"Name of the image."`
	Height *float64 `col:"height,optional" like:"height,length" unit:"mm" above:"0" doc:"Shell height, if it was measured."`
	Width  *float64 `col:"width,optional" like:"width" unit:"mm" above:"0" doc:"Shell width, used where there is no height."`
	Number int      `col:"number,optional" like:"n,count" default:"1" min:"0" max:"100000000" doc:"Number of scallops that the row stands for."`
	Place  pipeline.Place
}

// Result is what segments gives.
type Result struct {
	Segments []Segment `out:"segments" doc:"One row for each segment that has a usable image."`
	Heights  []Height  `out:"heights" doc:"The scallops that count, by segment."`
	Counts   []Count   `out:"counts" doc:"What was used and what was left out, by year."`
}

// Segment is the mean of some images, each weighted by its field of view.
type Segment struct {
	Year           int      `col:"year" doc:"Year of the survey."`
	Segment        int      `col:"segment" doc:"Number of the segment within its year."`
	X              float64  `col:"x" unit:"m" doc:"Mean easting."`
	Y              float64  `col:"y" unit:"m" doc:"Mean northing."`
	Depth          float64  `col:"depth" unit:"m" doc:"Mean depth."`
	Images         int      `col:"images" doc:"Number of images."`
	Area           float64  `col:"area" unit:"m2" doc:"Sum of their fields of view."`
	Density        float64  `col:"density" unit:"1/m2" doc:"Scallops over the area."`
	DensitySD      float64  `col:"density_sd" unit:"1/m2" doc:"SD of the images' densities; zero for one image."`
	BiomassDensity *float64 `col:"biomass_density" unit:"g/m2" doc:"Meat weight over the area; null without a weight relation."`
	BiomassSD      *float64 `col:"biomass_density_sd" unit:"g/m2" doc:"SD of the images' biomass densities."`
}

// Height is some scallops of one size in a segment.
type Height struct {
	Year    int     `col:"year" doc:"Year of the survey."`
	Segment int     `col:"segment" doc:"Number of the segment."`
	Height  float64 `col:"height" unit:"mm" doc:"Shell height, measured or converted from the width."`
	Number  int     `col:"number" doc:"Number of scallops."`
}

// Count accounts for every image and scallop of a year.
type Count struct {
	Year       int `col:"year" doc:"Year of the survey."`
	Segments   int `col:"segments" doc:"Segments made."`
	Gaps       int `col:"gaps" doc:"Gaps in a track longer than max_gap."`
	Images     int `col:"images" doc:"Images used."`
	PoorImages int `col:"poor_images" doc:"Images left out as poor."`
	HighImages int `col:"high_images" doc:"Other images left out for their altitude."`
	Scallops   int `col:"scallops" doc:"Scallops counted."`
	FromWidth  int `col:"from_width" doc:"Those of them whose height comes from a width."`
	Small      int `col:"small" doc:"Scallops left out as below min_size."`
	Unmeasured int `col:"unmeasured" doc:"Scallops left out for having no size."`
	Unseen     int `col:"in_unused_images" doc:"Scallops left out with their image."`
}

// Check reports arguments that contradict each other.
func (a *Args) Check() error {
	switch {
	case a.WeightLatitude != 0 && a.Weight == nil:
		return finding.MissingArgument.Invalidf("weight_latitude", "weight_latitude is a term of the weight relation, but there is no weight.\nSet weight too.")
	case a.Unmeasured == "small" && a.MinSize == 0:
		return finding.ConflictingArguments.Invalidf("unmeasured", "unmeasured = \"small\" leaves scallops out as below min_size, but no scallop is below a min_size of 0.\n"+
			"Raise min_size, or give those scallops a height.")
	case len(a.WidthToHeight) < 2:
		return finding.OutOfRange.Invalidf("width_to_height", "width_to_height has fewer than two coefficients.\nGive at least an intercept and a slope, such as [0, 1].")
	}
	return nil
}

func run(env *pipeline.Env, a Args) (Result, error) {
	years, err := a.readImages()
	if err != nil {
		return Result{}, err
	}
	var out Result
	var errs []error
	for _, year := range slices.Sorted(maps.Keys(years)) {
		count, err := a.averageYear(year, years[year], &out)
		out.Counts = append(out.Counts, count)
		errs = append(errs, err)
		env.Notef("%d: %d images make %d segments with %d scallops. Left out: %d poor and %d high images with %d scallops, %d small scallops and %d unmeasured.",
			year, count.Images, count.Segments, count.Scallops, count.PoorImages, count.HighImages, count.Unseen, count.Small, count.Unmeasured)
		a.review(env, count, years[year])
	}
	flagImpossibleViews(env, years)
	return out, errors.Join(errs...)
}

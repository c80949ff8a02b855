// Package trackdesign compares a towed camera's tracks of one length by their
// adjusted kriging variance (NEFSC 2014, appendix B6, section 2).
package trackdesign

import (
	"cmp"
	"slices"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/pipeline"
)

// Kind is the track_design stage.
var Kind = pipeline.Define(pipeline.Spec{
	Name: "track_design",
	Doc: "Compares camera tracks of one length over a rectangle by their kriging variance, adjusted for a mean that is higher along the midline or in one zone. " +
		"It varies the length of the short transects and the spacing by zone, and gives the best track.",
	Cost:   pipeline.Heavy,
	Tables: listings,
	Figures: []pipeline.Figure{{
		Name: "track_map", Title: "The best track", Section: "Surveys", Rank: 81, Map: true,
		Caption: "The track with the least adjusted kriging variance, over a map of that variance. The far end is the upper zone.",
		XLabel:  "Across the area", YLabel: "Along the area",
		Layers: []pipeline.Layer{
			{Mark: pipeline.Tiles, Table: "cells", X: "across", Y: "along", Value: "adjusted_variance"},
			{Mark: pipeline.Points, Table: "track", X: "across", Y: "along"},
			{Mark: pipeline.Line, Table: "track", X: "across", Y: "along"},
		},
	}, {
		Name: "track_variances", Title: "Variance of each track", Section: "Surveys", Rank: 82,
		Caption: "Each track's adjusted kriging variance over the best's, by the length of its short transects, for each ratio of the zones' transect densities. The vertical line is the best.",
		XLabel:  "Short transects, as a share of the width", YLabel: "Variance over the best's",
		Layers: []pipeline.Layer{
			{Mark: pipeline.Line, Table: "candidates", X: "short", Y: "relative", Group: "density_ratio"},
			{Mark: pipeline.VLine, Table: "best", X: "short"},
		},
	}},
}, run)

// Args are the arguments of a track_design stage. All distances are in one unit.
type Args struct {
	Width       float64   `arg:"width" above:"0" max:"1e9" doc:"Width of the area, which a long transect crosses. All distances are in one unit of your choice."`
	Length      float64   `arg:"length" above:"0" max:"1e9" doc:"Length of the area, along its midline."`
	TrackLength float64   `arg:"track_length" above:"0" max:"1e12" doc:"The distance to tow: at most 500 widths."`
	Variogram   Variogram `arg:"variogram" doc:"The variogram of density about its trend, such as the chosen row of a gam_krige stage's variograms."`
	Layout      string    `arg:"layout" default:"continuous" oneof:"continuous,parallel" doc:"continuous is one unbroken tow, which turns short at every other visit to each side. parallel is separate transects, alternately long and short, and does not count the steaming between them."`

	CentreEffect  float64   `arg:"centre_effect" default:"0" min:"0" max:"5" doc:"Log of the mean density on the midline over that at the edges."`
	CentreWidth   float64   `arg:"centre_width" default:"0.5" above:"0" below:"1" doc:"The share of the width over which at least about half of that effect applies."`
	ZoneEffect    float64   `arg:"zone_effect" default:"0" min:"-5" max:"5" doc:"Log of the mean density in the upper zone over that in the lower."`
	ZoneBoundary  float64   `arg:"zone_boundary" default:"0.5" above:"0" below:"1" doc:"The share of the length that is in the lower zone."`
	DensityRatios []float64 `arg:"density_ratios,optional" min:"0.05" max:"20" doc:"Transects per distance in the upper zone over the lower, to try; at most 50. By default 1, and with a zone effect 1.25, 1.5, 2, 2.5, 3 and 4 in favour of the richer zone."`

	Segment    *float64 `arg:"segment,optional" above:"0" doc:"The distance between samples along the track, which should be that of the variogram's data. By default a 25th of the width."`
	Neighbours int      `arg:"neighbours" default:"32" min:"4" max:"200" doc:"The nearest samples that krige each point."`
	Points     int      `arg:"points" default:"2000" min:"100" max:"100000" doc:"The points of the area over which the variance is averaged."`
	Steps      int      `arg:"steps" default:"25" min:"2" max:"200" doc:"The most lengths of short transect to try at each density ratio."`

	X       float64 `arg:"x" default:"0" doc:"Easting of the midline's lower end."`
	Y       float64 `arg:"y" default:"0" doc:"Its northing."`
	Bearing float64 `arg:"bearing" default:"0" min:"-360" max:"360" doc:"Direction of the midline from there, in degrees clockwise from north."`
}

// Variogram is half the expected squared difference between two samples.
type Variogram struct {
	Shape  string   `arg:"shape" default:"spherical" oneof:"spherical,exponential" doc:"How correlation falls with distance."`
	Range  float64  `arg:"range" above:"0" doc:"Range along the angle. An exponential's correlation is 0.05 at three ranges."`
	Sill   float64  `arg:"sill" default:"1" above:"0" doc:"Variance of the correlated part."`
	Nugget float64  `arg:"nugget" default:"0" min:"0" doc:"Variance of a sample's noise."`
	Angle  *float64 `arg:"angle,optional" min:"-360" max:"360" doc:"Direction of the longest range, in degrees clockwise from north; by default the midline's."`
	Ratio  float64  `arg:"ratio" default:"1" above:"0" max:"1" doc:"Shortest range over the longest."`
}

// The limits of a problem's size.
const (
	maxWidths  = 500 // the track's length, in widths of the area
	maxSamples = 200_000
	maxRatios  = 50
)

// Check refuses a track too short to cross the area, or too long to compute.
func (a *Args) Check() error {
	shortest := 0.0
	for _, ratio := range a.ratios() {
		shortest = max(shortest, a.lay(fewestTransects, 1, ratio).length())
	}
	switch {
	case len(a.DensityRatios) > maxRatios:
		return finding.TooLarge.Invalidf("density_ratios", "density_ratios has %d values, and the limit is %d.\nTry fewer ratios.", len(a.DensityRatios), maxRatios)
	case a.TrackLength < shortest:
		return finding.OutOfRange.Invalidf("track_length", "track_length is %g, but %d transects need %.6g.\n"+
			"Check that it is in the unit of width and length.", a.TrackLength, fewestTransects, shortest)
	case a.TrackLength > maxWidths*a.Width:
		return finding.TooLarge.Invalidf("track_length", "track_length is %.4g times the width, and the limit is %d.\n"+
			"Check that they have the same unit, or design the area in parts.", a.TrackLength/a.Width, maxWidths)
	case a.TrackLength > maxSamples*a.segment():
		return finding.TooLarge.Invalidf("segment", "The track has %.4g segments, and the limit is %d.\n"+
			"Check that segment is in the unit of track_length.", a.TrackLength/a.segment(), maxSamples)
	case a.segment() > a.Width/2:
		return finding.OutOfRange.Invalidf("segment", "segment is %g, over half the width of %g.\nCheck that they have the same unit.", a.segment(), a.Width)
	}
	return nil
}

// segment is the distance between samples along the track.
func (a *Args) segment() float64 { return *cmp.Or(a.Segment, new(a.Width/25)) }

// ratios are the density ratios to try, in increasing order.
func (a *Args) ratios() []float64 {
	switch {
	case len(a.DensityRatios) > 0:
		return slices.Compact(slices.Sorted(slices.Values(a.DensityRatios)))
	case a.ZoneEffect > 0:
		return []float64{1, 1.25, 1.5, 2, 2.5, 3, 4}
	case a.ZoneEffect < 0:
		return []float64{1 / 4.0, 1 / 3.0, 1 / 2.5, 1 / 2.0, 1 / 1.5, 1 / 1.25, 1}
	}
	return []float64{1}
}

func run(env *pipeline.Env, a Args) (Result, error) {
	var r Result
	area := a.lattice()
	for _, ratio := range a.ratios() {
		for _, t := range a.tracks(ratio) {
			variance, err := a.score(env, t, area)
			if err != nil {
				return r, err
			}
			r.Candidates = append(r.Candidates, a.describe(t, variance))
		}
	}
	best := slices.MinFunc(r.Candidates, func(x, y Candidate) int { return cmp.Compare(x.Variance, y.Variance) })
	for i := range r.Candidates {
		r.Candidates[i].Relative = r.Candidates[i].Variance / best.Variance
	}
	best.Relative = 1
	even, err := a.score(env, a.allLong(1), area)
	if err != nil {
		return r, err
	}
	r.Best = []Best{{Candidate: best, Gain: 1 - best.Variance/even}}
	a.review(env, r)
	t := a.lay(best.Transects, best.Short, best.DensityRatio)
	r.Track = a.waypoints(t)
	r.Cells, err = a.varianceMap(env, t)
	return r, err
}

// Package efficiency estimates the share of the scallops in its path that a
// dredge catches, from tows paired with camera images (NEFSC 2014, appendix B4).
package efficiency

import (
	"slices"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/numeric/minimize"
	"github.com/pecten-engine/pecten/stages/internal/ranking"
)

// Kind is the efficiency stage.
var Kind = pipeline.Define(pipeline.Spec{
	Name: "efficiency",
	Doc: "Estimates a dredge's efficiency by bottom type from tows paired with camera images. " +
		"It fits the hierarchical models M1 to M5, with each station's densities and patchiness integrated out, and compares them by AIC. " +
		"It can also test the chosen model on data simulated from its estimates.",
	Cost:   pipeline.Replicated,
	Tables: listings,
	Figures: []pipeline.Figure{{
		Name: "efficiency", Title: "Dredge against camera", Section: "Surveys", Rank: 88, Panels: "bottom",
		XLabel: "Camera (scallops per m²)", YLabel: "Dredge (scallops per m²)",
		Caption: "Each point is a station's density by the two gears, with a panel for each bottom type. The slope of the line is the estimated efficiency.",
		Layers: []pipeline.Layer{
			{Mark: pipeline.Line, Table: "stations", X: "camera_density", Y: "scaled_density"},
			{Mark: pipeline.Points, Table: "stations", X: "camera_density", Y: "dredge_density"},
		},
	}},
}, run)

// Args are the arguments of an efficiency stage.
type Args struct {
	Stations   []Station `arg:"stations" doc:"The dredge tow at each station."`
	Images     []Image   `arg:"images" doc:"The camera's images, thinned enough to be independent."`
	Bottoms    []string  `arg:"bottoms" doc:"The bottom types to estimate. Each needs stations, and every station must be on one."`
	Candidates []string  `arg:"candidates" default:"[\"M1\",\"M2\",\"M3\",\"M4\",\"M5\"]" doc:"The models to fit. M1 has Poisson images; M2 patchy ones; M3 patchiness that varies by station; M4 is M3 with a density shape for each gear; M5 is M3 with an efficiency for each bottom type."`
	Use        string    `arg:"use,optional" doc:"The candidate that gives the estimates. The default is the one with the lowest AIC."`

	Simulations       int  `arg:"simulations" alias:"draws" default:"0" min:"0" max:"100000" doc:"Data sets to simulate from the chosen fit, at the same stations and image areas, and fit again."`
	SimulateSelection bool `arg:"simulate_selection,optional" doc:"Fit every candidate to each simulated data set, to see how often AIC finds the chosen one."`
	Seed              int  `arg:"seed" default:"1" doc:"Seed of the simulations."`
	minimize.Args
}

// Station is one dredge tow.
type Station struct {
	Station string  `col:"station" doc:"Identifies the station."`
	Bottom  string  `col:"bottom" doc:"Bottom type."`
	Count   int     `col:"count" min:"0" max:"100000000" doc:"Scallops caught."`
	Area    float64 `col:"area" unit:"m2" above:"0" doc:"Area swept."`
	Place   pipeline.Place
}

// Image is one image, or several that are alike.
type Image struct {
	Station string  `col:"station" doc:"The station."`
	Image   string  `col:"image,optional" doc:"Identifies the image, so that a duplicate is caught."`
	Count   int     `col:"count" min:"0" max:"100000" doc:"Scallops in the image."`
	Area    float64 `col:"area" unit:"m2" above:"0" doc:"Area of the image."`
	Images  int     `col:"images,optional" like:"images,frames" default:"1" min:"1" max:"1000000" doc:"How many images have this count and area."`
	Place   pipeline.Place
}

// Result is what an efficiency stage gives.
type Result struct {
	Estimates  []Estimate  `out:"estimates" doc:"Efficiency by bottom type, from the chosen candidate, with its 95% interval."`
	Candidates []Candidate `out:"candidates" doc:"Every candidate, the lowest AIC first."`
	Parameters []Parameter `out:"parameters" doc:"Every candidate's parameters, each with its 95% interval."`
	Stations   []Densities `out:"stations" doc:"Each station's density by the two gears."`
	Study      []Behaviour `out:"study" doc:"Bias and coverage over the simulations whose fit converged."`
	Replicates []Replicate `out:"replicates" doc:"The outcome of each simulation."`
}

// Check refuses lists with a name that is unknown or repeated.
func (a *Args) Check() error {
	for i, name := range a.Candidates {
		_, isKnown := structures[name]
		switch {
		case !isKnown:
			return finding.OutOfRange.Invalidf("candidates", "There is no model %q.\nChoose from M1 to M5.", name)
		case slices.Contains(a.Candidates[:i], name):
			return finding.RepeatedName.Invalidf("candidates", "%q is listed twice in candidates.\nList it once.", name)
		}
	}
	for i, bottom := range a.Bottoms {
		if slices.Contains(a.Bottoms[:i], bottom) {
			return finding.RepeatedName.Invalidf("bottoms", "%q is listed twice in bottoms.\nList it once.", bottom)
		}
	}
	switch {
	case len(a.Candidates) == 0:
		return finding.MissingArgument.Invalidf("candidates", "candidates is an empty list.\nList at least one of M1 to M5.")
	case len(a.Bottoms) == 0:
		return finding.MissingArgument.Invalidf("bottoms", "bottoms is an empty list.\nList at least one bottom type.")
	case a.Use != "" && !slices.Contains(a.Candidates, a.Use):
		return finding.NoMatch.Invalidf("use", "%q is not among the candidates %s.\nSet use to one of them, or add it to candidates.", a.Use, words.List(a.Candidates, 5))
	case a.SimulateSelection && a.Simulations == 0:
		return finding.MissingArgument.Invalidf("simulate_selection", "simulate_selection is set, but there are no simulations.\nSet draws too.")
	}
	return nil
}

func run(env *pipeline.Env, a Args) (Result, error) {
	pairs, err := a.pairs()
	if err != nil {
		return Result{}, err
	}
	n := len(a.Candidates)
	fits := make([]fit, n)
	ranks := make([]ranking.Fit, n)
	quadratureErrors := make([]float64, n)
	err = env.Each(n, func() func(int) error {
		return func(i int) error {
			f, err := a.fit(env.Context(), a.Candidates[i], pairs)
			if err != nil {
				return err
			}
			fits[i] = f
			ranks[i] = f.rank()
			quadratureErrors[i] = f.quadratureError(pairs)
			return nil
		}
	})
	if err != nil {
		return Result{}, err
	}
	table, err := ranking.Rank(env, a.Args, ranks, a.Use)
	if err != nil {
		return Result{}, err
	}

	var r Result
	var chosen fit
	for _, row := range table {
		i := slices.Index(a.Candidates, row.Name)
		r.Candidates = append(r.Candidates, newCandidate(env, row, quadratureErrors[i]))
		for j := range fits[i].X {
			r.Parameters = append(r.Parameters, fits[i].parameter(j))
		}
		if row.Chosen {
			chosen = fits[i]
		}
	}
	r.Estimates = a.estimates(env, chosen, pairs)
	r.Stations = a.densities(env, chosen, pairs)
	if a.Simulations > 0 {
		r.Study, r.Replicates, err = a.study(env, chosen, pairs)
	}
	return r, err
}

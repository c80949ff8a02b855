package sams

import (
	"errors"
	"math"
	"math/rand/v2"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/codes"
	"github.com/pecten-engine/pecten/stages/internal/numeric/stats"
)

// Recruitment is stationary and lognormal, independent from year to year.
type Recruitment struct {
	Covariance         []RecruitCovariance `arg:"covariance,optional" doc:"Means and covariances of log recruitment. Areas that no chain of rows links are independent."`
	History            []Recruits          `arg:"history,optional" years:"any" doc:"Past recruitment from which to estimate them, in place of covariance."`
	IndependentRegions bool                `arg:"independent_regions" default:"false" doc:"Whether a history is taken region by region, each with its own years."`
	Random             bool                `arg:"random" default:"true" doc:"If false, every year brings the mean."`
	Known              []Recruits          `arg:"known,optional" doc:"Year classes that replace the draws. They are in the unit of covariance or history, and are scaled with it."`
}

// RecruitCovariance is one cell of the covariance matrix of log recruitment.
type RecruitCovariance struct {
	Area       string  `col:"area" doc:"The area."`
	LogMean    float64 `col:"log_mean" min:"-50" max:"50" doc:"Mean of the area's log recruitment, the same in each of its rows."`
	OtherArea  string  `col:"other_area" doc:"A second area, or the same one for the variance."`
	Covariance float64 `col:"log_covariance" min:"-50" max:"50" doc:"Covariance of their log recruitments."`
	Place      pipeline.Place
}

// Recruits is one year class in one area.
type Recruits struct {
	Year   int     `col:"year" doc:"The year in which they enter."`
	Area   string  `col:"area" doc:"The area."`
	Number float64 `col:"recruits" min:"0" doc:"Their number: millions, once multiplied by the area's recruit_scale."`
	Place  pipeline.Place
}

func (r *Recruitment) check() error {
	switch {
	case r.Covariance == nil && r.History == nil:
		return finding.MissingArgument.Invalidf("recruitment", "The recruitment block has no data.\nSet either covariance or history.")
	case r.Covariance != nil && r.History != nil:
		return finding.ConflictingArguments.Invalidf("recruitment", "The recruitment block has both covariance and history.\nRemove one of them.")
	case r.IndependentRegions && r.History == nil:
		return finding.ConflictingArguments.Invalidf("recruitment.independent_regions",
			"independent_regions applies only to a history.\nRemove it, and leave the rows that link regions out of covariance.")
	}
	return nil
}

// recruitment draws the recruits of all areas, in millions.
type recruitment struct {
	moments
	normal *stats.Normal
	random bool
	known  map[yearArea]float64
}

// yearArea is a year, counted from the start of the projection, and an area's index.
type yearArea struct{ year, area int }

func newRecruitment(env *pipeline.Env, a *Args) (*recruitment, error) {
	r := &recruitment{random: a.Recruitment.Random}
	read, argument := readCovariance, "recruitment.covariance"
	if a.Recruitment.History != nil {
		read, argument = estimateCovariance, "recruitment.history"
	}
	var err error
	r.moments, err = read(a)
	if err != nil {
		return nil, pipeline.At(argument, err)
	}
	scales := r.rescale(env, a)
	r.normal, err = stats.NewNormal(a.areaNames(), r.logMeans, r.covariance)
	knownErr := r.readKnown(a, scales)
	return r, errors.Join(pipeline.At(argument, err), pipeline.At("recruitment.known", knownErr))
}

// mean is an area's mean recruitment: exp(μ + σ²/2).
func (r *recruitment) mean(area int) float64 {
	return math.Exp(r.logMeans[area] + r.covariance[area][area]/2)
}

// rescale turns the log means into millions, and returns each area's factor.
func (r *recruitment) rescale(env *pipeline.Env, a *Args) []float64 {
	scales := make([]float64, len(a.Areas))
	for _, b := range a.Biologies {
		areas := a.areasOf(b.Name)
		factor := 1.0
		if b.MeanRecruits != nil {
			sum := 0.0
			for _, i := range areas {
				sum += a.Areas[i].RecruitScale * r.mean(i)
			}
			factor = *b.MeanRecruits / sum
			env.Notef("The recruitment of %s is multiplied by %.4g to give mean_recruits.", b.Name, factor)
		}
		for _, i := range areas {
			scales[i] = factor * a.Areas[i].RecruitScale
			r.logMeans[i] += math.Log(scales[i])
		}
	}
	return scales
}

// readKnown stores the year classes that replace draws, in millions.
func (r *recruitment) readKnown(a *Args, scales []float64) error {
	byArea, err := yearClasses(a, a.Recruitment.Known)
	if err != nil {
		return err
	}
	for _, row := range a.Recruitment.Known {
		if row.Year < a.FirstYear || row.Year > a.LastYear {
			return codes.WrongYears.Invalidf("", "%v is for %d, but the projection runs from %d to %d.\nCorrect the year, or remove the row from known.",
				row.Place, row.Year, a.FirstYear, a.LastYear)
		}
	}
	r.known = map[yearArea]float64{}
	for area, classes := range byArea {
		for year, row := range classes {
			r.known[yearArea{year - a.FirstYear, area}] = scales[area] * row.Number
		}
	}
	return nil
}

// draw sets a year's recruits in every area. It always takes the same count of
// random numbers, so that a known year class does not change any other.
func (r *recruitment) draw(recruits []float64, year int, random *rand.Rand) {
	r.normal.Draw(recruits, random)
	for area, logRecruits := range recruits {
		known, isKnown := r.known[yearArea{year, area}]
		switch {
		case isKnown:
			recruits[area] = known
		case r.random:
			recruits[area] = math.Exp(logRecruits)
		default:
			recruits[area] = r.mean(area)
		}
	}
}

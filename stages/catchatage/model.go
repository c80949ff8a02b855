package catchatage

import (
	"errors"
	"fmt"
	"slices"

	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/codes"
	"github.com/pecten-engine/pecten/stages/internal/numeric/minimize"
)

// model is the data and the settings, checked. Years and ages count from 0.
// It is published as JSON.
type model struct {
	FirstYear, FirstAge int
	Unit                float64   // the number of fish in one unit of N
	Biology             []biology // by year
	Fleets              []fleet   // the catch, and then the surveys

	PlusGroup                 bool
	Fbar                      [2]int // the first and last ages of Fbar
	Recruitment, FCorrelation string
	FState                    keys         // each age's F; none if it is unfished
	FSD                       keys         // the SD of its yearly steps in ln F
	NSD                       keys         // the SD of its process error in ln N
	Scales                    map[int]keys // of the catch, by calendar year

	Held    map[string]float64 // parameters that are fixed, by their names on the scale of the fit
	Fitting minimize.Args
}

// keys say which parameter each age has, as in SAM's model.cfg. Ages with equal keys
// share a parameter, even if they belong to different fleets.
type keys []int

// none is the key of an age that has no such parameter.
const none = -1

// The choices of recruitment and of F's correlation, in the order of SAM's codes.
var (
	recruitments  = []string{randomWalk, ricker, "beverton_holt"}
	fCorrelations = []string{independent, equal, byDistance}
)

const (
	randomWalk  = "random_walk"
	ricker      = "ricker"
	independent = "independent"
	equal       = "equal"
	byDistance  = "by_distance"
)

// biology is one year, by age. Weights are in kg.
type biology struct {
	M, Weight, Maturity []float64
	FBefore, MBefore    []float64 // the shares of the year's F and M that come before spawning
	// The weight of the catch, its landings and its discards for each fish caught; or unknown.
	Caught, Landed, Discarded []float64
}

// unknown marks a weight or a landed fraction that the data do not give.
const unknown = -1.0

// fleet is the catch or a survey.
type fleet struct {
	Name              string
	OfSSB             bool    // an index of spawning biomass; it has one age, the first
	Date              float64 // the survey's timing, as a fraction of the year
	FirstAge, LastAge int
	LastYear          int
	PlusGroup         bool          // its last age includes all older fish
	Q, Power, SD      keys          // of the catchability, the power on N, and the SD of the log errors
	Link              keys          // of the correlation of each age's error with the next age's
	Observations      []observation // by year, and then age; none is missing

	place  pipeline.Place
	unread bool // it is left out and has ages that the model lacks; it only keeps its row in the settings
}

// Positions in model.Fleets, for settings that apply to all fleets or only to the surveys.
const (
	firstFleet  = 0
	firstSurvey = 1
)

// observation is one value of the catch or of a survey. A diagnostic may withhold it from the fit.
type observation struct {
	Year, Age int
	Value     float64
	Withheld  bool `json:",omitempty"`
}

func (m *model) years() int { return len(m.Biology) }
func (m *model) ages() int  { return len(m.FState) }

// tonnes is the factor that converts N × kg to t.
func (m *model) tonnes() float64 { return m.Unit / 1e3 }

// millions is the factor that converts N to millions.
func (m *model) millions() float64 { return m.Unit / 1e6 }

// The limits on a model's size.
const (
	fewestYears = 4
	mostYears   = 2000
	mostAges    = 60
	mostFleets  = 100
)

// reader builds a model from the arguments, and collects remarks on them.
type reader struct {
	*model
	args    *Args
	config  config
	rows    map[string][]*Datum // by quantity
	lastKey int                 // the last key that newKey made
	remarks pipeline.Remarks
}

func (r *reader) notef(format string, a ...any) {
	r.remarks.Notes = append(r.remarks.Notes, fmt.Sprintf(format, a...))
}

func newModel(a *Args) (*model, pipeline.Remarks, error) {
	r := &reader{model: &model{Unit: a.CatchUnit, Fitting: a.Args}, args: a, config: newConfig(a.Config), rows: map[string][]*Datum{}, lastKey: mostKey}
	for i := range a.Data {
		r.rows[a.Data[i].Quantity] = append(r.rows[a.Data[i].Quantity], &a.Data[i])
	}
	steps := []func() error{
		r.refuseUnsupported,
		r.readExtent, r.readFleets, r.readBiology,
		r.setDefaults, r.readConfig, r.readArguments, // each overrides the one before
		r.checkSettings,
		r.shorten,
	}
	for _, step := range steps {
		if err := step(); err != nil {
			return nil, r.remarks, err
		}
	}
	return r.model, r.remarks, nil
}

// shorten applies leave_out and last_year.
func (r *reader) shorten() error {
	var errs []error
	for _, name := range r.args.LeaveOut {
		_, err := r.survey("leave_out", name)
		errs = append(errs, err)
	}
	r.Fleets = slices.DeleteFunc(r.Fleets, func(f fleet) bool { return f.Name != catch && slices.Contains(r.args.LeaveOut, f.Name) })
	if len(r.Fleets) == 1 {
		noSurvey.Warnf(&r.remarks, "There is no survey, so only the catch and the random walk of F determine the stock in the last years.\nAdd a survey if there is one.")
	}
	if r.args.LastYear != nil {
		var err error
		r.model, err = r.through(*r.args.LastYear, true)
		errs = append(errs, pipeline.At("last_year", err))
	}
	return errors.Join(errs...)
}

// through returns the model that ends in a year. With keepLags, a fleet that ends one year
// before the model still does so, as it would have in that year's assessment.
func (m *model) through(lastYear int, keepLags bool) (*model, error) {
	years := lastYear - m.FirstYear + 1
	if years < fewestYears || years > m.years() {
		return nil, codes.WrongYears.Invalidf("", "The data cover %d to %d and a fit needs %d years, so it cannot end in %d.",
			m.FirstYear, m.FirstYear+m.years()-1, fewestYears, lastYear)
	}
	cut := *m
	cut.Biology, cut.Fleets = m.Biology[:years], slices.Clone(m.Fleets)
	for i := range cut.Fleets {
		f := &cut.Fleets[i]
		if keepLags && f.LastYear == m.years()-2 {
			f.LastYear = years - 2
		}
		f.LastYear = min(f.LastYear, years-1)
		if n := slices.IndexFunc(f.Observations, func(o observation) bool { return o.Year > f.LastYear }); n >= 0 {
			f.Observations = f.Observations[:n]
		}
	}
	if len(cut.Fleets[0].Observations) == 0 {
		return nil, codes.WrongYears.Invalidf("", "There is no catch up to %d, so the model cannot end in that year.", lastYear)
	}
	return &cut, nil
}

package casa

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/capacity"
	"github.com/pecten-engine/pecten/stages/internal/codes"
	"github.com/pecten-engine/pecten/stages/internal/fit"
	"github.com/pecten-engine/pecten/stages/internal/numeric/minimize"
)

// model is the arguments, checked and laid out by year and size bin. Years are
// counted from 0. Once built it is never changed, so goroutines may share it.
type model struct {
	args       Args
	parameters []minimize.Parameter

	traits
	growth      []growthPeriod
	steps       []growthStep // every distinct period and date to which the stock is grown
	calendar    []yearSteps  // by year
	initial     initial
	recruitment recruitment
	mortality   mortality
	moult       moult
	fleets      []fleet // the fishery first
	surveys     []survey
	lpue        *lpue
	sized       []sizeSeries // the size compositions of all fleets and surveys

	// data contains the observations. They are kept separate so that diagnostics can replace them.
	data fit.Data
	// factors multiply the sample sizes of each series in sized.
	factors []float64

	remarks  pipeline.Remarks // the stage reports them
	problems []error
}

// parameter is an index into the vector of parameters.
type parameter = int

// layOut checks the arguments and arranges them, reporting all that is wrong at once.
func layOut(a Args) (*model, error) {
	if err := a.checkYearsAndBins(); err != nil {
		return nil, err
	}
	m := &model{args: a}
	m.layOutTraits()
	m.layOutGrowth()
	if len(m.calendar) == 0 { // the rest of the layout needs the growth steps
		return nil, errors.Join(m.problems...)
	}
	m.layOutRecruitment()
	m.layOutMortality()
	m.layOutFleets()
	for _, s := range a.Surveys {
		m.layOutSurvey(s)
	}
	m.layOutLPUE()
	onlyCatch := len(m.surveys) == 0 && m.lpue == nil && len(m.sized) == 0
	if onlyCatch && m.problems == nil {
		m.invalid(codes.TooFew, "", "The catch alone cannot tell the size of the stock.\nAdd a survey with data between %d and %d.", a.FirstYear, a.LastYear)
	}
	m.factors = slices.Repeat([]float64{1}, len(m.sized))
	if m.problems == nil {
		m.warnOfMistakes()
	}
	return m, errors.Join(m.problems...)
}

// newModel is a model that is ready to fit.
func newModel(ctx context.Context, a Args) (*model, error) {
	m, err := layOut(a)
	if err != nil {
		return nil, err
	}
	m.buildMatrices()
	m.chooseStart()
	return m, m.startWithKnownSDs(ctx)
}

// Check reports arguments and data that do not agree with one another.
func (a *Args) Check() error {
	_, err := layOut(*a)
	return err
}

// checkYearsAndBins checks the years and bins, on which every other check depends.
func (a *Args) checkYearsAndBins() error {
	var errs []error
	if span := a.LastYear - a.FirstYear; span < 2 || span > 500 {
		errs = append(errs, codes.WrongYears.Invalidf("last_year",
			"The model would run from %d to %d, but needs from 3 to 500 years.\nCheck first_year and last_year.", a.FirstYear, a.LastYear))
	}
	const mostBins = 300 // an estimated growth curve is integrated for each pair of them
	if err := cmp.Or(capacity.Count("", a.Bins.Len(), mostBins, "size bins"), a.Bins.Check()); err != nil {
		errs = append(errs, pipeline.At("bins", err))
	} else if !a.Bins.Plus {
		errs = append(errs, codes.WrongBins.Invalidf("bins", "The model's last bin must contain all larger animals.\nSet plus_group = true."))
	}
	return errors.Join(errs...)
}

func (m *model) years() int { return m.args.LastYear - m.args.FirstYear + 1 }

func (m *model) bins() int { return m.args.Bins.Len() }

// edges are those of the size bins, ending with the plus group's at infinity.
func (m *model) edges() []float64 { return append(slices.Clone(m.args.Bins.Edges), unbounded) }

// yearIndex counts a calendar year from the model's first, if the model covers it.
func (m *model) yearIndex(year int) (y int, ok bool) {
	y = year - m.args.FirstYear
	return y, y >= 0 && y < m.years()
}

// invalid records an error in an argument. The layout goes on, to find any others.
func (m *model) invalid(code finding.Error, argument, format string, a ...any) {
	m.problems = append(m.problems, code.Invalidf(argument, format, a...))
}

func (m *model) note(format string, a ...any) {
	m.remarks.Notes = append(m.remarks.Notes, fmt.Sprintf(format, a...))
}

// add appends a parameter.
func (m *model) add(p minimize.Parameter) parameter {
	m.parameters = append(m.parameters, p)
	return len(m.parameters) - 1
}

// block adds the parameters of one block, which are fixed unless its estimate
// argument gives them a phase.
type block struct {
	m      *model
	path   string // of the block, for errors
	prefix string // of its parameters' names
	owner  string // follows those names, in brackets
	phases Phases
	names  []string // of the parameters added so far
}

// add appends the parameter for an argument, starting at its value. The bounds are
// widened if the value is outside them. The scale is the size of a large change.
func (b *block) add(name string, value, lower, upper, scale float64) parameter {
	b.names = append(b.names, name)
	phase, estimated := b.phases[name]
	return b.m.add(minimize.Parameter{
		Name:  label(b.prefix+name, b.owner),
		Start: value,
		Phase: phase,
		Fixed: !estimated,
		Lower: min(lower, value),
		Upper: max(upper, value),
		Scale: scale,
	})
}

// close reports the names in estimate that are not parameters of the block.
func (b *block) close() {
	for _, name := range slices.Sorted(maps.Keys(b.phases)) {
		if !slices.Contains(b.names, name) {
			b.m.invalid(finding.NoMatch, join(b.path, "estimate"), "%q cannot be estimated here.%s\nThe parameters are %s.",
				name, words.Suggest(name, b.names), words.List(b.names, 10))
		}
	}
}

var unbounded = math.Inf(1)

// label formats a name with its owner, as in q[dredge]. Without an owner it is the name alone.
func label(name, owner string) string {
	if owner == "" {
		return name
	}
	return name + "[" + owner + "]"
}

// join is the path of an argument in a block; the stage's own path is empty.
func join(path, name string) string {
	if path == "" {
		return name
	}
	return path + "." + name
}

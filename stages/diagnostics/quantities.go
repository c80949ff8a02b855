package diagnostics

import (
	"fmt"
	"slices"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/capacity"
	"github.com/pecten-engine/pecten/stages/internal/fit"
)

// Subject is the model under study, and the yearly quantities to follow.
type Subject struct {
	Model      pipeline.Model `arg:"model" doc:"The model of a fitted stage."`
	Quantities []string       `arg:"quantities,optional" doc:"Yearly quantities to follow. The default is whichever of biomass, abundance, recruits and f the model has."`
}

// Quantity names a yearly quantity in a row.
type Quantity struct {
	Name  string `col:"quantity" doc:"The quantity, such as biomass or f."`
	Label string `col:"label" doc:"The quantity with its unit."`
}

func quantityOf(s fit.Series) Quantity {
	if s.Unit == "" {
		return Quantity{s.Name, s.Name}
	}
	return Quantity{s.Name, fmt.Sprintf("%s (%s)", s.Name, s.Unit)}
}

// Estimate is a quantity in one year of one run.
type Estimate struct {
	Quantity
	Year     int     `col:"year" doc:"Year."`
	Estimate float64 `col:"estimate" doc:"The run's estimate."`
}

// choose returns the positions of the series to follow.
func (s Subject) choose(series []fit.Series) ([]int, error) {
	var names []string
	for _, one := range series {
		names = append(names, one.Name)
	}
	wanted := s.Quantities
	if len(wanted) == 0 {
		wanted = slices.DeleteFunc([]string{"biomass", "abundance", "recruits", "f"}, func(name string) bool { return !slices.Contains(names, name) })
	}
	var chosen []int
	for _, name := range wanted {
		i := slices.Index(names, name)
		if i < 0 {
			return nil, finding.NoMatch.Invalidf("quantities", "The model has no quantity %q.%s\nUse one of %s.", name, words.Suggest(name, names), words.List(names, 12))
		}
		if !slices.Contains(chosen, i) {
			chosen = append(chosen, i)
		}
	}
	return chosen, nil
}

// study is a base fit with the numbers that a diagnostic follows through its
// refits or draws: the parameters, the scalars, then the chosen series year by year.
type study struct {
	*fitted
	chosen  []int // the positions of the series that are followed
	entries []entry
}

// entry is one number that a study follows.
type entry struct {
	Quantity
	year  int  // 0 for a parameter or a scalar
	fixed bool // a parameter that is not estimated
}

func (e entry) isYearly() bool { return e.year != 0 }

// yearKey returns the columns that name a yearly entry in a row.
func (e entry) yearKey() Year { return Year{Quantity: e.Quantity, Year: e.year} }

// String is the entry as a user names it: q[dredge] or biomass[2013].
func (e entry) String() string {
	if !e.isYearly() {
		return e.Name
	}
	return fmt.Sprintf("%s[%d]", e.Name, e.year)
}

// open repeats the model's fit, and lists the numbers to follow.
func (s Subject) open(env *pipeline.Env, diagnostic fit.Diagnostic) (*study, error) {
	base, err := openBase(env, diagnostic, s.Model)
	if err != nil {
		return nil, err
	}
	st := &study{fitted: base}
	if st.chosen, err = s.choose(base.Series); err != nil {
		return nil, err
	}
	for _, p := range base.model.Parameters() {
		st.entries = append(st.entries, entry{Quantity: Quantity{Name: p.Name}, fixed: p.Fixed})
	}
	for _, scalar := range base.Scalars {
		st.entries = append(st.entries, entry{Quantity: Quantity{Name: scalar.Name}})
	}
	first, last := base.model.Years()
	for _, i := range st.chosen {
		for year := first + base.Series[i].Placeholders; year <= last; year++ {
			st.entries = append(st.entries, entry{Quantity: quantityOf(base.Series[i]), year: year})
		}
	}
	return st, nil
}

// values lists the entries at parameters x, whose report is r.
func (s *study) values(x []float64, r fit.Report) []float64 {
	values := append(make([]float64, 0, len(s.entries)), x...)
	for _, scalar := range r.Scalars {
		values = append(values, scalar.Value)
	}
	for _, i := range s.chosen {
		values = append(values, r.Series[i].Values[r.Series[i].Placeholders:]...)
	}
	return values
}

// run is the result of one refit. Its fields are exported so that a cluster job can return it.
type run struct {
	Outcome    outcome
	Objective  float64
	Values, SE []float64 // of the entries; nil if unknown
	Components []fit.Component
}

// record describes a refit, given what [method.try] returned.
func (s *study) record(f *fitted, o outcome, err error) (run, error) {
	r := run{Outcome: o}
	if f == nil {
		return r, err
	}
	r.Objective = f.result.Objective
	r.Values = s.values(f.result.X, f.Report)
	r.Components = f.Components
	if f.result.SE != nil {
		r.SE = slices.Concat(f.result.SE, f.result.DerivedSE[:len(f.Scalars)])
		for _, i := range s.chosen {
			r.SE = append(r.SE, f.Series[i].SE[f.Series[i].Placeholders:]...)
		}
	}
	return r, err
}

// base describes the base fit as a run.
func (s *study) base() run {
	r, _ := s.record(s.fitted, outcome{Usable: true}, nil)
	return r
}

// estimates are a run's yearly quantities.
func (s *study) estimates(r run) []Estimate {
	var rows []Estimate
	for i, e := range s.entries {
		if e.isYearly() {
			rows = append(rows, Estimate{e.Quantity, e.year, r.Values[i]})
		}
	}
	return rows
}

// final is a run's quantity in the last year, or null if it is not followed.
func (s *study) final(r run, name string) *float64 {
	_, last := s.model.Years()
	if i := slices.IndexFunc(s.entries, func(e entry) bool { return e.Name == name && e.year == last }); i >= 0 {
		return at(r.Values, i)
	}
	return nil
}

// entryValues lists entry i of every run.
func entryValues(runs []run, i int) []float64 {
	values := make([]float64, len(runs))
	for k, r := range runs {
		values[k] = r.Values[i]
	}
	return values
}

// checkRefits refuses a number of refits whose results would not fit in memory.
func (s *study) checkRefits(argument string, n int) error {
	const perNumber = 150 // bytes: an estimate, its error and its row in a table
	return capacity.Product(argument, perNumber, "Use fewer draws.", capacity.Of(n, "refits"), capacity.Of(len(s.entries), "numbers"))
}

// replicate runs n refits that need no scratch space.
func replicate[T any](env *pipeline.Env, n int, step func(i int) (T, error)) ([]T, error) {
	return pipeline.Replicate(env, n, func() func(int) (T, error) { return step })
}

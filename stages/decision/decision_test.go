package decision

import (
	"cmp"
	"math"
	"strings"
	"testing"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/projection"
)

// listed is futures whose stocks are written out, by draw and year. F is catch/stock.
type listed struct {
	Plan   projection.Schedule
	Stocks [][]float64
}

func init() { projection.Register[*listed]("listed") }

func (l *listed) Schedule() *projection.Schedule { return &l.Plan }

func (l *listed) Draws() int { return len(l.Stocks) }

func (l *listed) Follow(draw int, takes []projection.Take, path []projection.Step) {
	for y, stock := range l.Stocks[draw] {
		path[y].Stock = stock
		if y < len(takes) {
			path[y].Catch, path[y].F = takes[y].Amount, takes[y].Amount/stock
		}
	}
}

func option(name string, catch float64) projection.Option {
	return projection.Option{Name: name, Takes: []projection.Take{{Amount: catch}, {Amount: catch}}}
}

func area(t *testing.T, change func(*listed)) pipeline.Model {
	t.Helper()
	l := listed{
		Plan:   projection.Schedule{FirstYear: 2012, Options: []projection.Option{option("low", 10), option("high", 30)}},
		Stocks: [][]float64{{40, 40, 100}, {100, 40, 100}, {100, 100, 40}, {200, 200, 200}},
	}
	if change != nil {
		change(&l)
	}
	m, err := pipeline.NewModel("listed", l)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func table(t *testing.T) Args {
	t.Helper()
	return Args{States: []State{{Name: "base", Projections: []pipeline.Model{area(t, nil)}}}, Limits: Limits{FLimit: new(0.2), BiomassLimit: new(50.0)}}
}

func expect(t *testing.T, what string, got []*float64, want ...float64) {
	t.Helper()
	for i, w := range want {
		if (got[i] == nil) != (w == none) || (got[i] != nil && math.Abs(*got[i]-w) > 1e-12) {
			t.Errorf("%s: value %d is %v, but should be %g", what, i, *cmp.Or(got[i], new(none)), w)
		}
	}
}

// none stands for a null.
const none = -1.0

// The references are counted from the four futures in area.
func TestProbabilitiesAreCountsOfFutures(t *testing.T) {
	a := table(t)
	r := stagetest.Run[Result](t, Kind, a)
	risks := func(y Year) []*float64 { return []*float64{y.POver, y.CumulativePOver, y.PUnder, y.CumulativePUnder} }
	expect(t, "2012", risks(r.Years[0]), 0.25, 0.25, 0.25, 0.25)
	expect(t, "2013", risks(r.Years[1]), 0.5, 0.5, 0.5, 0.5)
	expect(t, "2014", risks(r.Years[2]), none, none, 0.25, 0.75)
	low, high := r.Options[0], r.Options[1]
	expect(t, "options", []*float64{low.POver, low.PUnder, low.HighestPUnder, high.POver}, 0.5, 0.75, 0.5, 0.75)

	a.FirstYear, a.LastYear = new(2014), new(2014)
	r = stagetest.Run[Result](t, Kind, a)
	expect(t, "2013, which does not count", risks(r.Years[1]), 0.5, none, 0.5, none)
	expect(t, "2014 alone", []*float64{r.Options[0].POver, r.Options[0].PUnder}, none, 0.25)
}

func TestAreasAddUpAndStatesAreWeighed(t *testing.T) {
	a := table(t)
	other := area(t, func(l *listed) {
		l.Plan.Options = []projection.Option{option("high", 10), option("low", 0)}
		l.Stocks = [][]float64{{60, 60, 60}, {60, 60, 60}, {60, 60, 60}, {60, 60, 60}}
	})
	a.States[0].Probability = new(0.2)
	a.States = append(a.States, State{Name: "both", Projections: []pipeline.Model{area(t, nil), other}, Probability: new(0.8), Limits: Limits{BiomassLimit: new(170.0)}})
	r, remarks, err := stagetest.Try[Result](t, Kind, a)
	if err != nil {
		t.Fatal(err)
	}
	y := r.Years[9] // both, high, 2012: stocks of 100, 160, 160 and 260 give 40
	expect(t, "the sum", []*float64{y.Biomass, y.Catch, y.F, y.POver, y.PUnder}, 160, 40, 0.25, 0.75, 0.75)
	if weighted := r.Options[4]; weighted.State != "weighted" || weighted.Option != "low" || math.Abs(*weighted.POver-0.2*0.5) > 1e-12 {
		t.Errorf("got %+v", weighted)
	}
	stagetest.WantWarning(t, remarks, "decision-table.same-seed[both]", "same seed")
	if len(remarks.Warnings) != 1 {
		t.Errorf("got the warnings %q", remarks.Warnings)
	}
}

func TestMistakesGetClearMessages(t *testing.T) {
	second := func(change func(*listed)) func(*Args) {
		return func(a *Args) { a.States[0].Projections = append(a.States[0].Projections, area(t, change)) }
	}
	for want, change := range map[string]func(*Args){
		"decision-table.projections-differ: high and low, and another Low and high":          second(func(l *listed) { l.Plan.Options[0].Name = "Low" }),
		"decision-table.projections-differ: from 2012 to 2013 and another from 2013 to 2014": second(func(l *listed) { l.Plan.FirstYear++ }),
		"decision-table.projections-differ: has 4 draws and another 3":                       second(func(l *listed) { l.Stocks = l.Stocks[1:] }),
		"argument.conflict: abundance_limit for a model in numbers":                          second(func(l *listed) { l.Plan.Numbers = true }),
		"data.wrong-years: the projection runs from 2012 to 2014":                            func(a *Args) { a.LastYear = new(2017) },
		"argument.missing: Set f_limit, biomass_limit or abundance_limit":                    func(a *Args) { a.Limits = Limits{} },
		"argument.conflict: these sum to 0.5":                                                func(a *Args) { a.States[0].Probability = new(0.5) },
		"argument.wrong-model: This is a casa model":                                         func(a *Args) { a.States[0].Projections[0].Kind = "casa" },
	} {
		a := table(t)
		change(&a)
		stagetest.Refuses(t, Kind, a, strings.SplitN(want, ": ", 2)...)
	}
}

package diagnostics

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/fit"
)

// Influence is the kind that finds the observations on which the last year's estimates depend.
var Influence = pipeline.Define(pipeline.Spec{
	Name:       "influence",
	CheckModel: supportCheck(fit.Influence),
	Doc: "Gives the change in the last year's biomass and F if each index value, size composition or catch were left out. " +
		"One Newton step from the fit screens them all, and the largest are refitted.",
	Cost: pipeline.Replicated,
	Figures: []pipeline.Figure{{
		Name: "influence", Title: "Influence of single observations", Section: section, Rank: 74, Panels: "quantity", XLabel: "Year of the observation", YLabel: "Change if left out (%)",
		Caption: "The change in the last year's estimate if one observation is left out, by its year and series. A point far from zero is an observation that the estimate depends on.",
		Layers:  []pipeline.Layer{{Mark: pipeline.Points, Table: "changes", X: "year", Y: "percent", Group: "label"}, zeroLine},
	}},
}, influence)

// InfluenceArgs are the arguments of an influence stage.
type InfluenceArgs struct {
	Model  pipeline.Model `arg:"model" doc:"The model of a fitted stage, or of a combine stage."`
	Refits int            `arg:"refits" default:"10" min:"0" max:"100000" doc:"How many of the largest changes in biomass, and how many in F, to refit exactly."`
	Limit
}

// InfluenceResult is what an influence stage gives.
type InfluenceResult struct {
	Observations []InfluentialObservation `out:"observations" doc:"Each observation, by the size of its change in biomass."`
	Changes      []InfluenceChange        `out:"changes" doc:"The same changes, with a row for each observation and quantity."`
	Failures     []Failure                `out:"failures" doc:"Refits that did not converge."`
}

// InfluentialObservation is what follows if one observation is left out.
type InfluentialObservation struct {
	Rank            int      `col:"rank" doc:"1 for the largest change in biomass."`
	Type            string   `col:"type" doc:"index, composition or catch."`
	Series          string   `col:"series" doc:"The survey or fishery, after its unit in a combined model."`
	Year            int      `col:"year" doc:"Year of the observation."`
	BiomassChange   *float64 `col:"biomass_change" doc:"Last year's biomass without it, over that with it, less 1; abundance in a model of numbers. Null if the rest of the data do not determine the fit."`
	FChange         *float64 `col:"f_change" doc:"The same for F; also null if the fit's F is zero or unknown."`
	Refitted        bool     `col:"refitted" doc:"Whether those changes are from a refit, or from the screen."`
	BiomassScreened *float64 `col:"biomass_screened" doc:"The change in biomass by the screen."`
	FScreened       *float64 `col:"f_screened" doc:"The change in F by the screen."`
	Residual        *float64 `col:"residual" doc:"Its standardised residual in the fit; null for a composition."`
	Note            string   `col:"note" doc:"Why a change is null, or was not refitted after all."`
}

// InfluenceChange is the change in one quantity if one observation is left out.
type InfluenceChange struct {
	Label    string  `col:"label" doc:"The series, with its type."`
	Year     int     `col:"year" doc:"Year of the observation."`
	Quantity string  `col:"quantity" doc:"The quantity, with the last year."`
	Base     float64 `col:"base" doc:"The fit's estimate."`
	Estimate float64 `col:"estimate" doc:"The estimate without the observation."`
	Percent  float64 `col:"percent" unit:"%" doc:"The change."`
}

func influence(env *pipeline.Env, a InfluenceArgs) (InfluenceResult, error) {
	s, err := openStock(env, a.Model)
	if err != nil {
		return InfluenceResult{}, err
	}
	points := s.points()
	rows := make([]InfluentialObservation, len(points))
	err = env.Each(len(points), func() func(int) error {
		return func(i int) error {
			rows[i] = s.screen(points[i])
			return nil
		}
	})
	if err != nil {
		return InfluenceResult{}, err
	}

	count, err := s.refitLargest(env, points, rows, a.Refits)
	if err != nil {
		return InfluenceResult{}, err
	}
	if count.total > 0 {
		if err := count.judge(env, a.Limit, failedRefits.Warnf); err != nil {
			return InfluenceResult{}, err
		}
	}

	changes := s.changes(rows) // in the order of the data
	rankByBiomassChange(rows)
	noteMissingChanges(env, rows)
	return InfluenceResult{Observations: rows, Changes: changes, Failures: count.failures}, nil
}

// refitLargest replaces the n largest screened changes in biomass, and the n largest in F, with those of refits.
func (s *wholeStock) refitLargest(env *pipeline.Env, points []point, rows []InfluentialObservation, n int) (tally, error) {
	type refit struct {
		Outcome  outcome
		LastYear lastYear
	}
	chosen := slices.Concat(largest(rows, n, biomassChange), largest(rows, n, fChange))
	slices.Sort(chosen)
	chosen = slices.Compact(chosen)
	refits, err := replicate(env, len(chosen), func(k int) (refit, error) {
		p := points[chosen[k]]
		unit := s.units[p.unit]
		f, o, err := method{from: unit.result, skipErrors: true}.try(env.Context(), unit.without(p))
		if f == nil {
			return refit{Outcome: o}, err
		}
		return refit{o, s.lastYearWith(p.unit, f.Series)}, err
	})
	if err != nil {
		return tally{}, err
	}
	var count tally
	for k, r := range refits {
		row := &rows[chosen[k]]
		row.Refitted = count.add(r.Outcome, "%s in %d", row.label(), row.Year)
		if row.Refitted {
			row.BiomassChange, row.FChange = r.LastYear.changesFrom(s.base)
		} else {
			row.Note = "The refit did not converge, so the changes are the screen's."
		}
	}
	return count, nil
}

// rankByBiomassChange sorts the rows, with the largest change first, and numbers them.
func rankByBiomassChange(rows []InfluentialObservation) {
	slices.SortStableFunc(rows, func(x, y InfluentialObservation) int {
		return cmp.Compare(changeSize(y.BiomassChange), changeSize(x.BiomassChange))
	})
	for i := range rows {
		rows[i].Rank = i + 1
	}
}

// noteMissingChanges notes the observations whose influence could not be measured.
func noteMissingChanges(env *pipeline.Env, rows []InfluentialObservation) {
	var unknown []string
	for _, row := range rows {
		if row.BiomassChange == nil {
			unknown = append(unknown, fmt.Sprintf("%s in %d", row.label(), row.Year))
		}
	}
	if unknown != nil {
		env.Notef("No change can be given for %s; the column note says why.", words.List(unknown, 5))
	}
	if !slices.ContainsFunc(rows, func(r InfluentialObservation) bool { return r.Type == "catch" }) {
		env.Notef("The model takes its catches as exact, so none can be left out.")
	}
}

// label names the observation's series, and tells a survey's sizes from its index.
func (o InfluentialObservation) label() string {
	if o.Type == "composition" {
		return o.Series + " sizes"
	}
	return o.Series
}

// changeColumn reads one of a row's changes.
type changeColumn func(InfluentialObservation) *float64

func biomassChange(o InfluentialObservation) *float64 { return o.BiomassChange }

func fChange(o InfluentialObservation) *float64 { return o.FChange }

// changeSize measures a change on the log scale, on which a halving and a doubling are alike. A null is the smallest.
func changeSize(change *float64) float64 {
	if change == nil {
		return -1
	}
	return math.Abs(math.Log1p(*change))
}

// largest returns the positions of the n rows with the largest changes in a column.
func largest(rows []InfluentialObservation, n int, change changeColumn) []int {
	var order []int
	for i, row := range rows {
		if change(row) != nil {
			order = append(order, i)
		}
	}
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(changeSize(change(rows[j])), changeSize(change(rows[i]))) })
	return order[:min(n, len(order))]
}

// changes makes the table of that name.
func (s *wholeStock) changes(rows []InfluentialObservation) (changes []InfluenceChange) {
	add := func(name string, base float64, column changeColumn) {
		for _, row := range rows {
			if change := column(row); change != nil {
				changes = append(changes, InfluenceChange{
					Label: row.label(), Year: row.Year, Quantity: fmt.Sprintf("%s in %d", name, s.last),
					Base: base, Estimate: base * (1 + *change), Percent: 100 * *change,
				})
			}
		}
	}
	add(s.amountName, s.base.Amount, biomassChange)
	add("F", s.base.F, fChange)
	return changes
}

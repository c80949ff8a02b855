// Package gamkrige estimates abundance, biomass and sizes from a towed camera,
// whose track is no random sample. A hurdle GAM gives the trend in density,
// kriging adds what the nearby residuals say, and the cells of a grid are added
// up (NEFSC 2014, appendix B6).
//
// A density per m² times an area in km² is millions, and g/m² times km² is tonnes.
package gamkrige

import (
	"errors"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/stock"
)

// Kind is the gam_krige stage.
var Kind = pipeline.Define(pipeline.Spec{
	Name: "gam_krige",
	Doc: "Estimates abundance, biomass and sizes from camera segments with a hurdle GAM and kriging of its residuals. " +
		"Cross-validation chooses the formula and the variogram. Plain kriging and a stratified transect mean are the cross-checks.",
	Cost:    pipeline.Heavy,
	Tables:  listings,
	Figures: figures,
}, run)

// analysis is one call of the stage.
type analysis struct {
	Args
	env      *pipeline.Env
	formulas []candidate
	grid     *grid
	out      Result
}

func run(env *pipeline.Env, args Args) (Result, error) {
	a := &analysis{Args: args, env: env}
	var formulaErr, gridErr error
	a.formulas, formulaErr = parseFormulas(a.Formulas)
	a.grid, gridErr = newGrid(env, a.Grid, a.CellArea)
	surveys, surveyErr := a.readSurveys()
	if err := errors.Join(formulaErr, gridErr, surveyErr); err != nil {
		return Result{}, err
	}

	if len(a.DepthBreaks) > 0 && !a.CrossChecks {
		finding.UnusedArgument.About("depth_breaks").Warnf(env, "depth_breaks is not used, because only the transect mean has depth strata.\nSet cross_checks = true, or remove depth_breaks.")
	}

	domains := make([][]*domain, len(surveys))
	errs := make([]error, len(surveys))
	for i, s := range surveys {
		domains[i], errs[i] = a.divide(s)
	}
	if err := errors.Join(errs...); err != nil {
		return Result{}, err
	}
	for i, s := range surveys {
		if err := a.estimateYear(s, domains[i]); err != nil {
			return Result{}, err
		}
	}
	return a.out, nil
}

// The methods, in the order of the comparison.
const (
	byGAM       = "gam_krige"
	byKriging   = "kriging"
	byTransects = "transects"
	byPlainMean = "plain_mean"
)

// estimateYear estimates one year by each method, and adds its rows to the result.
func (a *analysis) estimateYear(s *survey, domains []*domain) error {
	cells := a.newCells(s.year, domains)
	main := a.newTally()
	kriged := a.newTally()
	transects := a.newTally()
	plain := a.newTally()
	for _, q := range s.quantities {
		for _, d := range domains {
			if err := a.gamKrige(d, q, main, cells); err != nil {
				return err
			}
			if !a.CrossChecks {
				continue
			}
			if err := a.plainKrige(d, q, kriged); err != nil {
				return err
			}
			for _, r := range d.parts {
				transects.set(q, r.subregion, a.transectMean(r, q))
				plain.set(q, r.subregion, r.plainMean(q))
			}
		}
	}

	all := main.whole()
	a.out.Index = append(a.out.Index, stock.Index{
		Year: s.year, Abundance: all.Abundance, AbundanceCV: all.AbundanceCV, Biomass: all.Biomass, BiomassCV: all.BiomassCV,
	})
	a.out.Cells = append(a.out.Cells, cells...)
	var parts []*part
	for _, d := range domains {
		parts = append(parts, d.parts...)
	}
	for _, r := range parts {
		a.out.Subregions = append(a.out.Subregions, Subregion{Where: r.Where, Area: r.area, Segments: len(r.inside), Totals: main.inSubregion(r.subregion)})
	}
	a.compare(s.year, byGAM, main)
	if a.CrossChecks {
		a.compare(s.year, byKriging, kriged)
		a.compare(s.year, byTransects, transects)
		a.compare(s.year, byPlainMean, plain)
	}
	a.expandSizes(s, parts, main, cells)
	return nil
}

// compare adds one method's rows to the comparison.
func (a *analysis) compare(year int, method string, t *tally) {
	if len(a.grid.subregions) > 1 || a.grid.subregions[0] != whole {
		for i, name := range a.grid.subregions {
			a.out.Comparison = append(a.out.Comparison, Comparison{Where{year, name}, method, t.inSubregion(i)})
		}
	}
	a.out.Comparison = append(a.out.Comparison, Comparison{Where{year, whole}, method, t.whole()})
}

// Package projection follows a stock under management options, each a catch or
// an F for every year. The delay-difference models supply the stock, and
// decision tables read the paths.
package projection

import (
	"cmp"
	"errors"
	"slices"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/stages/harvest"
	"github.com/pecten-engine/pecten/stages/internal/capacity"
	"github.com/pecten-engine/pecten/stages/internal/codes"
)

// Take is one year's harvest: a catch, or else an F.
type Take struct {
	ByF    bool    `json:"by_f"`
	Amount float64 `json:"amount"`
}

// Option is a harvest for each year of a projection.
type Option struct {
	Name  string `json:"name"`
	Takes []Take `json:"takes"`
}

// Schedule is a plan's options, in the order in which they first appear.
type Schedule struct {
	FirstYear int      `json:"first_year"`
	Numbers   bool     `json:"numbers"` // the stock is counted in millions, not weighed in t
	Seed      int      `json:"seed"`
	Options   []Option `json:"options"`
}

// Years is the number of years with a harvest.
func (s *Schedule) Years() int { return len(s.Options[0].Takes) }

// CheckSize refuses more futures than fit in memory. Each also stores past years of the fit.
func (s *Schedule) CheckSize(draws, past int, keepDraws bool) error {
	const perYear, perPastYear, perRow = 100, 8, 300 // bytes
	futures, years := capacity.Of(draws, "draws"), capacity.Of(s.Years()+1, "years")
	if keepDraws {
		if err := capacity.Product("draws", perRow, "Use fewer draws, or leave out keep_draws.", futures, years, capacity.Of(len(s.Options), "options")); err != nil {
			return err
		}
	}
	return capacity.Product("draws", perYear+perPastYear*float64(past)/float64(s.Years()+1), "Use fewer draws.", futures, years)
}

// NewSchedule checks that every option has one harvest in each year from the given one.
func NewSchedule(p harvest.Plan, firstYear int, numbers bool) (Schedule, error) {
	s := Schedule{FirstYear: firstYear, Numbers: numbers, Seed: p.Seed}
	if len(p.Harvest) == 0 {
		return s, finding.NoRows.Invalidf("harvest", "The harvest table has no rows.\nGive a row for each option and year.")
	}
	lastYear := slices.MaxFunc(p.Harvest, func(a, b harvest.Rule) int { return cmp.Compare(a.Year, b.Year) }).Year
	var names []string
	byOption := map[string]map[int]Take{}
	for _, r := range p.Harvest {
		take, err := newTake(r, firstYear, numbers)
		if err != nil {
			return s, err
		}
		if byOption[r.Option] == nil {
			byOption[r.Option] = map[int]Take{}
			names = append(names, r.Option)
		}
		if _, twice := byOption[r.Option][r.Year]; twice {
			return s, finding.RepeatedRow.Invalidf("harvest", "%v is a second row for option %q in %d.\nRemove one of the rows.", r.Place, r.Option, r.Year)
		}
		byOption[r.Option][r.Year] = take
	}

	var errs []error
	for _, name := range names {
		option := Option{Name: name}
		for year := firstYear; year <= lastYear; year++ {
			take, ok := byOption[name][year]
			if !ok {
				errs = append(errs, finding.MissingRow.Invalidf("harvest",
					"Option %q has no row for %d.\nGive every option each year from %d, when the projection starts, to %d.", name, year, firstYear, lastYear))
				break
			}
			option.Takes = append(option.Takes, take)
		}
		s.Options = append(s.Options, option)
	}
	return s, errors.Join(errs[:min(len(errs), 3)]...)
}

// newTake reads a rule, which must give either an F or a catch in the stock's unit.
func newTake(r harvest.Rule, firstYear int, numbers bool) (Take, error) {
	catch, other, column := r.Catch, r.Number, "catch"
	if numbers {
		catch, other, column = r.Number, r.Catch, "catch_number"
	}
	switch {
	case r.Year < firstYear:
		return Take{}, codes.WrongYears.Invalidf("harvest",
			"%v is for %d, but the projection starts in %d, after the fit.\nCorrect the year, or remove the row.", r.Place, r.Year, firstYear)
	case other != nil || (catch == nil) == (r.F == nil):
		return Take{}, finding.BadCell.Invalidf("harvest",
			"%v (option %q, %d) must give either %s or f, and nothing else.\nFill in one of the two, and leave the other amounts empty.", r.Place, r.Option, r.Year, column)
	case catch != nil:
		return Take{Amount: *catch}, nil
	}
	return Take{ByF: true, Amount: *r.F}, nil
}

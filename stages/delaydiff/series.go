package delaydiff

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/pipeline"
)

// series contains the observed values of one quantity.
type series struct {
	at              []int // the years, counted from the model's first
	value, logValue []float64
	sampling        []float64 // ln(1 + CV²)
	hasCVs          bool
}

// cell is a series' value in one row of a table.
type cell struct {
	year      int
	value, cv *float64
	place     pipeline.Place
}

// has reports whether a term's series has any value.
func (d *data) has(term int) bool { return len(d.series[term].at) > 0 }

func (o *Observation) cell(term int) cell {
	switch term {
	case biomass:
		return cell{o.Year, o.Biomass, o.BiomassCV, o.Place}
	case recruits:
		return cell{o.Year, o.Recruits, o.RecruitsCV, o.Place}
	case clappers:
		return cell{o.Year, o.Clappers, o.ClappersCV, o.Place}
	}
	return cell{o.Year, o.Numbers, o.NumbersCV, o.Place}
}

// read takes cells that are in order of year. The names are those of the table and its columns.
func (s *series) read(cells []cell, firstYear int, argument, name, cvName string) error {
	var errs []error
	s.hasCVs = slices.ContainsFunc(cells, func(c cell) bool { return c.cv != nil })
	for _, c := range cells {
		switch {
		case c.value == nil:
		case *c.value <= 0:
			errs = append(errs, finding.BadCell.Invalidf(argument,
				"%v: %s is %g in %d, but a lognormal index must be above zero.\nLeave the cell empty to fit without it, or enter a small value that you can defend.",
				c.place, name, *c.value, c.year))
		case s.hasCVs && c.cv == nil:
			errs = append(errs, finding.BadCell.Invalidf(argument,
				"%v: %s is empty in %d, which would make that year the most precise.\nGive every value a CV, or none.", c.place, cvName, c.year))
		default:
			cv := *cmp.Or(c.cv, new(0.0))
			s.at = append(s.at, c.year-firstYear)
			s.value = append(s.value, *c.value)
			s.logValue = append(s.logValue, math.Log(*c.value))
			s.sampling = append(s.sampling, math.Log1p(cv*cv))
		}
	}
	return errors.Join(errs...)
}

func (d *data) readSeries(survey []Observation) (err error) {
	for term := biomass; term < coreTerms; term++ {
		var cells []cell
		for _, o := range survey {
			cells = append(cells, o.cell(term))
		}
		name := termNames[term]
		err = errors.Join(err, d.series[term].read(cells, d.firstYear, "survey", name, name+"_cv"))
		if err == nil && !d.has(term) && (term == biomass || term == recruits) {
			err = finding.NoRows.Invalidf("survey", "The column %q has no values, so its catchability cannot be estimated.\nFill the column.", name)
		}
	}
	return err
}

// within sorts the cells by year, and keeps those from the model's first year to the given one.
func (d *data) within(argument string, cells []cell, lastYear int) ([]cell, error) {
	slices.SortStableFunc(cells, func(a, b cell) int { return cmp.Compare(a.year, b.year) })
	for i := 1; i < len(cells); i++ {
		if cells[i].year == cells[i-1].year {
			return nil, repeatedYear(argument, cells[i].place, cells[i].year)
		}
	}
	return slices.DeleteFunc(cells, func(c cell) bool { return c.year < d.firstYear || c.year > lastYear }), nil
}

// lastCatchRate is the last year whose catch rate the model can predict.
func (d *data) lastCatchRate() int {
	if d.cpueTiming > 0 {
		return d.lastYear() - 1
	}
	return d.lastYear()
}

func (d *data) readCatchRates(rows []CatchRate) error {
	var cells []cell
	for _, r := range rows {
		cells = append(cells, cell{r.Year, r.Rate, r.CV, r.Place})
	}
	cells, err := d.within("cpue", cells, d.lastCatchRate())
	return errors.Join(err, d.series[catchRate].read(cells, d.firstYear, "cpue", "rate", "cv"))
}

func (d *data) readRecruitClappers(rows []RecruitCount) error {
	const argument = "recruit_clappers"
	var cells []cell
	counted := map[int]*float64{}
	for _, r := range rows {
		cells = append(cells, cell{r.Year, r.Clappers, r.ClappersCV, r.Place})
		counted[r.Year] = r.Numbers
	}
	cells, err := d.within(argument, cells, d.lastYear())
	for _, c := range cells {
		if c.value != nil && counted[c.year] == nil {
			err = errors.Join(err, finding.BadCell.Invalidf(argument, "%v has clappers for %d, but no numbers to compare them with.\nEnter the number of live recruits, or leave the clappers empty.", c.place, c.year))
		}
	}
	d.liveRecruits = make([]float64, d.years)
	next := new(1.0) // a placeholder, since there are no clappers after the last count
	for t := d.years - 1; t >= 0; t-- {
		next = cmp.Or(counted[d.firstYear+t], next)
		d.liveRecruits[t] = *next
	}
	return errors.Join(err, d.series[recruitClappers].read(cells, d.firstYear, argument, "clappers", "clappers_cv"))
}

// filled is the log of the series in every year, with its mean in the gaps.
func (s *series) filled(years int) []float64 {
	logs, mean := make([]float64, years), stat.Mean(s.logValue, nil)
	for t := range logs {
		logs[t] = mean
	}
	for i, t := range s.at {
		logs[t] = s.logValue[i]
	}
	return logs
}

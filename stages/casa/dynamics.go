package casa

import (
	"github.com/pecten-engine/pecten/stages/internal/numeric/autodiff"
	"github.com/pecten-engine/pecten/stages/internal/population"
)

// yearState is the stock in one year. Vectors run over the size bins, and
// mortality goes by an animal's size on January 1, or since the moult.
type yearState struct {
	numbers   autodiff.Vec // millions on January 1, recruits included
	survivors autodiff.Vec // of those, on December 31
	m         autodiff.Vec // natural mortality
	crowding  autodiff.Vec // density-dependent mortality of the smallest; a scalar
	seasons   []seasonState
	snapshots []snapshot // kept so that each is computed only once
}

// seasonState is the stock in one of a year's [population.Seasons].
type seasonState struct {
	start, mean autodiff.Vec // millions as it starts, and on average
	z           autodiff.Vec // total mortality in the season
}

// snapshot is the stock at the end of a growth step.
type snapshot struct {
	step    int
	numbers autodiff.Vec
}

// project runs the stock through the years.
//
//	N(y+1) = G (N(y) e^−Z) + R(y+1)
//
// N(y) is the millions in each size bin on January 1 of year y, and R is the
// recruits among them. The growth matrix G moves the survivors between bins.
func (e *evaluator) project() {
	e.recruitShares = e.recruitSizes()
	e.natural = e.naturalMortality()
	for k := range e.fleets {
		e.setFAndGear(k)
	}
	recruits := e.logRecruits().Exp()
	for y := range e.stock {
		year := &e.stock[y]
		year.snapshots = year.snapshots[:0]
		year.m = e.mortalityIn(y)
		if y == 0 {
			year.numbers = e.initialStock(year.m, recruits)
		} else {
			year.numbers = plus(e.carriedOver(y-1), recruits.At(y-1), e.recruitShares)
		}
		if e.args.DensityDependence != nil {
			year.crowding = e.crowding(year.numbers)
			year.m = plus(year.m, year.crowding, e.natural.juvenile)
		}
		e.passSeasons(y)
		for k := range e.fleets {
			e.takeCatch(k, y)
		}
	}
}

// passSeasons takes the stock from January 1 to December 31.
func (e *evaluator) passSeasons(y int) {
	year := &e.stock[y]
	numbers := year.numbers
	for j := range year.seasons {
		season, s := &e.calendar[y].seasons[j], &year.seasons[j]
		s.start = numbers
		s.z = e.totalMortality(y, season, year.m, true)
		numbers, s.mean = die(numbers, s.z)
		if season.Moult {
			numbers = e.grow(e.calendar[y].annual, numbers)
		}
	}
	year.survivors = numbers
}

// totalMortality is that of a season, with or without its fleets.
//
//	Z = M × length + Σ share × F × killed
//
// The length is the season's, in years. The sum is over the fleets: share is the part
// of a fleet's yearly F that falls in the season, and killed is its deaths at size
// per unit of F (see [gear]).
func (e *evaluator) totalMortality(y int, season *population.Season, m autodiff.Vec, fished bool) autodiff.Vec {
	z := times(m, season.Length())
	for k, share := range season.Shares {
		if fished && share > 0 {
			fleet := &e.fishing[k].years[y]
			z = plus(z, times(fleet.f, share), fleet.gear.killed)
		}
	}
	return z
}

// times is Scale, but records nothing on the tape for a factor of 1, as in a year of one season.
func times(v autodiff.Vec, factor float64) autodiff.Vec {
	if factor == 1 {
		return v
	}
	return v.Scale(factor)
}

// carriedOver is a year's survivors at the size with which they start the next.
func (e *evaluator) carriedOver(y int) autodiff.Vec {
	if e.args.Moult != nil {
		return e.stock[y].survivors
	}
	return e.grow(e.calendar[y].annual, e.stock[y].survivors)
}

// aliveAt is the survivors to a date, in the bins that set their mortality.
func (e *evaluator) aliveAt(y int, date float64) autodiff.Vec {
	season, fraction := population.Find(e.calendar[y].seasons, date)
	s := &e.stock[y].seasons[season]
	return alive(s.start, s.z, fraction)
}

// at is the stock at a date in a year: what has survived until then, grown by that step.
func (e *evaluator) at(y, step int) autodiff.Vec {
	year := &e.stock[y]
	for _, s := range year.snapshots {
		if s.step == step {
			return s.numbers
		}
	}
	numbers := e.grow(step, e.aliveAt(y, e.steps[step].date))
	year.snapshots = append(year.snapshots, snapshot{step, numbers})
	return numbers
}

// diedNaturally is the number that died of natural causes between two dates. In
// each season they are the share M/Z of all deaths.
func (e *evaluator) diedNaturally(y int, from, to float64) autodiff.Vec {
	year := &e.stock[y]
	died := e.tape.Zeros(e.bins())
	for j, season := range e.calendar[y].seasons {
		first, last := max(from, season.From), min(to, season.To)
		if first >= last {
			continue
		}
		s, length := &year.seasons[j], season.Length()
		before := alive(s.start, s.z, (first-season.From)/length)
		after := alive(s.start, s.z, (last-season.From)/length)
		deaths := before.Sub(after)
		died = died.Add(deaths.Mul(times(year.m, length)).Div(s.z))
	}
	return died
}

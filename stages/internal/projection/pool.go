package projection

import (
	"fmt"
	"math/rand/v2"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/stages/internal/codes"
)

// Pool lists the past years that a future year may resemble. Each is counted
// from the fit's first year, which is 0.
type Pool []int

// NewPool makes a pool from the calendar years in an argument. If the list is nil,
// the pool has all of the fit's years.
func NewPool(argument string, list []int, firstYear, fitYears int) (Pool, error) {
	if list == nil {
		return lastYears(fitYears, fitYears), nil
	}
	if len(list) == 0 {
		return nil, codes.WrongYears.Invalidf(argument, "%s is empty.\nList some years, or leave it out.", argument)
	}
	lastYear := firstYear + fitYears - 1
	var p Pool
	for _, year := range list {
		if year < firstYear || year > lastYear {
			return nil, codes.WrongYears.Invalidf(argument, "%s has %d, but the fit covers %d to %d.\nList only years of the fit.", argument, year, firstYear, lastYear)
		}
		p = append(p, year-firstYear)
	}
	return p, nil
}

// RecruitPool resolves the argument recruit_years, which is either a count of last
// years or a list of calendar years. If both are nil, the pool has all of the fit's years.
func RecruitPool(count *int, list []int, firstYear, fitYears int) (Pool, error) {
	const argument = "recruit_years"
	switch {
	case count == nil:
		return NewPool(argument, list, firstYear, fitYears)
	case list != nil:
		return nil, finding.ConflictingArguments.Invalidf(argument, "recruit_years is set both as a count and as a list.\nSet only one.")
	case *count > fitYears:
		advice := "Give a smaller count, or leave it out to use all years."
		if LooksLikeYear(*count) {
			advice = fmt.Sprintf("A single number is a count of last years. For the year %d, write [%[1]d].", *count)
		}
		return nil, codes.WrongYears.Invalidf(argument, "recruit_years asks for the last %d years. The model has %d years.\n%s", *count, fitYears, advice)
	}
	return lastYears(*count, fitYears), nil
}

// LooksLikeYear reports whether a count of years was probably meant as a calendar year.
func LooksLikeYear(count int) bool { return count >= 1000 }

// lastYears is the last n of a fit's years, in order.
func lastYears(n, fitYears int) Pool {
	p := make(Pool, n)
	for i := range p {
		p[i] = fitYears - n + i
	}
	return p
}

// Pick chooses a year at random. It takes one number from the stream, whatever the size of the pool.
func (p Pool) Pick(random *rand.Rand) int { return p[int(random.Float64()*float64(len(p)))] }

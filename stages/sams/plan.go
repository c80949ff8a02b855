package sams

import (
	"errors"
	"fmt"
	"slices"

	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
)

// Rule is one row of a management plan.
type Rule struct {
	Area      string   `col:"area,optional" doc:"The area; empty in a limit on the open areas."`
	FirstYear *int     `col:"first_year,optional" doc:"First year in which the rule holds; empty for the start of the projection."`
	LastYear  *int     `col:"last_year,optional" doc:"Last year in which it holds; empty for the end."`
	Rule      string   `col:"rule" oneof:"closed,f,catch,open,days,open_f,total_f" doc:"An area is closed, fished at a set f, fished to a set catch, or open. The open areas together are limited by days at sea, by their own F (open_f), or by the whole stock's (total_f)."`
	Value     *float64 `col:"value,optional" min:"0" doc:"The F in 1/yr, the landings in t, or the days; empty for closed and open."`
	Year      *int     `col:"year,optional" doc:"The one year in which the rule holds, in place of first_year and last_year."`
	Place     pipeline.Place
}

// The rules of an area, and the limits on the pool of open areas.
const (
	closed   = "closed"
	setF     = "f"
	setCatch = "catch"
	open     = "open"

	daysLimit   = "days"
	openFLimit  = "open_f"
	totalFLimit = "total_f"
)

// plan is the rule for each year and area. After a year's areas comes the limit
// on its pool, which is nil if no area is open.
type plan [][]*Rule

func (p plan) limit(year int) *Rule { return p[year][len(p[year])-1] }

// newPlan lays the rules out by year, and reports gaps and overlaps.
func newPlan(a *Args) (plan, error) {
	p := make(plan, a.years())
	for year := range p {
		p[year] = make([]*Rule, len(a.Areas)+1)
	}
	var errs []error
	for i := range a.Plan {
		errs = append(errs, p.add(a, &a.Plan[i]))
	}
	err := errors.Join(errs...)
	if err == nil {
		err = p.checkComplete(a)
	}
	return p, pipeline.At("plan", err)
}

// add enters a rule in every year that it covers.
func (p plan) add(a *Args, r *Rule) error {
	if err := r.check(a); err != nil {
		return err
	}
	column, subject := len(a.Areas), "the open areas"
	if r.Area != "" {
		area, err := findArea(a.areaNames(), r.Area, r.Place)
		if err != nil {
			return err
		}
		column, subject = area, r.Area
	}
	for year, rules := range p {
		if !r.covers(a.FirstYear + year) {
			continue
		}
		if other := rules[column]; other != nil {
			return invalidPlan.Invalidf("", "In %d both %v (%s) and %v (%s) apply to %s.\nLimit them with first_year and last_year.",
				a.FirstYear+year, other.Place, other.Rule, r.Place, r.Rule, subject)
		}
		rules[column] = r
	}
	return nil
}

// covers reports whether the rule applies in a year.
func (r *Rule) covers(year int) bool {
	if r.Year != nil {
		return year == *r.Year
	}
	hasStarted := r.FirstYear == nil || *r.FirstYear <= year
	hasEnded := r.LastYear != nil && *r.LastYear < year
	return hasStarted && !hasEnded
}

func (r *Rule) check(a *Args) error {
	isLimit := r.Rule == daysLimit || r.Rule == openFLimit || r.Rule == totalFLimit
	needsValue := r.Rule != closed && r.Rule != open
	var fault string
	switch {
	case isLimit && r.Area != "":
		fault = "limits all open areas together.\nLeave its area empty."
	case !isLimit && r.Area == "":
		fault = "needs an area.\nFill in the column area."
	case needsValue && r.Value == nil:
		fault = "needs a value.\nFill in the column value."
	case !needsValue && r.Value != nil:
		fault = "takes no value.\nLeave its value empty."
	case r.Year != nil && (r.FirstYear != nil || r.LastYear != nil):
		fault = "has a year, and also a first_year or last_year.\nGive either the year or the range."
	case r.FirstYear != nil && r.LastYear != nil && *r.LastYear < *r.FirstYear:
		fault = fmt.Sprintf("ends in %d, before it starts in %d.\nCorrect first_year or last_year.", *r.LastYear, *r.FirstYear)
	case r.Rule == setF && *r.Value > a.MaxF:
		fault = fmt.Sprintf("asks for %g, which is above max_f (%g).\nLower the value, or raise max_f.", *r.Value, a.MaxF)
	case r.Rule == daysLimit && a.Fleet == nil:
		fault = "needs a fleet block, which gives the catch per day.\nAdd one, or use open_f or total_f."
	default:
		return nil
	}
	return invalidPlan.Invalidf("", "At %v the rule %q %s", r.Place, r.Rule, fault)
}

// checkComplete reports years in which an area has no rule, or in which the open
// areas and their limit do not match.
func (p plan) checkComplete(a *Args) error {
	var errs []error
	report := func(faulty func(year int) bool, subject, format string) {
		var years []int
		for year := range p {
			if faulty(year) {
				years = append(years, a.FirstYear+year)
			}
		}
		if years != nil {
			errs = append(errs, invalidPlan.Invalidf("", format, subject, words.List(years, 8)))
		}
	}
	for i, area := range a.Areas {
		report(func(year int) bool { return p[year][i] == nil },
			area.Name, "%s has no rule for %s.\nAdd one of closed, f, catch or open.")
	}
	if errs != nil {
		return errors.Join(errs...)
	}
	anyOpen := func(year int) bool {
		return slices.ContainsFunc(p[year][:len(a.Areas)], func(r *Rule) bool { return r.Rule == open })
	}
	report(func(year int) bool { return anyOpen(year) && p.limit(year) == nil },
		"The open areas", "%s have no limit for %s.\nAdd a row without an area, with the rule days, open_f or total_f.")
	report(func(year int) bool { return !anyOpen(year) && p.limit(year) != nil },
		"The open areas", "%s have a limit for %s, when no area is open.\nOpen an area, or give the limit fewer years.")
	anyPreferred := func(year int) bool {
		for i, area := range a.Areas {
			if p[year][i].Rule == open && area.Preference > 0 {
				return true
			}
		}
		return false
	}
	report(func(year int) bool { return anyOpen(year) && !anyPreferred(year) },
		"The open areas", "%s all have a preference of 0 in %s, so the fleet cannot fish.\nRaise a preference, or close those areas.")
	return errors.Join(errs...)
}

// unused counts the rules that apply in none of the projected years.
func (p plan) unused(rules []Rule) int {
	used := map[*Rule]bool{}
	for _, r := range slices.Concat(p...) {
		if r != nil {
			used[r] = true
		}
	}
	return len(rules) - len(used)
}

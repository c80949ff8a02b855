package decision

import (
	"cmp"
	"slices"

	"github.com/pecten-engine/pecten/stages/internal/codes"
	"github.com/pecten-engine/pecten/stages/internal/projection"
)

// window is the years that count, as offsets from the projection's first, both included.
type window struct{ from, to int }

func (a *Args) window(s *projection.Schedule) (window, error) {
	end := s.FirstYear + s.Years()
	first, last := *cmp.Or(a.FirstYear, &s.FirstYear), *cmp.Or(a.LastYear, &end)
	if first < s.FirstYear || last > end || first > last {
		return window{}, codes.WrongYears.Invalidf("", "The years that count are %d to %d, but the projection runs from %d to %d.\n"+
			"Give a first_year and a last_year within the projection.", first, last, s.FirstYear, end)
	}
	return window{first - s.FirstYear, last - s.FirstYear}, nil
}

// judge simulates an option in every area, and counts the draws that are beyond a limit.
func (n *nature) judge(option string, counted window) (Option, []Year) {
	var paths projection.Paths
	for _, area := range n.areas {
		options := area.Schedule().Options
		i := slices.IndexFunc(options, func(o projection.Option) bool { return o.Name == option })
		areaPaths := projection.Follow(area, options[i])
		if paths == nil {
			paths = areaPaths
		} else {
			paths.Add(areaPaths)
		}
	}

	over, under := newRisk(len(paths)), newRisk(len(paths))
	if n.fLimit != nil { // the last year has a stock but no F
		over.count(paths[:len(paths)-1], counted, func(s projection.Step) bool { return s.F > *n.fLimit })
	}
	if n.stockLimit != nil {
		under.count(paths, counted, func(s projection.Step) bool { return s.Stock < *n.stockLimit })
	}

	years := make([]Year, len(paths))
	for y, summary := range n.areas[0].Schedule().Summarise(option, paths) {
		years[y] = Year{
			State: n.name, Year: summary, POver: over.yearly[y], PUnder: under.yearly[y],
			CumulativePOver: over.cumulative[y], CumulativePUnder: under.cumulative[y],
		}
	}
	return Option{
		State: n.name, Option: option, POver: over.ever, PUnder: under.ever,
		HighestPOver: over.highest, HighestPUnder: under.highest,
	}, years
}

// risk contains the probabilities of one event. They are nil where it is not counted.
type risk struct {
	yearly     []*float64 // that it happens in each year
	cumulative []*float64 // that it has happened in a year that counts, up to each year
	ever       *float64   // the last of those
	highest    *float64   // of the yearly probabilities that count
}

func newRisk(years int) *risk {
	return &risk{yearly: make([]*float64, years), cumulative: make([]*float64, years)}
}

// count follows each draw through the years, so the cumulative probability
// allows for a bad year making the next more likely.
func (r *risk) count(paths projection.Paths, counted window, event func(projection.Step) bool) {
	draws := len(paths[0])
	happened := make([]bool, draws)
	soFar := 0 // draws in which the event has happened
	for y, steps := range paths {
		counts := y >= counted.from && y <= counted.to
		now := 0
		for draw, step := range steps {
			if !event(step) {
				continue
			}
			now++
			if counts && !happened[draw] {
				happened[draw] = true
				soFar++
			}
		}
		r.yearly[y] = new(float64(now) / float64(draws))
		if counts {
			r.cumulative[y] = new(float64(soFar) / float64(draws))
			r.ever = r.cumulative[y]
			if r.highest == nil || *r.yearly[y] > *r.highest {
				r.highest = r.yearly[y]
			}
		}
	}
}

// weigh averages each option's cumulative risks over the states. rows contains
// the options of one state after another.
func weigh(states []State, rows []Option) []Option {
	options := len(rows) / len(states)
	weighted := make([]Option, options)
	for i := range weighted {
		mean := func(of func(Option) *float64) *float64 {
			sum := 0.0
			for s, state := range states {
				p := of(rows[s*options+i])
				if p == nil {
					return nil
				}
				sum += *state.Probability * *p
			}
			return &sum
		}
		weighted[i] = Option{
			State: weightedState, Option: rows[i].Option,
			POver:  mean(func(o Option) *float64 { return o.POver }),
			PUnder: mean(func(o Option) *float64 { return o.PUnder }),
		}
	}
	return weighted
}

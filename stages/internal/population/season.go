package population

import "slices"

// Span is a part of the year, as fractions. A span of zero length is a pulse,
// in which a catch is taken at one instant.
type Span struct{ From, To float64 }

// Length is the span in years.
func (s Span) Length() float64 { return s.To - s.From }

// Season is a part of the year in which no rate changes. Its total mortality is
//
//	Z = M × length + Σ share × F × killed per unit F
//
// The length is in years. The sum is over the fleets, and share is the part of a
// fleet's yearly F that falls in the season.
type Season struct {
	Span
	Shares []float64 // of each fleet's yearly F
	Moult  bool      // whether it ends with the moult
}

// Seasons divides the year wherever a fleet starts or stops, at the moult if there
// is one, and at any further cuts. The fit, the equilibrium and the projection all
// follow it. On one date a count comes first, then a pulse, and then the moult.
func Seasons(fleets []Span, moult *float64, cuts ...float64) []Season {
	dates := append([]float64{0, 1}, cuts...)
	for _, f := range fleets {
		dates = append(dates, f.From, f.To)
	}
	if moult != nil {
		dates = append(dates, *moult)
	}
	slices.Sort(dates)
	dates = slices.Compact(dates)

	var seasons []Season
	for i, date := range dates {
		moults := moult != nil && *moult == date
		pulse := Span{date, date}
		if moults || slices.Contains(fleets, pulse) {
			seasons = append(seasons, Season{Span: pulse, Shares: shares(fleets, pulse), Moult: moults})
		}
		if i+1 < len(dates) {
			span := Span{date, dates[i+1]}
			seasons = append(seasons, Season{Span: span, Shares: shares(fleets, span)})
		}
	}
	return seasons
}

// shares is the share of each fleet's yearly F that falls in a season. A fleet's
// F is spread evenly over its own span.
func shares(fleets []Span, season Span) []float64 {
	shares := make([]float64, len(fleets))
	for i, f := range fleets {
		switch {
		case f == season:
			shares[i] = 1
		case f.Length() > 0 && f.From <= season.From && season.To <= f.To:
			shares[i] = season.Length() / f.Length()
		}
	}
	return shares
}

// Find returns the season in which a count at the date is made, and the fraction
// of that season that has passed by then.
func Find(seasons []Season, date float64) (season int, fraction float64) {
	season = slices.IndexFunc(seasons, func(s Season) bool { return s.To >= date })
	if s := seasons[season]; s.Length() > 0 {
		fraction = (date - s.From) / s.Length()
	}
	return season, fraction
}

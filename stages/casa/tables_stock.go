package casa

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pecten-engine/pecten/stages/internal/fit"
	"github.com/pecten-engine/pecten/stages/stock"
)

func (f fitted) yearTable() []Year {
	series := f.yearly()
	rows := make([]Year, f.years())
	for y := range rows {
		// estimate and value give a quantity and its standard error, for a column that may or may not be null.
		estimate := func(name string) (*float64, *float64) {
			i := slices.IndexFunc(series, func(s fit.Series) bool { return s.Name == name })
			return &series[i].Values[y], f.yearlySE(i, y)
		}
		value := func(name string) (float64, *float64) {
			x, se := estimate(name)
			return *x, se
		}
		row := &rows[y]
		row.Year = stock.Year{Year: f.args.FirstYear + y}
		row.Biomass, row.BiomassSE = value("biomass")
		row.Abundance, row.AbundanceSE = estimate("abundance")
		row.F, row.FSE = value("f")
		row.Fishable, row.FishableSE = value("fishable")
		row.NaturalMortality, row.NaturalMortalitySE = value("natural_mortality")
		if f.args.DensityDependence != nil {
			row.JuvenileMortality = new(f.stock[y].crowding.Value())
		}
		f.summariseFishing(y, row)
		if s := f.spawning; s != nil {
			row.Spawners = new(floats.Dot(f.atSpawning(y), s.Maturity))
			row.SpawningBiomass, row.SpawningBiomassSE = estimate("spawning_biomass")
			if s.Fecundity != nil {
				row.Eggs = new(weigh(f.atSpawning(y), s.Maturity, s.Fecundity))
			}
		}
		if y > 0 {
			row.Recruits, row.RecruitsSE = estimate("recruits")
			before := &rows[y-1]
			before.SurplusProduction = new(row.JanuaryBiomass - before.JanuaryBiomass + before.Catch)
		}
	}
	return rows
}

// summariseFishing fills in a year's January and mean stock, and the catch of all its fleets.
func (f fitted) summariseFishing(y int, row *Year) {
	numbers, weights := f.stock[y].numbers.Values(), f.stockWeights[y]
	row.JanuaryAbundance = floats.Sum(numbers)
	row.JanuaryBiomass = floats.Dot(numbers, weights)
	for j, season := range f.calendar[y].seasons {
		row.MeanBiomass += season.Length() * floats.Dot(f.stock[y].seasons[j].mean.Values(), weights)
	}
	for k := range f.fleets {
		state := &f.fishing[k].years[y]
		own := f.fleetYear(k, y)
		row.CatchNumbers += own.F * state.exposed.Dot(state.gear.dead).Value()
		row.Landings += own.Landings
		row.Discards += own.DeadDiscards
		row.Incidental += own.Incidental
	}
	row.Catch = row.Landings + row.Discards
	if row.CatchNumbers > 0 {
		row.Exploitation = row.CatchNumbers / floats.Dot(numbers, f.exploitable)
	}
}

func (f fitted) fleetTable() (rows []FleetYear) {
	for k := range f.fleets {
		for y := range f.years() {
			rows = append(rows, f.fleetYear(k, y))
		}
	}
	return rows
}

func (f fitted) fleetYear(k, y int) FleetYear {
	fleet, state := &f.fleets[k], &f.fishing[k].years[y]
	row := FleetYear{Fleet: fleet.name, Year: f.args.FirstYear + y, F: state.f.Value()}
	i := slices.Index(fleet.fished, y)
	if i < 0 {
		return row
	}
	if f.SE != nil {
		row.FSE = new(row.F * f.SE[fleet.logF+i]) // by the delta method, from that of log F
	}
	// The tables landings and discards are fitted as one catch, which is split again in their proportions.
	landed := 1.0
	if fleet.discards[y] > 0 {
		landed = fleet.landings[y] / (fleet.landings[y] + fleet.discards[y])
	}
	weight := row.F * state.landedWeight.Value()
	row.Landings = landed * weight
	row.LandedNumber = landed * row.F * floats.Sum(state.landed.Values())
	row.DeadDiscards = (1 - landed) * weight
	if fleet.retention != nil {
		row.Discards = new(row.F * state.returnedWeight.Value())
		row.DeadDiscards = *row.Discards * *fleet.DiscardMortality
	}
	incidental := state.gear.killed.Sub(state.gear.dead)
	row.Incidental = row.F * weigh(state.exposed.Values(), incidental.Values(), f.stockWeights[y])
	return row
}

func (f fitted) numberTable() []NumberAtSize {
	rows := make([]NumberAtSize, 0, f.years()*f.bins())
	for y := range f.stock {
		year := &f.stock[y]
		census := f.census(y)
		for i, height := range f.heights {
			row := NumberAtSize{
				Year: f.args.FirstYear + y, Bin: f.args.Bins.Bin(i), Height: height,
				Number: year.numbers.Values()[i], Census: census[i], M: year.m.Values()[i],
			}
			for k := range f.fleets {
				state := &f.fishing[k].years[y]
				dead := state.f.Value() * state.gear.dead.Values()[i]
				row.F += dead
				row.Catch += dead * state.exposed.Values()[i]
				row.Incidental += state.f.Value() * (state.gear.killed.Values()[i] - state.gear.dead.Values()[i])
			}
			rows = append(rows, row)
		}
	}
	return rows
}

func (f fitted) selectivityTable() []SelectedSize {
	var rows []SelectedSize
	add := func(curve string, selectivity []float64) {
		for i, height := range f.heights {
			rows = append(rows, SelectedSize{Curve: curve, Bin: f.args.Bins.Bin(i), Height: height, Selectivity: selectivity[i]})
		}
	}
	for k, fleet := range f.fleets {
		for i, p := range fleet.periods {
			add(fleet.curveName(p), f.fishing[k].curves[i].Values())
		}
		for i, r := range fleet.retention {
			add(r.name+" retention", f.fishing[k].retention[i].Values())
		}
	}
	for i, s := range f.surveys {
		if s.fleet < 0 {
			add(s.Name, floats.MulTo(make([]float64, f.bins()), f.surveyed[i].selectivity.Values(), s.counted))
		}
	}
	if f.args.Moult.someSkip() {
		add("moult probability", f.moultProbability().Values())
	}
	return rows
}

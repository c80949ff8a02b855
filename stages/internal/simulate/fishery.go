package simulate

import (
	"fmt"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"
)

type regionYear struct {
	Region string `col:"region" doc:"Region."`
	Year   int    `col:"year" doc:"Year."`
}

type landing struct {
	Region   string   `col:"region" doc:"Region."`
	Year     int      `col:"year" doc:"Year."`
	Landings *float64 `col:"landings_mt" doc:"Landings in t."`
}

type fleet struct {
	Region   string   `col:"region" doc:"Region."`
	Year     int      `col:"year" doc:"Year."`
	Fleet    string   `col:"fleet" doc:"Gear and mesh."`
	Observed int      `col:"observed_trips" doc:"Observed trips."`
	Discards *float64 `col:"discards_mt" doc:"Discards in t; null if below 1."`
}

// monthlyLandings spreads each year's published landings over the months. The
// season is ours: it peaks in June, and varies from year to year.
func monthlyLandings(random *rand.Rand, landings []landing) (csv []byte, monthly map[regionYear][12]float64) {
	csv = []byte("year,region,month,landings\n")
	monthly = map[regionYear][12]float64{}
	for _, l := range landings {
		if !isRegion(l.Region) || l.Year < 1975 || l.Landings == nil {
			continue
		}
		var months [12]float64
		for m := range months {
			months[m] = gamma(random, 1+0.6*season(m+1, 6), 10)
		}
		floats.Scale(*l.Landings/floats.Sum(months[:]), months[:])
		for m, tonnes := range months {
			csv = fmt.Appendf(csv, "%d,%s,%d,%.1f\n", l.Year, l.Region, m+1, tonnes)
		}
		monthly[regionYear{l.Region, l.Year}] = months
	}
	return csv, monthly
}

// gears are ours. A trawl fleet's landings are of all species.
var gears = map[string]struct {
	gear, mesh  string
	landings    float64 // t a year; zero means the region's scallop landings
	kept        float64 // kg a trip
	maxObserved int     // keeps the file small
}{
	"scallop_dredge":   {"scallop_dredge", "", 0, 5000, 80},
	"scallop_trawl":    {"scallop_trawl", "", 400, 500, 12},
	"small_mesh_trawl": {"otter_trawl", "small", 20000, 5000, 12},
	"large_mesh_trawl": {"otter_trawl", "large", 15000, 3000, 12},
}

// observerTrips draws trips whose expected discards are each fleet's published
// ones, from 1992, when the dredge fleets were first estimated. The scatter is
// ours, and gives CVs near the published ones at the same numbers of trips.
func observerTrips(random *rand.Rand, fleets []fleet, monthly map[regionYear][12]float64) (trips, landings []byte) {
	trips = []byte("trip,year,month,region,gear,mesh,discard,kept\n")
	landings = []byte("year,quarter,region,gear,mesh,trips,landings\n")
	trip := 0
	for _, f := range fleets {
		if !isRegion(f.Region) || f.Year < 1992 {
			continue
		}
		g := gears[f.Fleet]
		months := monthly[regionYear{f.Region, f.Year}]
		if g.landings > 0 {
			floats.Scale(g.landings/floats.Sum(months[:]), months[:])
		}
		discards := 0.5 // t, where the report says "below 1"
		if f.Discards != nil {
			discards = *f.Discards
		}
		labels := fmt.Sprintf("%s,%s,%s", f.Region, g.gear, g.mesh)
		for q := range 4 {
			tonnes := floats.Sum(months[3*q : 3*q+3])
			landings = fmt.Appendf(landings, "%d,%d,%s,%.0f,%.1f\n", f.Year, q+1, labels, math.Ceil(1000*tonnes/g.kept), tonnes)
		}
		month := distuv.NewCategorical(months[:], random)
		for range min(f.Observed, g.maxObserved) {
			trip++
			kept := gamma(random, g.kept, 3)
			discard := gamma(random, kept*discards/floats.Sum(months[:]), 0.6)
			trips = fmt.Appendf(trips, "%d,%d,%.0f,%s,%.1f,%.0f\n", trip, f.Year, month.Rand()+1, labels, discard, kept)
		}
	}
	return trips, landings
}

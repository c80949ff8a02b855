// Package simulate makes the examples' stand-ins for records that are not
// public, from the parameters and totals in NEFSC (2014). Values marked "ours"
// are not in that report.
//
// It shares no model code with the stages, so their tests can use it as truth.
package simulate

//go:generate go run ./write ../../../examples

import (
	"errors"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"

	"github.com/pecten-engine/pecten/internal/files/tabular"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/numeric/stats"
)

const seed = 2014

// Files returns each simulated file by its path below the examples folder, from
// which it reads the published tables.
func Files(examples string) (map[string][]byte, error) {
	const data = "scallop-2014/data/"
	landings, landingsErr := read[landing](filepath.Join(examples, data, "landings.csv"))
	fleets, fleetsErr := read[fleet](filepath.Join(examples, data, "discards_by_fleet.csv"))
	curves, curvesErr := read[Curve](filepath.Join(examples, data, "growth.csv"))
	if err := errors.Join(landingsErr, fleetsErr, curvesErr); err != nil {
		return nil, err
	}
	files := map[string][]byte{}
	var monthly map[regionYear][12]float64
	files[data+"monthly_landings.csv"], monthly = monthlyLandings(pipeline.Stream(seed, 0), landings)
	files[data+"observer_trips.csv"], files[data+"fleet_landings.csv"] = observerTrips(pipeline.Stream(seed, 1), fleets, monthly)
	files[data+"survey_meats.csv"] = SurveyMeats(pipeline.Stream(seed, 2), 150)
	files[data+"observer_meats.csv"], files[data+"observer_heights.csv"] = ObserverMeats(pipeline.Stream(seed, 3), 10)
	files[data+"paired_tows.csv"], files[data+"paired_images.csv"] = PairedTows(pipeline.Stream(seed, 4))
	files[data+"increments.csv"] = Increments(pipeline.Stream(seed, 5), wholeRegions(curves), 150)
	files["meat-weight/data/simulated_shells.csv"] = fundyLayout(pipeline.Stream(seed, 6))
	for name, data := range kingCrab(pipeline.Stream(seed, 100)) {
		files["king-crab/data/"+name] = data
	}
	stock, _ := ExampleAgeStock().Draw(pipeline.Stream(seed, 21))
	for name, text := range stock {
		files["age-structured/data/simulated/"+name] = text
	}
	return files, nil
}

func read[T any](path string) ([]T, error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	t, _, err := tabular.Read([]tabular.File{{Name: path, Data: data}}, tabular.Options{})
	if err != nil {
		return nil, err
	}
	return schema.Rows[T](t)
}

func isRegion(name string) bool { return name == "GB" || name == "MA" }

// gamma draws a gamma variable with the given mean and shape.
func gamma(random *rand.Rand, mean, shape float64) float64 {
	return mean * stats.Gamma(random, 1, 1/math.Sqrt(shape))
}

// season runs from 1 in the peak month to −1 half a year away.
func season(month int, peak float64) float64 {
	return math.Cos(2 * math.Pi * (float64(month) - peak) / 12)
}

package meatweight

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"

	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/numeric/stats"
)

// warnOfUnits compares the meats with a cube of water as high as the shell. A
// scallop's weighs about 2% of that. Heights in cm make it 20 times the cube, and
// weights in kg or pounds under 0.01%.
func warnOfUnits(env *pipeline.Env, data *shells) {
	const water = 1e-3 // g per mm³
	shares := make([]float64, len(data.weights))
	for i, weight := range data.weights {
		h := data.heights[i]
		shares[i] = weight / (water * h * h * h)
	}
	if share := stats.Quantiles(shares, 0.5)[0]; share > 1 || share < 2e-4 {
		env.Warnf("At this rate a 100 mm shell would hold about %.3g g of meat. Check that height is in mm and weight in g.", share*water*1e6)
	}
}

// warnOfReusedStations points at station labels that start again each year.
func warnOfReusedStations(env *pipeline.Env, data *shells) {
	year := data.table.Column("year")
	if year == nil {
		return
	}
	var reused []string
	for j, s := range data.stations {
		for i := s.from + 1; i < s.to; i++ {
			if year.Text(i) != year.Text(s.from) {
				reused = append(reused, data.names[j])
				break
			}
		}
	}
	if reused != nil {
		env.Warnf("These stations have shells from several years, which share one random effect: %s. Unless they are fixed stations, add \"year\" to station.", words.List(reused, 5))
	}
}

// warnOfOutliers points at weights that may have slipped a decimal place. They
// stay in the fit, and one that is far too heavy can move it.
func warnOfOutliers(env *pipeline.Env, data *shells, predicted []float64) {
	const factor = 6
	var outliers []string
	for i, weight := range data.weights {
		if weight > factor*predicted[i] || weight < predicted[i]/factor {
			outliers = append(outliers, fmt.Sprintf("%g g at %g mm", weight, data.heights[i]))
		}
	}
	if outliers != nil {
		env.Warnf("These weights are in the fit, but differ from it more than %d-fold: %s. Check them.", factor, words.List(outliers, 5))
	}
}

// warnOfSettings speaks of stations that the chosen fit takes no account of, and
// of values in at that it ignores or has never seen.
func (f *fit) warnOfSettings(env *pipeline.Env, data *shells, a *Args) {
	// A lone fit without random effects has not shown that stations are alike.
	if station := data.table.Column(a.Station[len(a.Station)-1]); f.Random == "none" && station != nil && (data.stations == nil || a.Use != "") {
		labels := map[string]bool{}
		for i := range station.Len() {
			labels[station.Text(i)] = true
		}
		if len(labels) > 1 && len(labels) <= station.Len()/2 && !slices.Contains(f.terms.Columns(), station.Name) {
			env.Warnf("The candidate %q takes the shells of a station as independent, so its standard errors may be far too small. Compare it with random = \"intercept\".", f.Name)
		}
	}
	for _, name := range slices.Sorted(maps.Keys(a.At)) {
		c := data.table.Column(name)
		if !slices.Contains(f.terms.Columns(), pipeline.ColumnName(name)) {
			env.Warnf("The chosen candidate %q has no term in %s, so the relation is for all the shells, and not for %s = %s.", f.Name, name, name, a.At[name])
		} else if value, err := strconv.ParseFloat(a.At[name], 64); err == nil && c.Type() == pipeline.Number {
			low, high := math.Inf(1), math.Inf(-1)
			for i := range c.Len() {
				low, high = min(low, c.Number(i)), max(high, c.Number(i))
			}
			if value < low || value > high {
				env.Warnf("at has %s = %g, outside the shells (%g to %g), so the relation is an extrapolation. Check its unit.", name, value, low, high)
			}
		}
	}
}

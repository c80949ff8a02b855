package meatweight

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/codes"
	"github.com/pecten-engine/pecten/stages/internal/numeric/stats"
)

// warnOfUnusedData warns of rows whose absence can bias the fit, and of station columns that do not exist.
func (a *Args) warnOfUnusedData(env *pipeline.Env, data *shells, counts []Count) {
	if zeros := counts[fateZeroWeight].Rows; zeros > 0 {
		finding.UnusedRows.About("zero weights").Warnf(env, "The fit leaves out %s with a weight of 0.\n"+
			"If 0 means not weighed, list it in missing on the input. If the meats were too light to weigh, raise min_size.", words.Count(zeros, "shell"))
	}
	used := years(data.table)
	for _, year := range years(a.Shells) {
		if !slices.Contains(used, year) {
			finding.UnusedRows.About(year).Warnf(env, "No shell of %s has a weight above zero and a height of at least %g mm, so the fit leaves out that year.\n"+
				"Check that its heights are in mm, or remove its rows with filter.", year, a.MinHeight)
		}
	}
	// With random effects, a missing station column is an error.
	isMissing := func(column string) bool { return a.Shells.Column(column) == nil }
	isGiven := !slices.Equal(a.Station, schema.Defaults[Args]().Station)
	if i := slices.IndexFunc(a.Station, isMissing); i >= 0 && isGiven {
		finding.UnusedArgument.About("station").Warnf(env, "station has no effect: shells has no column %q, and no candidate has random effects.\n"+
			"Correct the name and add a candidate with random effects, or remove station.", a.Station[i])
	}
}

// years lists the distinct values of the column year, if there is one.
func years(t *pipeline.Table) []string {
	column := t.Column("year")
	if column == nil {
		return nil
	}
	distinct := map[string]bool{}
	for i := range column.Len() {
		if !column.IsNull(i) {
			distinct[column.Text(i)] = true
		}
	}
	return slices.Sorted(maps.Keys(distinct))
}

// warnOfUnits compares each meat with a cube of water whose side is the shell's
// height. A scallop's meat weighs about 2% of that cube. With heights in cm it would
// weigh 20 times the cube, and with weights in kg or pounds under 0.01% of it.
func warnOfUnits(env *pipeline.Env, data *shells) {
	const water = 1e-3 // g per mm³
	shares := make([]float64, len(data.weights))
	for i, weight := range data.weights {
		h := data.heights[i]
		shares[i] = weight / (water * h * h * h)
	}
	if share := stats.Quantiles(shares, 0.5)[0]; share > 1 || share < 2e-4 {
		codes.SuspectUnit.About("weight").Warnf(env, "The data imply about %.3g g of meat in a 100 mm shell.\nCheck that height is in mm and weight in g.", share*water*1e6)
	}
}

// warnOfReusedStations warns of station labels that start again each year.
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
		reusedStations.Warnf(env, "These stations have shells from several years, which share one random effect: %s.\n"+
			"Unless they are fixed stations, add \"year\" to station.", words.List(reused, 5))
	}
}

// warnOfOutliers warns of weights whose decimal point may be misplaced. They stay
// in the fit, and one that is far too heavy can move it.
func warnOfOutliers(env *pipeline.Env, data *shells, predicted []float64) {
	const factor = 6
	var outliers []string
	for i, weight := range data.weights {
		if weight > factor*predicted[i] || weight < predicted[i]/factor {
			outliers = append(outliers, fmt.Sprintf("%g g at %g mm", weight, data.heights[i]))
		}
	}
	if outliers != nil {
		codes.Outlier.Warnf(env, "These weights are in the fit, but differ from it by a factor of more than %d: %s.\n"+
			"Check them for a misplaced decimal point.", factor, words.List(outliers, 5))
	}
}

// warnOfSingularFit warns if the covariance of the stations' effects is singular.
func (f *fit) warnOfSingularFit(env *pipeline.Env, s Summary) {
	const nearZero = 1e-4
	if s.InterceptSD == nil {
		return
	}
	interceptSD := *s.InterceptSD
	// |Λ| is the intercept's SD times the SD of the slope given the intercept.
	slopeIsSingular := s.SlopeSD != nil && math.Abs(f.factor.determinant()) < nearZero*interceptSD
	if interceptSD < nearZero || slopeIsSingular {
		zeroVariance.Warnf(env, "In the candidate %q, a variance among stations is zero or the correlation is ±1.\nTry a candidate with fewer random effects.", f.Name)
	}
}

// warnOfIgnoredStations warns if the chosen fit treats the shells of a station as independent.
func (f *fit) warnOfIgnoredStations(env *pipeline.Env, data *shells, a *Args) {
	// A fit that beat one with random effects by AIC has shown that the stations are alike.
	beatRandomEffects := data.stations != nil && a.Use == ""
	station := data.table.Column(a.Station[len(a.Station)-1])
	if f.Random != "none" || beatRandomEffects || station == nil {
		return
	}
	labels := map[string]bool{}
	for i := range station.Len() {
		labels[station.Text(i)] = true
	}
	shellsShareStations := len(labels) > 1 && len(labels) <= station.Len()/2
	if shellsShareStations && !slices.Contains(f.terms.Columns(), station.Name) {
		codes.NotIndependent.About("station").Warnf(env, "The candidate %q treats the shells of a station as independent, so its standard errors may be far too small.\n"+
			"Compare it with a candidate that has random = \"intercept\".", f.Name)
	}
}

// warnOfAt warns of values in the argument at that the chosen fit ignores, or that
// are outside the range of the shells.
func (f *fit) warnOfAt(env *pipeline.Env, data *shells, at map[string]string) {
	for _, name := range slices.Sorted(maps.Keys(at)) {
		if !slices.Contains(f.terms.Columns(), pipeline.ColumnName(name)) {
			finding.UnusedArgument.About("at."+name).Warnf(env, "The chosen candidate %q has no term in %s, so the relation is for all the shells, and not for %s = %s.\n"+
				"Remove it from at, or set use to a candidate that has the term.", f.Name, name, name, at[name])
			continue
		}
		c := data.table.Column(name)
		value, err := strconv.ParseFloat(at[name], 64)
		if err != nil || c.Type() != pipeline.Number {
			continue
		}
		low, high := math.Inf(1), math.Inf(-1)
		for i := range c.Len() {
			low = min(low, c.Number(i))
			high = max(high, c.Number(i))
		}
		if value < low || value > high {
			codes.Extrapolation.About(name).Warnf(env, "at has %s = %g, outside the range of the shells (%g to %g), so the relation is an extrapolation.\n"+
				"Check its unit, or choose a value within that range.", name, value, low, high)
		}
	}
}

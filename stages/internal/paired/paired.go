// Package paired contains what the methods for two gears fished side by side
// share: the checks of their counts, and the binomial share of the test gear.
package paired

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
)

// Row is the catch of one size in both gears.
type Row struct {
	Haul                          *string // nil if the hauls are not labelled
	Size                          float64
	Control, Test                 float64  // the numbers measured
	ControlFraction, TestFraction *float64 // the share of the catch that was measured; nil for all of it
	ControlArea, TestArea         *float64 // swept; nil if they are equal
	Place                         pipeline.Place
}

// Label is the haul's label, or "" if it has none.
func (r Row) Label() string { return *cmp.Or(r.Haul, new("")) }

// Effort is each gear's swept area times the share of its catch that was measured.
func (r Row) Effort() (test, control float64) {
	one := new(1.0)
	test = *cmp.Or(r.TestFraction, one) * *cmp.Or(r.TestArea, one)
	control = *cmp.Or(r.ControlFraction, one) * *cmp.Or(r.ControlArea, one)
	return test, control
}

// Offset is the logit of the test gear's share if the gears are alike.
func (r Row) Offset() float64 {
	test, control := r.Effort()
	return math.Log(test) - math.Log(control)
}

// Residual is the deviance residual about a logit.
func (r Row) Residual(logit float64) float64 {
	n := r.Test + r.Control
	deviance := 0.0
	if r.Test > 0 {
		deviance += 2 * r.Test * (math.Log(r.Test/n) - LogLogistic(logit))
	}
	if r.Control > 0 {
		deviance += 2 * r.Control * (math.Log(r.Control/n) - LogLogistic(-logit))
	}
	return math.Copysign(math.Sqrt(max(0, deviance)), r.Test/n-Logistic(logit))
}

// Logistic is 1/(1 + e^−x).
func Logistic(x float64) float64 { return 1 / (1 + math.Exp(-x)) }

// LogLogistic is ln Logistic(x), without overflow.
func LogLogistic(x float64) float64 { return min(x, 0) - math.Log1p(math.Exp(-math.Abs(x))) }

// Hauls lists the indices of each haul's rows, in order of label.
func Hauls(rows []Row) [][]int {
	members := map[string][]int{}
	for i, r := range rows {
		members[r.Label()] = append(members[r.Label()], i)
	}
	labels := slices.SortedFunc(maps.Keys(members), func(a, b string) int {
		return cmp.Or(words.Compare(a, b), cmp.Compare(a, b))
	})
	var hauls [][]int
	for _, label := range labels {
		hauls = append(hauls, members[label])
	}
	return hauls
}

// Sizes lists the sizes of rows that are in order of size, once each.
func Sizes(rows []Row) []float64 {
	sizes := make([]float64, len(rows))
	for i, r := range rows {
		sizes[i] = r.Size
	}
	return slices.Compact(sizes)
}

// Pearson is the χ² of the counts about the fitted logits, and the number of rows
// in it. It uses only the rows that expect at least minExpected animals in each gear.
func Pearson(rows []Row, logits []float64, minExpected float64) (chiSquare float64, used int) {
	for i, r := range rows {
		n := r.Test + r.Control
		p := Logistic(logits[i])
		if n*min(p, 1-p) >= minExpected {
			residual := r.Test/n - p
			chiSquare += n * residual * residual / (p * (1 - p))
			used++
		}
	}
	return chiSquare, used
}

// CriticalValue is the half width of a 95% interval, in standard errors. It is from
// Student's t if the errors come from the variation between several hauls.
func CriticalValue(hauls int) float64 {
	if hauls < 2 {
		return distuv.UnitNormal.Quantile(0.975)
	}
	return distuv.StudentsT{Sigma: 1, Nu: float64(hauls - 1)}.Quantile(0.975)
}

package meatweight

import (
	"maps"
	"math"
	"slices"

	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/codes"
	"github.com/pecten-engine/pecten/stages/internal/ranking"
)

// Summary is one candidate's fit.
type Summary struct {
	ranking.Row
	BIC         float64  `col:"bic" doc:"Bayesian information criterion, counting shells."`
	Terms       string   `col:"terms" doc:"The fixed terms."`
	Random      string   `col:"random" doc:"What varies by station."`
	Family      string   `col:"family" doc:"The distribution of weights."`
	Shells      int      `col:"shells" doc:"Shells fitted."`
	Stations    *int     `col:"stations" doc:"Stations; null without random effects."`
	Shape       *float64 `col:"shape" doc:"Shape of a gamma model."`
	CV          float64  `col:"cv" doc:"CV of a weight at a given height and station."`
	InterceptSD *float64 `col:"intercept_sd" doc:"SD among stations of log weight at 100 mm."`
	SlopeSD     *float64 `col:"slope_sd" doc:"SD among stations of the slope on log height."`
	Correlation *float64 `col:"correlation" doc:"Correlation of those two."`
}

// Coefficient is one fixed effect.
type Coefficient struct {
	Term     string   `col:"term" doc:"The term, such as intercept, log(height) or area[NLS]."`
	Estimate float64  `col:"estimate" doc:"Its coefficient on the log scale."`
	SE       *float64 `col:"se" doc:"Standard error."`
}

// Covariance is one entry of the coefficients' covariance matrix.
type Covariance struct {
	Term       string  `col:"term" doc:"One term."`
	Other      string  `col:"other" doc:"The other term."`
	Covariance float64 `col:"covariance" doc:"Covariance of their coefficients."`
}

// Station is one station's random effects.
type Station struct {
	Station   string  `col:"station" doc:"The station's labels, joined."`
	Shells    int     `col:"shells" doc:"Shells fitted."`
	Intercept float64 `col:"intercept" doc:"Its departure in log weight at 100 mm."`
	Slope     float64 `col:"slope" doc:"Its departure in the slope on log height."`
}

// HeightClass is the shells in one 5 mm class.
type HeightClass struct {
	Height    float64 `col:"height" unit:"mm" doc:"Mean height."`
	Shells    int     `col:"shells" doc:"Shells fitted."`
	Observed  float64 `col:"observed" unit:"g" doc:"Mean weight."`
	Predicted float64 `col:"predicted" unit:"g" doc:"Mean weight from the fixed terms."`
}

func (f *fit) summary(row ranking.Row, data *shells) Summary {
	n := len(data.weights)
	s := Summary{
		Row:    row,
		BIC:    float64(row.Parameters)*math.Log(float64(n)) - 2*f.logLikelihood,
		Terms:  f.Terms,
		Random: f.Random,
		Family: f.Family,
		Shells: n,
		CV:     family(f.Family).cv(f.precision),
	}
	if family(f.Family) == gamma {
		s.Shape = &f.precision
	}
	covariance := f.factor.times(f.factor.transpose())
	if f.Random != "none" {
		s.Stations = new(len(data.stations))
		s.InterceptSD = new(math.Sqrt(covariance[0][0]))
	}
	if f.Random == "slope" {
		s.SlopeSD = new(math.Sqrt(covariance[1][1]))
		if product := *s.InterceptSD * *s.SlopeSD; product > 0 {
			s.Correlation = new(max(-1, min(covariance[0][1]/product, 1)))
		}
	}
	return s
}

// report fills in the results that come from the chosen fit.
func (f *fit) report(env *pipeline.Env, r *Result, data *shells, at map[string]string) error {
	f.warnOfSingularFit(env, r.Fit[0])
	r.Coefficients, r.Covariance = f.coefficientTables()
	r.Stations = f.stationTable(data)
	if err := f.addRelations(env, r, data, at); err != nil {
		return err
	}
	predicted, err := f.model.Predict(data.table)
	if err != nil {
		return err
	}
	r.Heights = heightClasses(data, predicted)
	warnOfOutliers(env, data, predicted)
	f.model.deepest, err = deepest(data.table)
	if err != nil {
		return pipeline.At("shells", err)
	}
	r.Model, err = f.model.encode()
	return err
}

func (f *fit) coefficientTables() (coefficients []Coefficient, covariances []Covariance) {
	for i, term := range f.model.design.Names {
		c := Coefficient{Term: term, Estimate: f.model.coefficients[i]}
		if f.covariance != nil {
			c.SE = new(math.Sqrt(f.covariance.At(i, i)))
			for j, other := range f.model.design.Names {
				covariances = append(covariances, Covariance{Term: term, Other: other, Covariance: f.covariance.At(i, j)})
			}
		}
		coefficients = append(coefficients, c)
	}
	return coefficients, covariances
}

func (f *fit) stationTable(data *shells) (rows []Station) {
	if f.Random == "none" {
		return nil
	}
	for i, s := range data.stations {
		effects := f.factor.apply(f.modes[i])
		rows = append(rows, Station{Station: data.names[i], Shells: s.to - s.from, Intercept: effects[0], Slope: effects[1]})
	}
	return rows
}

// addRelations fills in relation and depth_relation, and says why one has no row.
func (f *fit) addRelations(env *pipeline.Env, r *Result, data *shells, at map[string]string) error {
	columns, err := f.atColumns(data, at)
	if err != nil {
		return err
	}
	r.Relation, err = f.relation(data, columns, false)
	if err != nil {
		return err
	}
	r.DepthRelation, err = f.relation(data, columns, true)
	if err != nil {
		return err
	}
	if averaged := f.averaged(columns); len(averaged) > 0 && r.Relation != nil {
		env.Notef("The relation averages the terms in %s over the shells; at sets them instead.", words.List(averaged, 8))
	}
	switch {
	case r.Relation == nil:
		codes.NoEstimate.About("relation").Warnf(env, "%q has no log(height) or is not linear in it, so relation and depth_relation have no row.\n"+
			"If a later stage needs them, set use to a candidate that is linear in log(height).", f.Terms)
	case r.DepthRelation == nil:
		env.Notef("%q is not linear in log depth, so depth_relation has no row. Set a depth in at, and use relation.", f.Terms)
	}
	return nil
}

// heightClasses averages the shells in 5 mm classes.
func heightClasses(data *shells, predicted []float64) []HeightClass {
	sums := map[int]HeightClass{}
	for i, height := range data.heights {
		class := int(height / 5)
		sum := sums[class]
		sum.Shells++
		sum.Height += height
		sum.Observed += data.weights[i]
		sum.Predicted += predicted[i]
		sums[class] = sum
	}
	var classes []HeightClass
	for _, class := range slices.Sorted(maps.Keys(sums)) {
		sum := sums[class]
		n := float64(sum.Shells)
		classes = append(classes, HeightClass{Height: sum.Height / n, Shells: sum.Shells, Observed: sum.Observed / n, Predicted: sum.Predicted / n})
	}
	return classes
}

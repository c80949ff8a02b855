package meatweight_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/simulate"
	"github.com/pecten-engine/pecten/stages/meatweight"
)

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %.10g, want %.10g within %g", what, got, want, tolerance)
	}
}

// survey is the scallop example's survey_meats.csv.
var survey = string(simulate.SurveyMeats(pipeline.Stream(2014, 2), 150))

func arguments(t *testing.T, csv string, candidates ...meatweight.Candidate) meatweight.Args {
	t.Helper()
	a := schema.Defaults[meatweight.Args]()
	a.Shells = stagetest.CSV(t, csv)
	a.Station = []string{"year", "station"}
	a.Candidates = candidates
	return a
}

func gamma(terms, random string) meatweight.Candidate {
	return meatweight.Candidate{Name: terms, Terms: terms, Random: random, Family: "gamma"}
}

var threshold = meatweight.Candidate{Name: "threshold", Terms: "log(height) + log(depth):above(depth, 90)", Random: "none", Family: "lognormal"}

// The expected values are glmmTMB's, and lm's for the threshold, in order of
// AIC. A lognormal likelihood is R's for the log weights, less Σ ln weight.
func TestCandidatesAgreeWithR(t *testing.T) {
	cases := []struct {
		meatweight.Candidate
		logLikelihood, parameters float64
		estimates, errors         []float64
	}{
		{gamma("log(height/100) * log(depth) + region", "slope"), -5298.34849, 9,
			[]float64{4.57813475, 2.54040701, -0.375824185, -0.150853316, 0.0115448189}, []float64{0.189673167, 0.483954493, 0.0444762345, 0.0218293152, 0.116823607}},
		{meatweight.Candidate{Name: "lognormal", Terms: "log(height/100)", Random: "slope", Family: "lognormal"}, -5338.81471, 6,
			[]float64{2.9319556, 2.59033424}, []float64{0.0107846959, 0.0286086857}},
		{gamma("log(height/100) + latitude", "intercept"), -5373.56037, 5,
			[]float64{2.21416714, 2.59125882, 0.0185540886}, []float64{0.265143017, 0.0210340817, 0.00667253982}},
		{threshold, -5574.85002, 4, []float64{-9.07383157, 2.60852642, -0.0325261998}, []float64{0.117215884, 0.0252010612, 0.00550244578}},
		{gamma("log(height/100)", "none"), -5591.13808, 3, []float64{2.9638733, 2.59790031}, []float64{0.00616092033, 0.0250801791}},
	}
	a := arguments(t, survey)
	for _, c := range cases {
		a.Candidates = append([]meatweight.Candidate{c.Candidate}, a.Candidates...)
	}
	for rank, c := range cases {
		if rank > 0 {
			a.Use = c.Name
		}
		r := stagetest.Run[meatweight.Result](t, meatweight.Kind, a)
		if r.Fit[0].Name != c.Name || r.Candidates[rank].Name != c.Name {
			t.Fatalf("%s is not at rank %d", c.Name, rank+1)
		}
		near(t, c.Name+": AIC", r.Fit[0].AIC, 2*(c.parameters-c.logLikelihood), 1e-4)
		if len(r.Coefficients) != len(c.estimates) {
			t.Fatalf("%s has %d coefficients, want %d", c.Name, len(r.Coefficients), len(c.estimates))
		}
		for i, got := range r.Coefficients {
			near(t, got.Term, got.Estimate, c.estimates[i], 0.002*c.errors[i])
			near(t, got.Term+" SE", *got.SE, c.errors[i], 0.002*c.errors[i])
		}
	}
}

// The relations follow from the coefficients by algebra.
func TestRelations(t *testing.T) {
	a := arguments(t, survey, gamma("log(height/100) * log(depth) + region", "slope"))
	r := stagetest.Run[meatweight.Result](t, meatweight.Kind, a)
	b, l := func(i int) float64 { return r.Coefficients[i].Estimate }, math.Log(100)
	deep := r.DepthRelation[0]
	near(t, "intercept with half the shells in MA", deep.Intercept, b(0)-l*b(1)+b(3)/2, 1e-9)
	near(t, "slope", deep.Slope, b(1), 1e-9)
	near(t, "depth", deep.Depth, b(2)-l*b(4), 1e-9)
	near(t, "height_depth", deep.HeightDepth, b(4), 1e-9)

	a.At = map[string]string{"region": "MA", "depth": "60"}
	flat := stagetest.Run[meatweight.Result](t, meatweight.Kind, a).Relation[0]
	d := math.Log(60)
	near(t, "intercept in MA at 60 m", flat.Intercept, b(0)-l*b(1)+b(3)+d*(b(2)-l*b(4)), 1e-9)
	near(t, "slope at 60 m", flat.Slope, b(1)+d*b(4), 1e-9)
	near(t, "depth terms", math.Abs(flat.Depth)+math.Abs(flat.HeightDepth), 0, 0)
	v := func(i, j int) float64 { return r.Covariance[5*i+j].Covariance }
	near(t, "its SE", *flat.SlopeSE, math.Sqrt(v(1, 1)+2*d*v(1, 4)+d*d*v(4, 4)), 1e-9)
}

// A lognormal relation gives the mean weight, so it adds half of lm's residual
// variance, 0.06691249. Terms of another form give no relation.
func TestRelationsOfOtherForms(t *testing.T) {
	a := arguments(t, survey, threshold)
	a.At = map[string]string{"depth": "80"}
	r := stagetest.Run[meatweight.Result](t, meatweight.Kind, a)
	near(t, "intercept", r.Relation[0].Intercept, -9.07383157+0.06691249/2, 1e-6)
	near(t, "rows with depth", float64(len(r.DepthRelation)), 0, 0)
	for _, terms := range []string{"height", "log(height) + I(log(height)^2)", "log(height - 60)", "log(depth)"} {
		r := stagetest.Warns[meatweight.Result](t, meatweight.Kind, arguments(t, survey, gamma(terms, "none")), "estimate.missing[relation]", "have no row")
		if r.Relation != nil {
			t.Errorf("%s gives %v", terms, r.Relation)
		}
	}
}

func TestRowsAreLeftOutAndCounted(t *testing.T) {
	a := arguments(t, survey+"2013,GB,,41,70,100,\n2013,GB,1,41,,100,\n2013,GB,1,41,70,,9\n2013,GB,1,41,70,30,1\n2013,GB,1,41,70,90,0\n", gamma("log(height) + depth", "intercept"))
	a.MinHeight = 65
	_, remarks, err := stagetest.Try[meatweight.Result](t, meatweight.Kind, a)
	const want = "Fitted to 1800 shells. Left out: 2 (missing_weight), 1 (missing_height), 1 (below_min_height) and 1 (zero_weight)."
	if err != nil || remarks.Notes[0] != want {
		t.Errorf("got %q, %v", remarks.Notes, err)
	}
	stagetest.WantWarning(t, remarks, "table.unused-rows[zero weights]", "1 shell")
}

func TestMisplacedDecimalIsReported(t *testing.T) {
	a := arguments(t, survey+"2004,GB,1,41,70,100,200\n", gamma("log(height)", "slope"))
	stagetest.Warns[meatweight.Result](t, meatweight.Kind, a, "data.outlier", "more than 6: 200 g at 100 mm.")
}

func TestOtherUnitsAreReported(t *testing.T) {
	for rows, want := range map[string]string{
		"80,11\n100,18\n110,27\n130,37\n":         "",
		"8,11\n10,18\n11,27\n13,37\n":             "data.suspect-unit[weight]", // cm
		"80,.011\n100,.018\n110,.027\n130,.037\n": "data.suspect-unit[weight]", // kg
	} {
		a := arguments(t, "height,weight\n"+rows, gamma("log(height)", "none"))
		a.Station = []string{"station"}
		stagetest.Warns[meatweight.Result](t, meatweight.Kind, a, want)
	}
}

func TestStationNumbersThatStartAgainAreReported(t *testing.T) {
	a := arguments(t, survey, gamma("log(height)", "intercept"))
	a.Station = []string{"station"}
	stagetest.Warns[meatweight.Result](t, meatweight.Kind, a, "meat-weight.reused-stations", `add "year" to station`)
	a.Station = []string{"year", "station"}
	stagetest.Warns[meatweight.Result](t, meatweight.Kind, a, "")
}

// Stations that are copies of each other do not vary. The fit must still converge.
func TestVarianceOfZeroIsReported(t *testing.T) {
	csv := "year,station,height,weight\n"
	for station := range 20 {
		csv += fmt.Sprintf("1,%d,80,11\n1,%[1]d,100,18\n1,%[1]d,110,27\n1,%[1]d,130,37\n", station)
	}
	stagetest.Warns[meatweight.Result](t, meatweight.Kind, arguments(t, csv, gamma("log(height)", "slope")), "meat-weight.zero-variance", "a variance among stations is zero")
}

func TestMessages(t *testing.T) {
	for _, c := range []struct {
		more, terms, code, want string
		change                  func(*meatweight.Args)
	}{
		{"", "log(height) + log(depth) + log(depth/50)", "fit.not-determined", "log(depth/50) follows exactly from intercept and log(depth)", nil},
		{"2013,GB,1,41,70,100,-4\n", "log(height)", "table.bad-value", `line 1802, column "weight" is -4`, nil},
		{"2013,GB,1,41,,100,20\n", "log(depth)", "table.bad-value", `line 1802, column "depth" is empty`, nil},
		{"2013,GB,,41,70,100,20\n", "log(height)", "table.bad-value", `line 1802, column "station" is empty`, nil},
		{"", "log(weight)", "argument.conflict", "would predict weight from itself", nil},
		{"", "log(height)", "table.no-rows", "None of the 1800 rows", func(a *meatweight.Args) { a.MinHeight = 700 }},
		{"", "log(height)", "argument.no-match", `no candidate "best"`, func(a *meatweight.Args) { a.Use = "best" }},
		{"", "log(depth)", "argument.no-match", `Did you mean "depth"?`, func(a *meatweight.Args) { a.At = map[string]string{"dept": "1"} }},
		{"", "region", "argument.no-match", `"GOM", but the model was fitted to GB and MA`, func(a *meatweight.Args) { a.At = map[string]string{"region": "GOM"} }},
		{"", "log(height)", "fit.not-converged", "did not converge", func(a *meatweight.Args) { a.MaxIterations = 1 }},
	} {
		a := arguments(t, survey+c.more, gamma(c.terms, "slope"))
		if c.change != nil {
			c.change(&a)
		}
		stagetest.Refuses(t, meatweight.Kind, a, c.code, c.want)
	}
}

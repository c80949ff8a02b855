package catchsurvey

import (
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats/scalar"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/diagnostics"
	"github.com/pecten-engine/pecten/stages/internal/fit"
	"github.com/pecten-engine/pecten/stages/internal/numeric/autodiff/gradtest"
)

func column(t *testing.T, file, name string) []float64 {
	t.Helper()
	values, err := schema.Numbers(stagetest.File(t, stagetest.Path("examples/fundy-2002/data/"+file)), name, "")
	if err != nil {
		t.Fatal(err)
	}
	return values
}

func fundy(t *testing.T) Args {
	t.Helper()
	const file = "survey_and_catch.csv"
	a := schema.Defaults[Args]()
	recruits := column(t, file, "recruits_millions")
	catch := column(t, file, "csa_catch_millions")
	a.NaturalMortality = new(0.1)
	for i, recruited := range column(t, file, "recruited_millions") {
		a.Survey = append(a.Survey, Survey{Year: 1981 + i, Recruited: recruited, Recruits: recruits[i]})
		a.Catch = append(a.Catch, Catch{Year: 1981 + i, Catch: catch[i]})
	}
	return a
}

// The values are the constant-M columns of Smith and Lundy (2002), table 15. The tolerances
// are the differences in docs/validation.md, with room for their rounding.
func TestAgainstThePaper(t *testing.T) {
	for name, c := range map[string]struct{ ratio, q, tolerance float64 }{
		"equal_q_millions": {1, 0.27043, 0.0055},
		"ratio_q_millions": {1.43, 0.3407, 0.0065},
	} {
		a := fundy(t)
		a.QRatio = c.ratio
		result, worst := stagetest.Run[Result](t, Kind, a), 0.0
		for i, want := range column(t, "csa_estimates.csv", name) {
			worst = max(worst, math.Abs(result.Years[i].Abundance/want-1))
		}
		q := result.Parameters[0].Q
		t.Logf("%s: q %.4f (SE %.4f), numbers within %.2f%%", name, q, *result.Parameters[0].QSE, 100*worst)
		if !(math.Abs(q-c.q) <= 0.0005 && worst <= c.tolerance) {
			t.Errorf("%s should have q within 0.0005 of %g, and numbers within %.2f%%", name, c.q, 100*c.tolerance)
		}
	}
}

// simulated has q = 0.4, M that varies, a catch in mid-year and errors of the given SD.
func simulated(replicate int, sd float64) (a Args, numbers []float64) {
	a = schema.Defaults[Args]()
	a.CatchDate, a.QRatio = 0.5, 2
	random, n := pipeline.Stream(1, replicate), 100.0
	noise := func() float64 { return math.Exp(sd * random.NormFloat64()) }
	for year := range 20 {
		r := 40 * math.Exp(0.6*random.NormFloat64())
		m := 0.1 + 0.2*random.Float64()
		f := 0.1 + 0.8*random.Float64()
		a.Survey = append(a.Survey, Survey{Year: 2000 + year, Recruited: 0.4 * n * noise(), Recruits: 0.2 * r * noise(), MeanWeight: new(15.0)})
		a.Catch = append(a.Catch, Catch{Year: 2000 + year, Catch: (n + r) * math.Exp(-m/2) * -math.Expm1(-f)})
		a.Mortality = append(a.Mortality, Mortality{Year: 2000 + year, M: m})
		numbers = append(numbers, n)
		n = (n + r) * math.Exp(-m-f) * noise()
	}
	return a, numbers
}

func TestExactDataGiveTheTruth(t *testing.T) {
	a, numbers := simulated(0, 0)
	years := stagetest.Run[Result](t, Kind, a).Years
	for i, y := range years[:19] {
		f := math.Log((y.Abundance+y.Recruits)/numbers[i+1]) - a.Mortality[i].M
		if !scalar.EqualWithinRel(*y.Biomass, 15*numbers[i], 1e-6) || math.Abs(y.F-f) > 1e-6 {
			t.Errorf("got %+v, want %v and F %v", y, numbers[i], f)
		}
	}
}

// Of 100 intervals at 95%, fewer than 88 cover the truth about once in 700 trials.
func TestStandardErrorsCoverTheTruth(t *testing.T) {
	covered := 0
	for replicate := range 100 {
		a, _ := simulated(replicate, 0.1)
		if p := stagetest.Run[Result](t, Kind, a).Parameters[0]; math.Abs(p.Q-0.4) < 2.09**p.QSE { // Student's t at 18 degrees of freedom
			covered++
		}
	}
	t.Logf("%d of 100 intervals cover q", covered)
	if covered < 88 {
		t.Error("want at least 88")
	}
}

func TestGradient(t *testing.T) {
	a, _ := simulated(1, 0.2)
	a.ProcessWeight, a.RecruitsWeight = 2, 0.5
	m, err := newModel(a)
	if err != nil {
		t.Fatal(err)
	}
	var x []float64
	for _, p := range m.Parameters() {
		x = append(x, p.Start)
	}
	gradtest.Check(t, m.newEvaluator().Objective, x)
}

// The bootstrap's spread must agree with the delta method's, to the 20% that 200 refits resolve.
func TestBootstrap(t *testing.T) {
	a, _ := simulated(2, 0.1)
	result := stagetest.Run[Result](t, Kind, a)
	b := schema.Defaults[diagnostics.BootstrapArgs]()
	b.Model, b.Method, b.Replicates = result.Model, "parametric", 200
	compared := 0
	for _, row := range stagetest.Run[diagnostics.BootstrapResult](t, diagnostics.Bootstrap, b).Years {
		if row.Name == "abundance" {
			compared++
			if want := *result.Years[row.Year.Year-2000].AbundanceSE; !scalar.EqualWithinRel(row.SD, want, 0.2) {
				t.Errorf("%d: SD %v, want %v", row.Year.Year, row.SD, want)
			}
		}
	}
	if compared != 20 {
		t.Errorf("the bootstrap gave %d years", compared)
	}
}

// On these data the residual method would give a fifth of the standard error of ln q.
func TestResidualBootstrapIsRefused(t *testing.T) {
	b := schema.Defaults[diagnostics.BootstrapArgs]()
	b.Method = "residual"
	b.Model = stagetest.Run[Result](t, Kind, fundy(t)).Model
	if _, _, err := stagetest.Try[diagnostics.BootstrapResult](t, diagnostics.Bootstrap, b); err == nil || !strings.Contains(err.Error(), `Set method = "parametric"`) {
		t.Errorf("got %v", err)
	}
}

func TestACatchAfterTheLastSurvey(t *testing.T) {
	a := fundy(t)
	a.Survey = a.Survey[:20]
	stagetest.Warns[Result](t, Kind, a, "table.newest-rows-unused[2001]", "extend survey to 2001")
}

func TestASurveyAfterTheLastCatch(t *testing.T) {
	a := fundy(t)
	full := stagetest.Run[Result](t, Kind, a).Years[20]
	a.Catch = a.Catch[:20]
	stagetest.Refuses(t, Kind, a, "table.missing-row", "no catch for 2001", "changes only that year's F")

	a.Catch = append(a.Catch, Catch{Year: 2001})
	if got := stagetest.Run[Result](t, Kind, a).Years[20].Abundance; !(math.Abs(got/full.Abundance-1) < 1e-4) {
		t.Errorf("a last catch of 0 gives an abundance of %g, and the true catch %g", got, full.Abundance)
	}
}

func TestChangedModelsEqualPlainRuns(t *testing.T) {
	a := fundy(t)
	opened, err := fit.Open(t.Context(), stagetest.Run[Result](t, Kind, a).Model)
	if err != nil {
		t.Fatal(err)
	}
	peeled, err := opened.Through(t.Context(), 1995)
	if err != nil {
		t.Fatal(err)
	}
	adjustable, ok := peeled.(fit.Adjustable)
	if !ok {
		t.Fatal("the model cannot be profiled")
	}
	changed, err := adjustable.Set(t.Context(), "natural_mortality", 0.2)
	if err != nil {
		t.Fatal(err)
	}
	a.Survey, a.NaturalMortality = a.Survey[:15], new(0.2)
	if got, err := pipeline.NewModel(modelKind, changed); err != nil || string(got.Data) != string(stagetest.Run[Result](t, Kind, a).Model.Data) {
		t.Errorf("got %s, %v", got.Data, err)
	}
}

func TestMistypedCatchIsPointedOut(t *testing.T) {
	a := fundy(t)
	a.Catch[10].Catch *= 100
	stagetest.Warns[Result](t, Kind, a, "review.largest-catch", "The catch of 1991 (2430 millions)")
}

func TestRecruitsInAnotherUnitArePointedOut(t *testing.T) {
	a := fundy(t)
	a.AcceptUnconverged = true
	for i := range a.Survey {
		a.Survey[i].Recruits *= 1000
	}
	stagetest.Warns[Result](t, Kind, a, "review.index-balance", "in the same unit")
}

func TestMessages(t *testing.T) {
	for want, change := range map[[2]string]func(*Args){
		{"table.bad-value", "An index is zero in 1983"}:              func(a *Args) { a.Survey[2].Recruits = 0 },
		{"table.missing-row", "There is no survey for 1982"}:         func(a *Args) { a.Survey = append(a.Survey[:1], a.Survey[2:]...) },
		{"table.repeated-row", "The catch of 1981 is at"}:            func(a *Args) { a.Catch[1].Year = 1981 },
		{"table.missing-row", "There is no mean weight for 1982"}:    func(a *Args) { a.Survey[0].MeanWeight = new(12.0) },
		{"table.missing-row", "no natural mortality for 1982"}:       func(a *Args) { a.NaturalMortality, a.Mortality = nil, []Mortality{{Year: 1981}} },
		{"argument.conflict", "Set either natural_mortality"}:        func(a *Args) { a.NaturalMortality = nil },
		{"data.too-few", "at least 5 years of surveys, and"}:         func(a *Args) { a.Survey = a.Survey[:4] },
		{"fit.not-determined", "The catch of 2001 (1e+06 millions)"}: func(a *Args) { a.Catch[20].Catch = 1e6 },
	} {
		a := fundy(t)
		change(&a)
		stagetest.Refuses(t, Kind, a, want[:]...)
	}
}

package fit

import (
	"maps"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/codes"
	"github.com/pecten-engine/pecten/stages/internal/numeric/minimize"
	"github.com/pecten-engine/pecten/stages/internal/plausible"
)

func series(z ...float64) Residuals {
	r := Residuals{Name: "s"}
	for i := range z {
		r.Points = append(r.Points, Residual{Year: 2000 + i, Z: z[i]})
	}
	return r
}

func alternating(size float64, n int) []float64 { return slices.Repeat([]float64{size, -size}, n/2) }

func find(t *testing.T, e Evidence, subject string) Outcome {
	t.Helper()
	all := e.findings()
	i := slices.IndexFunc(all, func(f Outcome) bool { return f.Subject == subject })
	if i < 0 {
		t.Fatalf("no %s in %+v", subject, all)
	}
	return all[i]
}

func TestVerdicts(t *testing.T) {
	of := func(r Residuals) Evidence { return Evidence{Residuals: []Residuals{r}} }
	changed := func(r Residuals, change func(*Residual)) Residuals {
		for i := range r.Points {
			change(&r.Points[i])
		}
		return r
	}
	wide := func(p *Residual) { p.SD = 2 }
	downweighted := changed(series(alternating(0.1, 20)...), wide)
	downweighted.Downweighted = true
	highestF := func(f float64) Evidence { return Evidence{Series: []Series{{Name: "f", Values: []float64{0, f}}}} }
	scale := func(low, high, upper float64) Evidence {
		return Evidence{Scale: &Scale{Low: low, High: high, Upper: upper}}
	}
	prior := func(estimate, se float64) Evidence {
		return Evidence{Priors: []Prior{Prior{Check: PriorCheck("k"), Estimate: estimate, SE: se}.Lognormal(1, 0.1)}}
	}
	for name, c := range map[string]struct {
		Evidence
		subject, verdict string
	}{
		"3 SD among 2":            {of(series(3, 0)), "outlier[s]", "doubt"},
		"3 SD among 100":          {of(series(append(alternating(1, 100), 3)...)), "outlier[s]", "ok"},
		"6 SD":                    {of(series(6, 0)), "outlier[s]", "fail"},
		"6 SD of a Student t":     {of(changed(series(6, 0), func(p *Residual) { p.DF = 2 })), "outlier[s]", "ok"},
		"6 SD of next to nothing": {of(changed(series(6, 0), func(p *Residual) { p.SD = 1e-4 })), "outlier[s]", "ok"},
		"a followed value":        {of(changed(series(1.5, 0), func(p *Residual) { p.Leverage = 0.99 })), "outlier[s]", "doubt"},
		"SD 1.3 in a long series": {of(series(alternating(1.3, 400)...)), "weight[s]", "ok"},
		"SD 1.6":                  {of(series(alternating(1.6, 40)...)), "weight[s]", "doubt"},
		"SD 2.5":                  {of(series(alternating(2.5, 40)...)), "weight[s]", "fail"},
		"CVs as percentages":      {of(changed(series(alternating(0.1, 20)...), wide)), "weight[s]", "doubt"},
		"a low weight by choice":  {of(downweighted), "weight[s]", "ok"},
		"two runs":                {of(series(slices.Concat(slices.Repeat([]float64{1}, 8), slices.Repeat([]float64{-1}, 8))...)), "runs[s]", "doubt"},
		"all on one side":         {of(series(slices.Repeat([]float64{1}, 16)...)), "side[s]", "fail"},
		"rounding on one side":    {of(series(slices.Repeat([]float64{1e-6}, 16)...)), "side[s]", "ok"},
		"2 SD out in a prior":     {prior(1.22, 0.01), "k_prior", "ok"},
		"and the prior decides":   {prior(1.22, 0.11), "k_prior", "fail"},
		"a narrow scale":          {scale(2000, 4500, 8000), "scale_bound", "ok"},
		"near its bound":          {scale(2000, 4500, 5000), "scale_bound", "doubt"},
		"pressed against it":      {scale(2000, 4500, 4550), "scale_bound", "fail"},
		"a thousandfold scale":    {scale(1, 1000, 0), "scale", "fail"},
		"no fishing":              {highestF(0), "highest_f", "ok"},
		"a catch in other units":  {highestF(0.0004), "highest_f", "fail"},
		"an F of 4":               {highestF(4), "highest_f", "doubt"},
		"a cap in the last year":  {Evidence{ModelFindings: []Outcome{Capped(FCapCheck, "c", []int{2001}, 2001)}}, "f_cap", "fail"},
		"a cap long ago":          {Evidence{ModelFindings: []Outcome{Capped(FCapCheck, "c", []int{1990}, 2001)}}, "f_cap", "doubt"},
	} {
		if f := find(t, c.Evidence, c.subject); f.Verdict != c.verdict || (f.Advice == nil) != f.ok() || math.IsInf(f.Limit, 0) {
			t.Errorf("%s: got %+v, want %s", name, f, c.verdict)
		}
	}
}

// One-step-ahead residuals of three fleets at 8 ages over 40 years are independent standard normals.
func TestFalseAlarmsOfResidualsByAge(t *testing.T) {
	doubted, failed := 0, 0
	for replicate := range 200 {
		var e Evidence
		random := pipeline.Stream(1, replicate)
		for _, fleet := range []string{"a", "b", "c"} {
			r := Residuals{Name: fleet}
			for i := range 320 {
				r.Points = append(r.Points, Residual{Year: i / 8, Z: random.NormFloat64()})
			}
			e.Residuals = append(e.Residuals, r)
		}
		switch slices.MaxFunc(e.findings(), func(f, g Outcome) int { return f.severity() - g.severity() }).Verdict {
		case "doubt":
			doubted++
		case "fail":
			failed++
		}
	}
	if doubted == 0 || doubted > 16 || failed > 2 { // about 7 and 0.3 are expected
		t.Errorf("%d are doubted and %d fail", doubted, failed)
	}
}

// line is a regression with a known SD of 1, whose leverages have a closed form.
type line struct {
	Model
	y, at []float64
}

func (*line) Minimizer() minimize.Args         { return minimize.Args{} }
func (*line) Parameters() []minimize.Parameter { return []minimize.Parameter{{Name: "a"}, {Name: "b"}} }
func (l *line) Evaluator() Evaluator           { return l }

func (l *line) Objective(x, grad []float64) (sum float64) {
	l.at = slices.Clone(x)
	for t, y := range l.y {
		r := x[0] + x[1]*float64(t) - y
		sum += r * r / 2
		grad[0] += r
		grad[1] += r * float64(t)
	}
	return sum
}

func (l *line) Report() Report {
	index := Index{Name: "s", Normal: true}
	for t, y := range l.y {
		index.Observations = append(index.Observations, Observation{Year: t, Observed: y, Predicted: l.at[0] + l.at[1]*float64(t), SD: 1})
	}
	return Report{Data: Data{Indices: []Index{index}}}
}

// The leverage of a straight line is 1/n + (t − mean)²/Σ (t − mean)². With an estimated SD, a residual
// is at its limit just when the t of a regression that leaves it out is at that quantile.
func TestLeverageAndStudentisedLimitOfARegression(t *testing.T) {
	l := &line{y: []float64{10.3, 10.6, 12.4, 12.7, 19, 15.2, 15.6, 17.5, 17.9}}
	s, err := Solve(t.Context(), l, l, func([]float64) []float64 { return nil })
	if err != nil {
		t.Fatal(err)
	}
	r := s.Evidence(0, l.Report()).Residuals[0]
	for i, p := range r.Points {
		if want := 1.0/9 + float64((i-4)*(i-4))/60; !(math.Abs(p.Leverage-want) <= 1e-4) {
			t.Errorf("the leverage of %d is %g, want %g", i, p.Leverage, want)
		}
	}
	x, y := []float64{0, 1, 2, 3, 5, 6, 7, 8}, slices.Delete(slices.Clone(l.y), 4, 5)
	a, b := stat.LinearRegression(x, y, nil, false)
	squares := 0.0
	for i := range x {
		miss := y[i] - a - b*x[i]
		squares += miss * miss
	}
	deleted := (19 - a - 4*b) / math.Sqrt(squares/6*(1+1.0/8))
	r.EstimatedSD = true
	chance := 2 * distuv.StudentsT{Sigma: 1, Nu: 6}.Survival(deleted)
	got := r.outlierLimit(chance) * math.Sqrt(r.Points[4].variance())
	if !(math.Abs(got/r.Points[4].Z-1) <= 1e-4) {
		t.Errorf("the limit is %g, want %g", got, r.Points[4].Z)
	}
}

// Every check finds a fault in this evidence. Its subject in the table is an alias of its code.
func TestEachCheckHasItsCode(t *testing.T) {
	farFromPrior := func(c Check) Prior { return Prior{Check: c, Estimate: 3, SE: 0.01}.Lognormal(1, 0.1) }
	misfit := Composition{Name: "s", Lower: []float64{1, 2, 3}, Observed: []float64{0.8, 0.1, 0.1}, Predicted: []float64{0.1, 0.1, 0.8}, SampleSize: 1000}
	e := Evidence{
		Series:        []Series{{Name: "f", Values: []float64{9}}, {Name: "m", Values: []float64{20}}},
		Residuals:     []Residuals{series(slices.Concat(slices.Repeat([]float64{6}, 24), []float64{-1, -1, -1})...)},
		Compositions:  []Composition{misfit},
		Priors:        []Prior{farFromPrior(QPriorCheck.Of("s")), farFromPrior(QRatioCheck.Of("s/t")), farFromPrior(PriorCheck("m"))},
		Estimates:     []Estimate{{Name: "slope[s]", AtBound: true}},
		Scale:         &Scale{Low: 1, High: 1000, Upper: 1001},
		ModelFindings: []Outcome{Capped(FCapCheck, "c", []int{1990}, 2001), Above(biasCheck.Of("m"), 2, 1, NoLimit).Saying("", "")},
	}
	env := stagetest.Env(t, 1)
	mustReview(t, env, nil, e)
	got := map[string]string{}
	for _, f := range env.Remarks().Findings {
		got[f.Alias] = finding.Key(f.Code, f.Subject)
	}
	want := map[string]string{
		"outlier[s]":             "review.outlier[s 2000-2023]",
		"outlier[s composition]": "review.outlier[s composition 0]",
		"weight[s]":              "review.weight[s]",
		"sample_size[s]":         "review.sample-size[s]",
		"runs[s]":                "review.runs[s]",
		"side[s]":                "review.one-sided[s]",
		"q_prior[s]":             "review.q-prior[s]",
		"q_ratio[s/t]":           "review.q-ratio[s/t]",
		"m_prior":                "review.prior[m]",
		"slope[s]":               "review.undetermined[slope[s]]",
		"bias[m]":                "review.bias[m]",
		"scale":                  "review.scale",
		"scale_bound":            "review.scale-bound",
		"highest_f":              "review.highest-f",
		"f_cap":                  "review.f-cap",
		"usual_m":                "data.high-mortality[natural_mortality]",
	}
	if !maps.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

// The evidence has one fail, an outlier, and one doubt.
func TestAcceptLiftsOneFinding(t *testing.T) {
	e := Evidence{Residuals: []Residuals{series(6, 0)}, ModelFindings: []Outcome{Capped(FCapCheck, "c", []int{1990}, 2001)}}
	for key, isLifted := range map[string]bool{"outlier[s]": true, "review.outlier[s 2000]": true, "review.outlier": true, "review.outlier[s 1999]": false} {
		env := stagetest.Env(t, 1)
		rows := mustReview(t, env, map[string]string{key: "A storm"}, e)
		r := env.Remarks()
		if len(r.Warnings) != 1 || len(r.Findings) != 2 {
			t.Fatalf("%s: got %+v", key, r)
		}
		inTable := rows[0].Accepted != nil && *rows[0].Accepted == "A storm"
		inScorecard := r.Scores[0].Verdict == pipeline.Accepted && strings.HasSuffix(r.Scores[0].Text, "Reason: A storm")
		if inTable != isLifted || inScorecard != isLifted || (r.Flags == nil) != isLifted {
			t.Errorf("%s: got %+v and %+v", key, rows[0], r)
		}
	}
}

func TestAnEarlierFlagFailsUnlessAccepted(t *testing.T) {
	for key, want := range map[string]pipeline.Verdict{"data.suspect-unit": pipeline.Accepted, "review.scale": pipeline.Fail} {
		env := stagetest.Env(t, 1)
		codes.SuspectUnit.About("growth").Flagf(env, "Growth is fast.")
		mustReview(t, env, map[string]string{key: "It is a squid"}, Evidence{})
		if got := env.Remarks().Scores[0]; got.Verdict != want {
			t.Errorf("%s: got %+v, want %s", key, got, want)
		}
	}
}

func TestHighMortalityIsSaidOnce(t *testing.T) {
	env := stagetest.Env(t, 1)
	plausible.Mortality(env, "natural_mortality", new(20.0))
	rows := mustReview(t, env, nil, Evidence{Series: []Series{{Name: "m", Values: []float64{20}}}})
	if warnings := env.Remarks().Warnings; rows[0].Verdict != "doubt" || len(warnings) != 1 {
		t.Errorf("got %+v and %q", rows, warnings)
	}
}

func TestAcceptNeedsAReason(t *testing.T) {
	_, err := ReviewArgs{map[string]string{"scale": " "}}.Review(stagetest.Env(t, 1), Evidence{})
	stagetest.WantError(t, err, "accept.invalid")
}

func mustReview(t *testing.T, env *pipeline.Env, accept map[string]string, e Evidence) []Finding {
	t.Helper()
	rows, err := ReviewArgs{accept}.Review(env, e)
	if err != nil {
		t.Fatal(err)
	}
	return rows
}

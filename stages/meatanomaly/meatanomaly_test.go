package meatanomaly_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/simulate"
	"github.com/pecten-engine/pecten/stages/meatanomaly"
	"github.com/pecten-engine/pecten/stages/meatweight"
	"github.com/pecten-engine/pecten/stages/stock"
)

var medians = []float64{-.11, -.07, -.09, .02, .06, .03, .045, -.04, -.13, -.10, -.16, -.12}

// oneAMonth has the anomalies above. With W = H/5, three shells of 102.5 mm
// and one of 122.5 mm have a mean weight of 21.5 g.
func oneAMonth(skip int) (samples, heights string) {
	samples, heights = "sample,month,volume\n", "sample,lower,upper,count\n"
	for m, anomaly := range medians {
		if m+1 != skip {
			samples += fmt.Sprintf("s%d,%d,%v\n", m+1, m+1, 21.5*(1+anomaly)*100/1.05)
			heights += fmt.Sprintf("s%d,100,105,75\ns%[1]d,120,125,25\n", m+1)
		}
	}
	return samples, heights
}

func arguments(t *testing.T, samples, heights string) meatanomaly.Args {
	t.Helper()
	a := schema.Defaults[meatanomaly.Args]()
	a.Weight = &stock.Weight{Intercept: math.Log(0.2), Slope: 1}
	a.Samples, a.Heights = stagetest.CSV(t, samples), stagetest.Rows[meatanomaly.Height](t, stagetest.CSV(t, heights))
	return a
}

// The expected values are from R's loess(degree = 2, surface = "direct") on the
// doubled year. At the paper's span, R's default surface gives the same.
func TestSmoothAgreesWithR(t *testing.T) {
	for _, c := range []struct {
		span float64
		skip int
		want []float64
	}{
		{0.25, 0, []float64{-0.098398393115, -0.091656332851, -0.059835822100, 0.004531190821, 0.051105434722, 0.050109451933, 0.026437428985, -0.042320321377, -0.104089744624, -0.130937618359, -0.135249905313, -0.134695368721}},
		{0.5, 0, []float64{-0.112791953437, -0.080564980531, -0.039139848757, 0.002407250485, 0.030915376868, 0.034377124871, 0.009614500139, -0.036822502022, -0.085657294628, -0.120235541511, -0.135093985843, -0.132008145633}},
		{0.4, 3, []float64{-0.107375863981, -0.070282474732, -0.021089692432, 0.024524316791, 0.047234284784, 0.052772638299, 0.015556698565, -0.039772727360, -0.095328849049, -0.133048201586, -0.137454378068, -0.130728711788}},
	} {
		samples, heights := oneAMonth(c.skip)
		a := arguments(t, samples, heights)
		a.Span, a.MissingMonths = c.span, "smooth"
		a.Landings = []meatanomaly.Landing{{Year: 2013, Month: 1, Landings: 30}, {Year: 2013, Month: 6, Landings: 10}, {Year: 2012, Month: 1}}
		r, remarks, err := stagetest.Try[meatanomaly.Result](t, meatanomaly.Kind, a)
		if err != nil {
			t.Fatal(err)
		}
		for m, want := range c.want {
			if got := r.Months[m].Anomaly; math.Abs(got-want) > 1e-11 {
				t.Errorf("span %g, month %d: %.12f, want %.12f", c.span, m+1, got, want)
			}
		}
		if want := 0.75*c.want[0] + 0.25*c.want[5]; len(r.Years) != 1 || math.Abs(r.Years[0].Anomaly-want) > 1e-11 || len(remarks.Warnings) != 2 {
			t.Errorf("years are %v with the warnings %q, want %g in 2013 alone", r.Years, remarks.Warnings, want)
		}
		stagetest.WantWarning(t, remarks, "meat-anomaly.missing-landings[2013]", "none: 2, 3, 4, 5, 7,")
		stagetest.WantWarning(t, remarks, "estimate.missing[2012]", "Nothing was landed")
	}
}

// region keeps the header and one region's lines.
func region(csv []byte, name string) string {
	lines := strings.SplitAfter(string(csv), "\n")
	return lines[0] + strings.Join(slices.DeleteFunc(lines[1:], func(line string) bool { return !strings.Contains(line, ","+name+",") }), "")
}

func fitted(t *testing.T, shells, terms, random string) *pipeline.Model {
	t.Helper()
	a := schema.Defaults[meatweight.Args]()
	a.Shells, a.Station = stagetest.CSV(t, shells), []string{"year", "station"}
	a.Candidates = []meatweight.Candidate{{Name: "fit", Terms: terms, Random: random, Family: "gamma"}}
	return new(stagetest.Run[meatweight.Result](t, meatweight.Kind, a).Model)
}

// Against simulated truth. The fitted relation has an error of 0.6%, and a
// monthly median one of 1%.
func TestRecoversTheSeason(t *testing.T) {
	truth := simulate.Regions[0]
	samples, heights := simulate.ObserverMeats(pipeline.Stream(1, 0), 50)
	a := arguments(t, region(samples, truth.Name), region(heights, truth.Name))
	a.Weight, a.Model = nil, fitted(t, region(simulate.SurveyMeats(pipeline.Stream(1, 1), 800), truth.Name), "log(height) + log(depth)", "slope")
	months := stagetest.Run[meatanomaly.Result](t, meatanomaly.Kind, a).Months
	if len(months) != 12 {
		t.Fatalf("there are %d months", len(months))
	}
	for _, m := range months {
		if want := truth.Anomaly(m.Month); math.Abs(m.Anomaly-want) > 0.03 {
			t.Errorf("month %d has %.3f, want %.3f", m.Month, m.Anomaly, want)
		}
	}
}

func TestSamplesAreLeftOutAndCounted(t *testing.T) {
	samples, heights := oneAMonth(0)
	samples = strings.Replace(strings.ReplaceAll(samples, "\n", ",north,80\n"), "north,80", "area,depth", 1)
	a := arguments(t, samples+"many,1,9,north,80\ndry,1,,north,80\ndeep,1,9,south,80\n", heights+"many,100,105,101\ndeep,100,105,100\n")
	a.Weight, a.Model = nil, fitted(t, "area,depth,height,weight\nnorth,80,90,18\nnorth,60,100,21\nsouth,50,110,21\nsouth,79,120,24\n", "log(height)", "none")
	r, remarks, err := stagetest.Try[meatanomaly.Result](t, meatanomaly.Kind, a)
	const want = "Used 12 samples. Left out: 1 without a volume, 1 with too many shells and 1 deeper than the survey."
	if err != nil || remarks.Notes[0] != want || r.Months[0].Samples != 1 {
		t.Errorf("got %q, %v", remarks.Notes, err)
	}
}

// The report left out samples with over 100 shells because its cylinders held 100 meats.
func TestShellsAreLimitedByEachSamplesMeats(t *testing.T) {
	samples, heights := oneAMonth(0)
	samples = strings.Replace(strings.ReplaceAll(samples, "\n", ",100\n"), "volume,100", "volume,meats", 1)
	a := arguments(t, samples+"small,1,1000,50\nlarge,1,3000,150\n", heights+"small,100,105,90\nlarge,100,105,150\n")
	if s := stagetest.Run[meatanomaly.Result](t, meatanomaly.Kind, a).Samples; s[12].Fate != "too_many_shells" || s[13].Fate != "used" {
		t.Errorf("90 shells for 50 meats are %s, and 150 for 150 are %s", s[12].Fate, s[13].Fate)
	}
	a.MaxShells = new(100)
	if s := stagetest.Run[meatanomaly.Result](t, meatanomaly.Kind, a).Samples; s[12].Fate != "used" || s[13].Fate != "too_many_shells" {
		t.Errorf("with max_shells = 100, 90 shells are %s and 150 are %s", s[12].Fate, s[13].Fate)
	}
}

func TestRemarks(t *testing.T) {
	samples, heights := oneAMonth(0)
	a := arguments(t, samples, heights)
	a.Meats = 1000
	_, remarks, err := stagetest.Try[meatanomaly.Result](t, meatanomaly.Kind, a)
	if err != nil || !strings.Contains(fmt.Sprint(remarks.Notes), "No depth limit applies") {
		t.Errorf("got %+v, %v", remarks, err)
	}
	stagetest.WantWarning(t, remarks, "data.suspect-unit[anomaly]", "too large for a season: -0.91 in month 1")
}

func TestMessages(t *testing.T) {
	samples, heights := oneAMonth(0)
	fewer, fewerHeights := oneAMonth(3)
	for _, c := range []struct {
		samples, heights, code, want string
		change                       func(*meatanomaly.Args)
	}{
		{samples + "x,13,2000\n", heights, "table.bad-value", `line 14, column "month" is 13`, nil},
		{samples + "s1,1,2000\n", heights, "table.repeated-row", "s1 at test.csv line 2 and test.csv line 14", nil},
		{samples + "x,1,2000\n", heights, "table.missing-row", "No shell was measured for x at test.csv line 14", nil},
		{samples, heights + "x,100,105,3\n", "table.missing-row", "not in samples: x at test.csv line 26", nil},
		{samples, heights + "s1,100,105,3\n", "data.wrong-bins", "overlaps another of its sample, at test.csv line 26", nil},
		{fewer, fewerHeights, "table.missing-row", "no usable sample: 3.", nil},
		{samples, heights, "argument.out-of-range", "Raise span", func(a *meatanomaly.Args) { a.Span = 0.1 }},
		{samples, heights, "table.missing-column", `no column "depth"`, func(a *meatanomaly.Args) { a.Weight.Depth = -0.3 }},
		{samples, heights, "argument.missing", "need model or weight", func(a *meatanomaly.Args) { a.Weight = nil }},
		{samples, heights, "table.repeated-row", "A year and month is repeated", func(a *meatanomaly.Args) { a.Landings = []meatanomaly.Landing{{Month: 1}, {Month: 1}} }},
	} {
		a := arguments(t, c.samples, c.heights)
		if c.change != nil {
			c.change(&a)
		}
		stagetest.Refuses(t, meatanomaly.Kind, a, c.code, c.want)
	}
}

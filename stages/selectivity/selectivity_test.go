package selectivity

import (
	"math"
	"os"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats/scalar"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/stages/internal/numeric/autodiff/gradtest"
)

func args(t *testing.T) Args {
	t.Helper()
	a := schema.Defaults[Args]()
	a.Counts = stagetest.Rows[Count](t, stagetest.CSV(t,
		"size,control,test\n50,40,1\n55,62,9\n60,80,12\n65,75,45\n70,90,60\n75,70,101\n80,55,70\n85,41,66\n90,30,35\n95,12,20\n100,0,0\n"))
	return a
}

func within(t *testing.T, got, want []float64, tolerance float64) {
	t.Helper()
	for i := range want {
		if !scalar.EqualWithinRel(got[i], want[i], tolerance) {
			t.Errorf("value %d is %v, want %v", i, got[i], want[i])
		}
	}
}

// The values are those of Millar's SELECT package for its haddock data.
func TestHaddock(t *testing.T) {
	data, err := os.ReadFile(stagetest.Shared(t, "field/select/haddock.dat"))
	if err != nil {
		t.Fatal(err)
	}
	text := "size,control,test\n"
	for _, line := range strings.Split(strings.TrimSpace(string(data)), "\n")[1:] {
		text += strings.Join(strings.Fields(line), ",") + "\n"
	}
	a := schema.Defaults[Args]()
	a.Counts = stagetest.Rows[Count](t, stagetest.CSV(t, text))
	p := stagetest.Run[Result](t, Kind, a).Parameters[0]
	// Each tolerance is one unit in the reference's last digit.
	if math.Abs(p.L50-30.175) > 1e-3 || math.Abs(p.Range-2.398) > 1e-3 || math.Abs(p.Split-0.5728) > 1e-4 {
		t.Errorf("L50 is %.4f, the selection range %.4f and the split %.5f; want 30.175, 2.398 and 0.5728", p.L50, p.Range, p.Split)
	}
}

// The values are from R's nlminb and optimHess on the same likelihood.
func TestAgainstR(t *testing.T) {
	a := args(t)
	for _, inflation := range []float64{math.Sqrt(1.652283), 1} {
		a.Overdispersion = inflation > 1
		p := stagetest.Run[Result](t, Kind, a).Parameters[0]
		within(t, []float64{p.L50, p.Range, p.Split, *p.L50SE / inflation, *p.RangeSE / inflation, *p.SplitSE / inflation, *p.Dispersion, p.Deviance},
			[]float64{69.02681, 11.32187, 0.6059297, 1.955141, 1.792103, 0.03107641, 1.652283, 10.07848}, 1e-4)
	}
	caught, err := readCounts(stagetest.Env(t, 1), a.Counts)
	if err != nil {
		t.Fatal(err)
	}
	gradtest.Check(t, caught.objective, []float64{65, 2, 0.3})
}

// Counts at their expected values must give back the truth, with the split fixed or not.
func TestSubsampledTruthIsRecovered(t *testing.T) {
	a := schema.Defaults[Args]()
	for size := 40.0; size <= 110; size += 5 {
		fraction, retention := 20/size, 1/(1+math.Exp(14-0.2*size))
		a.Counts = append(a.Counts, Count{Size: size, Control: 400 * fraction, Test: 600 * retention / 2, ControlFraction: &fraction, TestFraction: new(0.5)})
	}
	for _, a.Split = range []*float64{nil, new(0.6)} {
		p := stagetest.Run[Result](t, Kind, a).Parameters[0]
		within(t, []float64{p.Intercept, p.Slope, p.Split, p.Efficiency}, []float64{-14, 0.2, 0.6, 1.5}, 1e-6)
		if (*p.SplitSE == 0) != (a.Split != nil) {
			t.Errorf("the split's standard error is %v", *p.SplitSE)
		}
	}
}

func TestMessages(t *testing.T) {
	each := func(change func(*Count)) func(*Args) {
		return func(a *Args) {
			for i := range a.Counts {
				change(&a.Counts[i])
			}
		}
	}
	for want, change := range map[[2]string]func(*Args){
		{"table.repeated-row", "Size 50 is at test.csv line 2 and at test.csv line 3"}: func(a *Args) { a.Counts[1].Size = 50 },
		{"data.too-few", "caught in 3 sizes"}:                                          func(a *Args) { a.Counts = a.Counts[:3] },
		{"table.bad-value", "Write 1 where all were measured"}:                         func(a *Args) { a.Counts[2].TestFraction = new(0.5) },
		{"data.too-few", "The test gear has 0 animals"}:                                each(func(c *Count) { c.Test = 0 }),
		{"fit.not-determined", "columns are not swapped"}:                              each(func(c *Count) { c.Test, c.Control = c.Control, c.Test }),
		{"fit.not-determined", "does not rise with size"}:                              each(func(c *Count) { c.Test = c.Control }),
	} {
		a := args(t)
		change(&a)
		stagetest.Refuses(t, Kind, a, want[:]...)
	}
}

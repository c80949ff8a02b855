package gam

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/internal/schema"
)

// sample reads a file that testdata/mgcv.R writes.
func sample(t *testing.T, rows int) (Data, func(column string) []float64) {
	t.Helper()
	table := stagetest.File(t, fmt.Sprintf("testdata/mgcv_%d.csv", rows))
	column := func(name string) []float64 {
		values, err := schema.Numbers(table, name, "")
		if err != nil {
			t.Fatal(err)
		}
		return values
	}
	return Data{rows, map[string]Variable{"x": {"plan", column("x")}, "y": {"plan", column("y")}, "z": {"depth", column("z")}}}, column
}

func design(t *testing.T, text string, data Data) *Design {
	t.Helper()
	f, err := Parse(text, []string{"x", "y", "z"})
	if err != nil {
		t.Fatal(err)
	}
	basis, d, err := NewBasis(f, data)
	if err != nil {
		t.Fatal(err)
	}
	if again := basis.Design(data); len(d.Columns) != f.Size() || !slices.EqualFunc(d.Columns, again.Columns, floats.Equal) {
		t.Errorf("%s: the design has the wrong size, or the basis does not give it again", text)
	}
	return d
}

func largestRelative(got, want []float64) float64 {
	ratios := floats.DivTo(make([]float64, len(got)), got, want)
	return max(floats.Max(ratios)-1, 1-floats.Min(ratios))
}

// With 125 rows each is a knot, as in mgcv, so only the two searches' tolerances
// differ. With 500, a curve has 128 knots and mgcv's has all. The limits on the
// fitted values are those that docs/validation.md states.
func TestFitsMatchMgcv(t *testing.T) {
	for rows, limit := range map[int]struct{ means, ses float64 }{125: {0.00003, 0.0006}, 500: {0.002, 0.015}} {
		data, column := sample(t, rows)
		ones := slices.Repeat([]float64{1}, rows)
		for _, c := range []struct {
			name, formula string
			family        Family
			y, weights    []float64
		}{
			{"poisson", "s(x, y, k = 15) + s(z)", QuasiPoisson, column("count"), ones},
			{"binomial", "s(x,y)+s(z, k=10)", QuasiBinomial, column("seen"), ones},
			{"weighted", "s(y) + z", QuasiPoisson, column("count"), column("w")},
			{"scaled", "s(y, z)", QuasiPoisson, column("count"), ones},
		} {
			d := design(t, c.formula, data)
			m, err := Fit(c.family, d, c.y, c.weights, nil)
			if err != nil {
				t.Fatal(err)
			}
			ses := make([]float64, rows)
			for i := range ses {
				for a, first := range d.Columns {
					for b, second := range d.Columns {
						ses[i] += first[i] * m.Covariance.At(a, b) * second[i]
					}
				}
				ses[i] = math.Sqrt(ses[i])
			}
			means, errors := largestRelative(m.Means(d), column(c.name)), largestRelative(ses, column(c.name+"_se"))
			t.Logf("%d rows, %s: fitted values differ by up to %.1e and standard errors by %.1e", rows, c.name, means, errors)
			if !(means <= limit.means && errors <= limit.ses) {
				t.Errorf("%d rows, %s: beyond the limits %+v", rows, c.name, limit)
			}
		}
	}
}

func TestREMLGradientMatchesCentralDifferences(t *testing.T) {
	data, column := sample(t, 125)
	d := design(t, "s(x, y) + s(z)", data)
	for family, y := range map[Family][]float64{QuasiPoisson: column("count"), QuasiBinomial: column("seen")} {
		at := func(rho ...float64) (*problem, float64) {
			p := newProblem(family, d, y, column("w"))
			if err := p.solve(rho); err != nil {
				t.Fatal(err)
			}
			return p, p.criterion(rho)
		}
		difference := func(first, second float64) float64 {
			_, above := at(-1+first, -2+second)
			_, below := at(-1-first, -2-second)
			return (above - below) / (2 * (first + second))
		}
		p, _ := at(-1, -2)
		got, _, err := p.derivatives()
		if want := []float64{difference(1e-3, 0), difference(0, 1e-3)}; err != nil || !floats.EqualApprox(got, want, 1e-5) {
			t.Errorf("family %d: got %v (%v), want %v", family, got, err, want)
		}
	}
}

// Cross-validation relies on this: a row of no weight is a row left out.
func TestZeroWeightIgnoresTheResponse(t *testing.T) {
	data, column := sample(t, 125)
	d := design(t, "s(x, y) + s(z)", data)
	weights, y := column("w"), column("count")
	clear(weights[:20])
	first, err := Fit(QuasiPoisson, d, y, weights, nil)
	if err != nil {
		t.Fatal(err)
	}
	floats.AddConst(50, y[:20])
	second, err := Fit(QuasiPoisson, d, y, weights, nil)
	if err != nil || !floats.Equal(first.Coefficients, second.Coefficients) {
		t.Errorf("rows of no weight moved the fit (%v)", err)
	}
}

func TestSeparationFails(t *testing.T) {
	data, column := sample(t, 125)
	seen := make([]float64, data.Rows)
	for i, z := range column("z") {
		if z > 60 {
			seen[i] = 1
		}
	}
	for _, formula := range []string{"z", "s(z)", "s(x, y) + s(z)"} {
		if _, err := Fit(QuasiBinomial, design(t, formula, data), seen, column("w"), nil); err == nil {
			t.Errorf("%s: a fit with no finite optimum passed", formula)
		}
	}
}

func TestBadFormulas(t *testing.T) {
	data, column := sample(t, 125)
	data.Variables["flat"] = Variable{Values: make([]float64, data.Rows)}
	data.Variables["steps"] = Variable{Values: column("seen")}
	data.Variables["copy"] = Variable{Values: column("x")}
	for text, want := range map[string]string{
		"s(x, q)":        `"q" is not one of the variables`,
		"s(x) + s(x, y)": `"x" appears twice`,
		"s(x, y, z)":     "is not a term",
		"s(x) +":         "is not a term",
		"s(x, y, k = 3)": "must be from 4 to 100",
		"s(flat)":        "flat does not vary",
		"s(steps)":       "2 distinct values, and k is 10",
		"s(x) + copy":    "linear function of the others",
	} {
		f, err := Parse(text, []string{"x", "y", "z", "flat", "steps", "copy"})
		if err == nil {
			_, _, err = NewBasis(f, data)
		}
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", text, err, want)
		}
	}
}

package formula_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/stages/internal/formula"
)

const shells = `height,depth,area,region,month,latitude,zero
80,50,b,north,10,41.1,0
90,95,a,south,2,40.2,0
100,60,c,north,2,41.9,0
110,99,a,south,10,4o.3,0
120,70,b,north,2,41.4,0
130,91,c,north,10,40.5,0
140,90,a,south,2,41.6,0
75,55,c,north,10,41.0,0
`

func design(t *testing.T, text string, baselines map[string]string) (*formula.Design, *mat.Dense, error) {
	t.Helper()
	f, err := formula.Parse(text)
	if err != nil {
		return nil, nil, err
	}
	return f.Design(stagetest.CSV(t, shells), baselines)
}

// The columns follow the rules of R's model.matrix; the values are the second row's, by hand.
func TestDesign(t *testing.T) {
	h := math.Log(0.9)
	for _, c := range []struct {
		formula, names string
		row            []float64
	}{
		{"1", "intercept", []float64{1}},
		{"log(HEIGHT / 100) * region", "intercept log(HEIGHT/100) region[south] log(HEIGHT/100):region[south]", []float64{1, h, 1, h}},
		{"height:area + factor(month)", "intercept month[10] height:area[a] height:area[b] height:area[c]", []float64{1, 0, 90, 0, 0}},
		{"(height + depth):month + month:height", "intercept height:month depth:month", []float64{1, 180, 190}},
		{"log(depth):above(depth, 90)", "intercept log(depth):above(depth,90)", []float64{1, math.Log(95)}},
		{"I(-height^2 + 2*(depth - 5)/3) + sqrt(height)", "intercept I(-height^2+2*(depth-5)/3) sqrt(height)", []float64{1, -8040, math.Sqrt(90)}},
	} {
		d, x, err := design(t, c.formula, nil)
		if err != nil {
			t.Fatal(err)
		}
		if names := strings.Join(d.Names, " "); names != c.names || !floats.EqualApprox(x.RawRowView(1), c.row, 1e-12) {
			t.Errorf("%s gives %s = %v, want %s = %v", c.formula, names, x.RawRowView(1), c.names, c.row)
		}
	}
}

func TestNewDataIsCodedLikeTheFit(t *testing.T) {
	d, _, err := design(t, "area + height", map[string]string{"area": "b"})
	if err != nil {
		t.Fatal(err)
	}
	x, err := d.Matrix(stagetest.CSV(t, "area,height\nc,7\n"))
	if err != nil || !slices.Equal(d.Names, []string{"intercept", "area[a]", "area[c]", "height"}) || !slices.Equal(x.RawRowView(0), []float64{1, 0, 1, 7}) {
		t.Errorf("got %v, %v, %v", d.Names, x, err)
	}
	_, err = d.Matrix(stagetest.CSV(t, "area,height\nd,7\n"))
	stagetest.WantError(t, err, "argument.no-match", `line 2, column "area" is "d"`)
}

func TestMessages(t *testing.T) {
	for text, want := range map[string][]string{
		"log(height) + depth + log(height/100)": {"fit.not-determined", "log(height/100) follows exactly from intercept and log(height)\n"},
		"area + region":                         {"fit.not-determined", "region[south] follows exactly from intercept, area[b] and area[c]"},
		"zero":                                  {"fit.not-determined", "zero is zero in every row"},
		"factor(zero)":                          {"fit.not-determined", `zero is "0" in every row`},
		"log(depth - 60)":                       {"table.bad-value", "log(depth-60) is not a finite number at test.csv line 2, test.csv line 4 and test.csv line 9"},
		"above(log(depth - 55.5), 1)":           {"table.bad-value", "is not a finite number at test.csv line 2 and"},
		"latitude":                              {"table.bad-value", `line 5, column "latitude" is "4o.3", which is not a number`},
		"heigth":                                {"table.missing-column", `Did you mean "height"?`},
		"month + factor(month):height":          {"formula.invalid", "both a number and a factor"},
		"lg(height)":                            {"formula.invalid", `Did you mean "log"?`},
		"weight ~ height":                       {"formula.invalid", `at character 8, but "~" was found`},
		"height - 1":                            {"formula.invalid", `"-" was found`},
		"log(height":                            {"formula.invalid", "the end was found"},
		"":                                      {"formula.invalid", "a term is needed"},
	} {
		_, _, err := design(t, text, nil)
		stagetest.WantError(t, err, want...)
	}
}

func TestAnyTextIsCodedOrRefused(t *testing.T) {
	table := stagetest.CSV(t, shells)
	token := rapid.SampledFrom(strings.Fields("height area month log( above( factor( I( ( ) ) + * : - ^ , 1 2.5 1e"))
	encoded := 0
	stagetest.Property(t, func(t *rapid.T) {
		f, err := formula.Parse(strings.Join(rapid.SliceOfN(token, 1, 7).Draw(t, "tokens"), " "))
		if err != nil {
			return
		}
		d, x, err := f.Design(table, nil)
		if err != nil {
			return
		}
		encoded++
		if len(d.Names) != x.RawMatrix().Cols {
			t.Fatalf("%d names for %d columns", len(d.Names), x.RawMatrix().Cols)
		}
	})
	if encoded == 0 {
		t.Error("every formula was refused")
	}
}

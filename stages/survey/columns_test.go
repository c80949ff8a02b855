package survey_test

import (
	"testing"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/stock"
	"github.com/pecten-engine/pecten/stages/survey"
)

// The right values in this file are worked by hand.

// withColumn is a survey with 45 animals a tow in three bins, and 45 more in a further column.
func withColumn(t *testing.T, header string) survey.Args {
	a := bed(t, "year,tow,stratum,n100,n110,n120,"+header+"\n1,1,A,10,10,10,30\n1,2,A,20,20,20,60")
	a.Bins = &stock.Bins{Edges: []float64{100, 110, 120}, Plus: true}
	return a
}

// A header loses its sign when it is read, so the stage says which meaning it took.
func TestPlusColumnWithASign(t *testing.T) {
	for _, header := range []string{"n>130", "n>=130", "n<130"} {
		r := says(t, withColumn(t, header), "survey.column-in-plus-group[n_130]")
		near(t, header, r.Index[0].NPerTow, 90, 1e-12)
	}
}

func TestPlusColumnIsCounted(t *testing.T) {
	for _, header := range []string{"n130plus", "n130_plus", "n130p", "n130+", "N130 and over", "n130mm+", "n_gt_130", "nover130", "n130.5up"} {
		r := says(t, withColumn(t, header), "")
		near(t, header, r.Index[0].NPerTow, 90, 1e-12)
		near(t, header+" in the plus group", r.Sizes[2].Number, 6, 1e-12)
	}
}

// A table that is written in the configuration keeps the signs in its names.
func TestPlusSignInAColumnName(t *testing.T) {
	a := withColumn(t, "depth_m")
	columns := a.Tows.Columns()
	columns[5].Name = "n120+"
	var err error
	a.Tows, err = pipeline.NewTable(columns...)
	if err != nil {
		t.Fatal(err)
	}
	near(t, "number", says(t, a, "").Index[0].NPerTow, 45, 1e-12)
}

// An animal weighs 1 g for each mm.
func TestPlusColumnWithWeights(t *testing.T) {
	a := withColumn(t, "n130plus")
	a.Weight = &stock.Weight{Slope: 1}
	r := says(t, a, "survey.column-in-plus-group[n130plus]", "Add 130 to the edges")
	near(t, "kg in three bins", *r.Index[0].KgPerTow, (15*105+15*115+60*125)/1000.0, 1e-12)
	a.Bins.Edges = append(a.Bins.Edges, 130)
	near(t, "kg in four bins", *says(t, a, "").Index[0].KgPerTow, (15*105+15*115+15*125+45*135)/1000.0, 1e-12)
}

// The totals include the animals of the plus column, so these tows were measured whole.
func TestPlusColumnAboveMaxSize(t *testing.T) {
	a := bed(t, "year,tow,stratum,number,n100,n110,n120plus\n1,1,A,50,10,10,30\n1,2,A,100,20,20,60")
	a.Bins = &stock.Bins{Edges: []float64{100, 110}, Plus: true}
	a.MaxSize = new(110.0)
	near(t, "number below 110 mm", says(t, a, "").Index[0].NPerTow, 15, 1e-12)
}

func TestOtherSizeColumnsAreReported(t *testing.T) {
	for header, name := range map[string]string{
		"n<100": "n_100", "n110plus": "n110plus", "n120plus": "n120plus", "n130x": "n130x", "n_large": "n_large", "nplus": "nplus", "n0100": "n0100",
	} {
		r, remarks, err := stagetest.Try[survey.Result](t, survey.Kind, withColumn(t, header))
		if err != nil || len(remarks.Warnings) != 1 {
			t.Fatalf("%s: want one warning, got %q, %v", header, remarks.Warnings, err)
		}
		stagetest.WantWarning(t, remarks, "table.unused-column["+name+"]")
		near(t, header, r.Index[0].NPerTow, 45, 1e-12)
	}
	for _, header := range []string{"n_total", "northing", "nm2"} {
		says(t, withColumn(t, header), "")
	}
	refused(t, withColumn(t, "n130-139"), "data.wrong-bins", "no bin starts at 130 mm")
	refused(t, withColumn(t, "n2013"), "data.wrong-bins", "no bin starts at 2013 mm")

	a := withColumn(t, "n130plus")
	a.Bins = &stock.Bins{Edges: []float64{100, 110, 120, 130}}
	says(t, a, "table.unused-column[n130plus]")
	a.Bins = &stock.Bins{Edges: []float64{100, 110}, Plus: true}
	refused(t, a, "data.wrong-bins", "no bin starts at 120 mm")
}

package empirical_test

import (
	"math"
	"testing"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/stages/empirical"
	"github.com/pecten-engine/pecten/stages/stock"
)

func TestMistakesAndUnusedParts(t *testing.T) {
	for want, change := range map[[2]string]func(*empirical.Region){
		{"data.catch-over-stock[MA]", "times the stock"}:                       func(r *empirical.Region) { r.Landings[0].Landings = new(550 * 2204.6) },
		{"table.unused-column[MA anomaly]", "anomaly of MA is not used"}:       func(r *empirical.Region) { r.Landings[0].MeanWeight = new(20.0) },
		{"empirical.landings-disagree[MA]", "differs by over 10%"}:             func(r *empirical.Region) { r.Landings[0].MeanWeight, r.Landings[0].Number = new(20.0), new(2.0) },
		{"empirical.landed-below-bins[MA]", "is below the bins"}:               func(r *empirical.Region) { r.LandedSizes[0].Bin = stock.Bin{Lower: 8, Upper: new(10.0)} },
		{"argument.unused[MA landed_sizes and weight]", "weight are not used"}: func(r *empirical.Region) { r.Landings = nil },
		{"argument.unused[MA weight]"}:                                         func(r *empirical.Region) { r.Landings[0].Number = new(25.0) },
		{"argument.cv-as-percent[region.MA.survey.camera.index.abundance_cv]"}: func(r *empirical.Region) { r.Surveys[0].Index[0].AbundanceCV = new(10.0) },
		{"table.unused-rows[MA camera sizes 2004]"}:                            func(r *empirical.Region) { r.Surveys[0].Sizes[1].Year = 2004 },
	} {
		a := twoSurveys(t)
		change(&a.Regions[0])
		stagetest.Warns[empirical.Result](t, empirical.Kind, a, want[:]...)
	}
}

func TestLandedSizesWithoutBins(t *testing.T) {
	a := twoSurveys(t)
	a.Bins = nil
	r := &a.Regions[0]
	r.Surveys[0].Sizes, r.Surveys[1].Sizes = nil, nil
	r.Landings[0].Number = new(25.0)
	stagetest.Warns[empirical.Result](t, empirical.Kind, a, "argument.unused[MA landed_sizes]")
}

func TestASurveyAfterTheLastCatch(t *testing.T) {
	a := twoSurveys(t)
	r := &a.Regions[0]
	r.Surveys[0].Index = append(r.Surveys[0].Index, rows[stock.Index](t, "year,abundance,abundance_cv\n2004,50,0.1")...)
	stagetest.Warns[empirical.Result](t, empirical.Kind, a, "table.newest-rows-unused[2004]", "extend region.MA.survey.dredge.index to 2004")

	r.Surveys[1].Index = append(r.Surveys[1].Index, rows[stock.Index](t, "year,abundance,abundance_cv\n2004,30,0.1")...)
	stagetest.Refuses(t, empirical.Kind, a, "table.missing-row", "The surveys have 2004", "provisional")

	r.Landings = append(r.Landings, empirical.Landing{Year: 2004, Number: new(4.0)})
	near(t, "F in 2004", *run(t, a).Years[1].F, 0.1, 1e-12)
}

// An error common to two regions does not average out.
func TestSharedErrors(t *testing.T) {
	a := schema.Defaults[empirical.Args]()
	surveys := []empirical.Survey{{Name: "dredge", ExtraCV: 0.2, Index: rows[stock.Index](t, "year,abundance,abundance_cv\n1,100,0")}}
	a.Regions = []empirical.Region{{Name: "a", Surveys: surveys}, {Name: "b", Surveys: surveys}}
	near(t, "independent", *run(t, a).Years[2].AbundanceCV, 0.2/math.Sqrt2, 1e-12)
	a.SharedErrors = true
	near(t, "shared", *run(t, a).Years[2].AbundanceCV, 0.2, 1e-12)
}

func TestCatchWithNoAbundanceIsWarnedOf(t *testing.T) {
	a := twoSurveys(t)
	a.Bins = nil
	for i := range a.Regions[0].Surveys {
		s := &a.Regions[0].Surveys[i]
		s.Index, s.Sizes = rows[stock.Index](t, "year,abundance,abundance_cv\n2003,0,0.1"), nil
	}
	if r := stagetest.Warns[empirical.Result](t, empirical.Kind, a, "estimate.missing[MA 2003 f]", "There is no F for MA in 2003"); r.Years[0].F != nil {
		t.Errorf("F is %v", *r.Years[0].F)
	}
}

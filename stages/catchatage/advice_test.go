package catchatage

import (
	"math"
	"reflect"
	"testing"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/stockrecruit"
)

// The simulated stock's biology, with a quarter of F and half of M before spawning.
var (
	handM        = []float64{0.4, 0.2, 0.2, 0.2, 0.2}
	handWeight   = []float64{0.3, 0.849, 1.559, 2.4, 3.354}
	handMaturity = []float64{0, 0.1, 0.5, 0.9, 1}
	handLanded   = []float64{0.2, 0.7, 1, 1, 1}
)

func adviceFit(t *testing.T) Result {
	t.Helper()
	a, _ := simulated(t, smallStock(), 2)
	a.Data = append(a.Data, Datum{Quantity: "f_before_spawning", Value: new(0.25)}, Datum{Quantity: "m_before_spawning", Value: new(0.5)})
	return stagetest.Run[Result](t, Kind, a)
}

// byHand is one year in t, from numbers in millions.
func byHand(n, f []float64, times, recruits float64) (next []float64, ssb, landings, discards float64) {
	next = []float64{recruits, 0, 0, 0, 0}
	for a := range n {
		fishing := times * f[a]
		z := fishing + handM[a]
		ssb += 1000 * n[a] * math.Exp(-0.25*fishing-0.5*handM[a]) * handWeight[a] * handMaturity[a]
		caught := 1000 * n[a] * fishing / z * (1 - math.Exp(-z)) * handWeight[a]
		landings, discards = landings+caught*handLanded[a], discards+caught*(1-handLanded[a])
		next[min(a+1, 4)] += n[a] * math.Exp(-z)
	}
	return next, ssb, landings, discards
}

func TestForecastAgainstHandCalculation(t *testing.T) {
	fit := adviceFit(t)
	var n, f []float64
	for _, row := range fit.Ages[24*5:] {
		n = append(n, row.Number)
		f = append(f, row.F)
	}
	recruits, fbar := 1.0, fit.Years[24].F
	for _, y := range fit.Years[15:] {
		recruits *= math.Pow(y.Recruits, 0.1)
	}
	a := schema.Defaults[ForecastArgs]()
	a.Model = fit.Model
	a.Uncertainty = false
	a.InterimF = new(0.35)
	a.TargetF, a.TargetCatch = map[string]float64{"low": 0.2}, map[string]float64{"quota": 9000}
	r := stagetest.Run[ForecastResult](t, ForecastKind, a)
	interim, _, _, _ := byHand(n, f, 0.35/fbar, recruits)
	for i, wantF := range []float64{0, fbar, 0.2, r.Options[3].F} {
		o := r.Options[i]
		after, ssb, landings, discards := byHand(interim, f, wantF/fbar, recruits)
		_, nextSSB, _, _ := byHand(after, f, wantF/fbar, recruits)
		for k, pair := range [][2]float64{{o.F, wantF}, {o.Biomass, ssb}, {o.Landings, landings}, {o.Discards, discards}, {o.Catch, landings + discards}, {o.NextBiomass, nextSSB}} {
			near(t, o.Option+"'s "+[]string{"F", "SSB", "landings", "discards", "catch", "next SSB"}[k], pair[0], pair[1], 1e-9)
		}
		if o.Year != 2015 || o.Risk != nil {
			t.Errorf("got %+v", o)
		}
	}
	near(t, "the given catch", r.Options[3].Catch, 9000, 1e-9)

	// The draws start from the fit's own uncertainty.
	a.Uncertainty, a.InterimF, a.Draws, a.Limit = true, nil, 4000, &fit.Years[24].Biomass
	a.TargetCatch["too much"] = 1e7
	r, remarks, err := stagetest.Try[ForecastResult](t, ForecastKind, a)
	if err != nil || len(remarks.Flags) != 1 {
		t.Fatalf("a catch that cannot be taken gives %v, %+v", err, remarks)
	}
	stagetest.WantWarning(t, remarks, "projection.catch-not-reached[too much 2015]")
	first := r.Years[0]
	near(t, "the SD of ln SSB", math.Log(first.High/first.Low)/(2*1.645), *fit.Years[24].BiomassSE/fit.Years[24].Biomass, 0.05)
	near(t, "the risk at the estimate", *first.Risk, 0.5, 0.15)

	a.AdviceYear = new(2013)
	_, _, err = stagetest.Try[ForecastResult](t, ForecastKind, a)
	says(t, err, "the advice can be for 2014 to 2024")
}

func TestForecastCannotDrawFromAFitWithoutCovariance(t *testing.T) {
	fitted, err := pipeline.OpenModel[published](modelKind, adviceFit(t).Model)
	if err != nil {
		t.Fatal(err)
	}
	fitted.Covariance = nil
	a := schema.Defaults[ForecastArgs]()
	if a.Model, err = pipeline.NewModel(modelKind, fitted); err != nil {
		t.Fatal(err)
	}
	stagetest.Refuses(t, ForecastKind, a, "fit.no-covariance", "uncertainty = false")
}

// The reference is a population that is run until it stops changing.
func TestPerRecruitAgainstLongRun(t *testing.T) {
	fit := adviceFit(t)
	f := make([]float64, 5)
	for _, row := range fit.Ages[21*5 : 24*5] {
		f[row.Age-1] += row.F
	}
	curve := stockrecruit.Curve{Form: stockrecruit.BevertonHolt, S: 80, Gamma: 20000}
	longRun := func(fbar float64, recruits func(ssb float64) float64) (ssb, landings float64) {
		n := []float64{50, 50, 50, 50, 50}
		for range 2000 {
			n, ssb, landings, _ = byHand(n, f, fbar/((f[2]+f[3]+f[4])/3), 0)
			n[0] = recruits(ssb)
		}
		return ssb, landings
	}
	perRecruit := func(fbar float64) (ssb, landings float64) {
		return longRun(fbar, func(float64) float64 { return 1e-3 })
	}
	slope := func(fbar float64) float64 {
		_, above := perRecruit(fbar + 1e-5)
		_, below := perRecruit(fbar - 1e-5)
		return (above - below) / 2e-5
	}
	a := schema.Defaults[PerRecruitArgs]()
	model, _ := curve.Encode()
	a.Model, a.StockRecruit = fit.Model, &model
	r := stagetest.Run[PerRecruitResult](t, PerRecruitKind, a)
	f01, fMax, fSPR, msy := r.References[0], r.References[1], r.References[2], r.Points[0]
	near(t, "the slope at f_01", slope(f01.F), slope(0)/10, 1e-5)
	near(t, "the slope at f_max", 1+slope(fMax.F), 1, 1e-6)
	unfished, _ := perRecruit(0)
	ssb, landings := perRecruit(fSPR.F)
	near(t, "the share left at f_spr", ssb/unfished, 0.4, 1e-8)
	near(t, "its yield", fSPR.Yield, landings, 1e-8)
	ssb, landings = longRun(msy.FMSY, curve.Recruits)
	near(t, "B_MSY", msy.BMSY, ssb, 1e-8)
	near(t, "MSY", msy.MSY, landings, 1e-8)
	for _, factor := range []float64{0.99, 1.01} {
		if _, beside := longRun(factor*msy.FMSY, curve.Recruits); beside > landings {
			t.Errorf("%g times F_MSY lands more", factor)
		}
	}
}

// The model covers 1990 to 2014.
func TestRecruitYearsAsACountOrAList(t *testing.T) {
	model := adviceFit(t).Model
	lastThree := []int{2012, 2013, 2014}

	t.Run("age_forecast", func(t *testing.T) {
		a := schema.Defaults[ForecastArgs]()
		a.Model, a.Draws = model, 50
		byDefault := stagetest.Run[ForecastResult](t, ForecastKind, a)
		a.RecruitYearList = lastThree
		listed := stagetest.Run[ForecastResult](t, ForecastKind, a)
		a.RecruitYears = 3
		stagetest.Refuses(t, ForecastKind, a, "both as a count and as a list")
		a.RecruitYearList = nil
		counted := stagetest.Run[ForecastResult](t, ForecastKind, a)
		if !reflect.DeepEqual(counted, listed) || reflect.DeepEqual(counted, byDefault) {
			t.Error("a count of 3 should give what the last three years give, and not what the default gives")
		}

		a.RecruitYears = 25
		all := stagetest.Run[ForecastResult](t, ForecastKind, a)
		a.RecruitYears = 1995
		if !reflect.DeepEqual(stagetest.Warns[ForecastResult](t, ForecastKind, a, "age-forecast.year-as-count", "write [1995]"), all) {
			t.Error("a count above the model's years should take them all")
		}
	})

	t.Run("age_per_recruit", func(t *testing.T) {
		a := schema.Defaults[PerRecruitArgs]()
		a.Model = model
		byDefault := stagetest.Run[PerRecruitResult](t, PerRecruitKind, a)
		a.RecruitYears = new(26)
		stagetest.Refuses(t, PerRecruitKind, a, "The model has 25 years")
		a.RecruitYears = new(3)
		counted := stagetest.Run[PerRecruitResult](t, PerRecruitKind, a)
		a.RecruitYears, a.RecruitYearList = nil, lastThree
		listed := stagetest.Run[PerRecruitResult](t, PerRecruitKind, a)
		if !reflect.DeepEqual(counted, listed) || reflect.DeepEqual(counted, byDefault) {
			t.Error("a count of 3 should give what the last three years give, and not what the default gives")
		}
		a.StockRecruit = &model
		stagetest.Refuses(t, PerRecruitKind, a, "The curve gives the recruits")
	})
}

func TestReferencePointsThatDoNotExist(t *testing.T) {
	a := schema.Defaults[PerRecruitArgs]()
	a.Model = adviceFit(t).Model
	a.SPR = 1e-6
	stagetest.Warns[PerRecruitResult](t, PerRecruitKind, a, "age-per-recruit.not-reached", "There is no f_spr")

	weak := stockrecruit.Curve{Form: stockrecruit.BevertonHolt, S: 1, Gamma: 1e6}
	model, err := weak.Encode()
	if err != nil {
		t.Fatal(err)
	}
	a.StockRecruit = &model
	stagetest.Refuses(t, PerRecruitKind, a, "age-per-recruit.no-replacement")
}

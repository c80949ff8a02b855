package casa

import (
	"slices"
	"strings"
	"testing"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/stock"
)

func TestBadArguments(t *testing.T) {
	for _, c := range []struct {
		argument, code, want string
		spoil                func(a *Args, f *Fishery, s *Survey)
	}{
		{"last_year", "data.wrong-years", "would run from 2001 to 2001", func(a *Args, _ *Fishery, _ *Survey) { a.LastYear = 2001 }},
		{"bins", "data.wrong-bins", "Set plus_group = true", func(a *Args, _ *Fishery, _ *Survey) { a.Bins.Plus = false }},
		{"growth", "data.wrong-bins", "12 edges from 20 to 130 mm, but this stage has 23", func(a *Args, _ *Fishery, _ *Survey) { a.Bins = binsTo(130, 5) }},
		{"growth", "argument.missing", "No growth block covers 2001", func(a *Args, _ *Fishery, _ *Survey) { a.Growth[0].From = 2002 }},
		{"growth", "argument.conflict", "Two growth blocks have from = 2001", func(a *Args, _ *Fishery, _ *Survey) { a.Growth = append(a.Growth, a.Growth[0]) }},
		{"growth", "argument.wrong-model", "a growth model is needed", func(a *Args, _ *Fishery, _ *Survey) { a.Growth[0].Model.Kind = "casa" }},
		{"growth", "table.bad-value", "from 50 to 12 mm", func(a *Args, _ *Fishery, _ *Survey) { a.Growth[0].Increments = []Increment{{Start: 50, End: 12}} }},
		{"growth", "argument.conflict", "remove its sample_size", func(a *Args, _ *Fishery, _ *Survey) { a.Growth[0].SampleSize = new(50.0) }},
		{"growth", "table.no-rows", "has no rows", func(a *Args, _ *Fishery, _ *Survey) { a.Growth[0].Increments = []Increment{} }},
		{"minimum_size", "data.wrong-bins", "45 mm is not among the edges", func(a *Args, _ *Fishery, _ *Survey) { a.MinimumSize = 45 }},
		{"plus_group_height", "argument.out-of-range", "cannot be 13.5 mm", func(a *Args, _ *Fishery, _ *Survey) { a.PlusGroupHeight = new(13.5) }},
		{"plus_group_weights", "table.missing-row", "for 2002-2014", func(a *Args, _ *Fishery, _ *Survey) { a.PlusGroupWeights = []PlusGroupWeight{{Year: 2001, Stock: 50}} }},
		{"weight", "data.impossible", "Check the intercept's sign", func(a *Args, _ *Fishery, _ *Survey) { a.Weight.Intercept = 9.33 }},
		{"weight", "argument.conflict", "knows no depth", func(a *Args, _ *Fishery, _ *Survey) { a.Weight.Depth = -0.3 }},
		{"mortality_pattern", "data.wrong-bins", "2 values, but there are 12", func(a *Args, _ *Fishery, _ *Survey) { a.MortalityPattern = []float64{1, 2} }},
		{"estimate", "argument.no-match", `Did you mean "natural_mortality"`, func(a *Args, _ *Fishery, _ *Survey) { a.Estimate = Phases{"natural_mortalty": 1} }},
		{"initial_sizes", "data.wrong-bins", "plus group starts at 20 mm", func(a *Args, _ *Fishery, _ *Survey) { a.InitialSizes = []InitialSize{{Bin: stock.Bin{Lower: 20}}} }},
		{"recruitment.bins", "argument.out-of-range", "only 11 below the plus group", func(a *Args, _ *Fishery, _ *Survey) { a.Recruitment.Bins = 12 }},
		{"spawning", "argument.missing", "both fecundity and", func(a *Args, _ *Fishery, _ *Survey) { a.Spawning = &Spawning{Fecundity: new(1.0)} }},
		{"", "data.too-few", "Add a survey", func(a *Args, _ *Fishery, _ *Survey) { a.Surveys = nil }},

		{"fishery.landings", "table.missing-row", "no landings for 2004-2005", func(_ *Args, f *Fishery, _ *Survey) { f.Landings = slices.Delete(f.Landings, 3, 5) }},
		{"fishery.landings", "table.repeated-row", "2001 is at row 1 and again", func(_ *Args, f *Fishery, _ *Survey) { f.Landings[1].Year = 2001 }},
		{"fishery.landings", "table.no-rows", "has no rows", func(_ *Args, f *Fishery, _ *Survey) { f.Landings = []Landing{} }},
		{"fishery.landings", "table.missing-row", "no north landings for 2001", func(_ *Args, f *Fishery, _ *Survey) {
			splitLandings(f)
			f.Landings = f.Landings[1:]
		}},
		{"fishery.landings", "table.repeated-row", "2002 is at", func(_ *Args, f *Fishery, _ *Survey) {
			splitLandings(f)
			f.Landings = append(f.Landings, f.Landings[2])
		}},
		{"fishery.landings", "table.inconsistent", "same likelihood_weight", func(_ *Args, f *Fishery, _ *Survey) {
			splitLandings(f)
			f.Landings[0].LikelihoodWeight = 2
		}},
		{"fishery.anomalies", "table.missing-row", "anomalies for 2002.", func(_ *Args, f *Fishery, _ *Survey) {
			f.Anomalies, f.AssumeZero = []Anomaly{{Year: 2001}, {Year: 2003}}, ZeroYears{Anomalies: yearsFrom(2004)}
		}},
		{"fishery.assume_zero", "argument.conflict", "Give discards", func(_ *Args, f *Fishery, _ *Survey) { f.AssumeZero.Discards = []int{2001} }},
		{"fishery.discard_mortality", "argument.conflict", "Give that table", func(_ *Args, f *Fishery, _ *Survey) { f.DiscardMortality = new(0.2) }},
		{"fishery", "argument.conflict", "sizes_weight and", func(_ *Args, f *Fishery, _ *Survey) { f.SizesWeight = 2 }},
		{"fishery.discards", "argument.missing", "Set discard_mortality", func(_ *Args, f *Fishery, _ *Survey) { f.Discards = []Discard{{Year: 2001, Ratio: new(0.1)}} }},
		{"fishery.discards", "table.bad-value", "exactly one of", func(_ *Args, f *Fishery, _ *Survey) { f.Discards = []Discard{{Year: 2001}} }},
		{"fishery.anomalies", "table.missing-row", "anomalies for 2001-2013", func(_ *Args, f *Fishery, _ *Survey) { f.Anomalies = []Anomaly{{Year: 2014}} }},
		{"fishery.anomalies", "table.missing-row", "anomalies for 2001-2014", func(_ *Args, f *Fishery, _ *Survey) { f.Anomalies = []Anomaly{} }},
		{"fishery.selectivity", "argument.missing", "No fishery.selectivity block covers", func(_ *Args, f *Fishery, _ *Survey) { f.Selectivity = nil }},
		{"fishery.selectivity", "argument.missing", "needs slope", func(_ *Args, f *Fishery, _ *Survey) { f.Selectivity[0].Slope = nil }},
		{"fishery.selectivity", "argument.conflict", "has no floor", func(_ *Args, f *Fishery, _ *Survey) { f.Selectivity[0].Floor = new(0.1) }},
		{"fishery.selectivity", "data.impossible", "is 900 mm", func(_ *Args, f *Fishery, _ *Survey) { f.Selectivity[0].L50 = new(900.0) }},
		{"fishery.incidental_pattern", "argument.conflict", "either dredge_efficiency", func(_ *Args, f *Fishery, _ *Survey) { f.IncidentalPattern = make([]float64, 12) }},
		{"fishery.sizes", "table.inconsistent", "2003, when nothing was caught", func(_ *Args, f *Fishery, s *Survey) { f.Compositions, f.Landings[2].Landings = s.Compositions, 0 }},
		{"fishery", "argument.conflict", "Give sizes, or remove", func(_ *Args, f *Fishery, _ *Survey) { f.SampleSize = new(10.0) }},

		{`survey["lpue"]`, "argument.repeated-name", "Choose another name", func(_ *Args, _ *Fishery, s *Survey) { s.Name = "lpue" }},
		{`survey["dredge"]`, "argument.missing", "no rows in index or sizes", func(_ *Args, _ *Fishery, s *Survey) { *s = newSurvey("dredge") }},
		{`survey["dredge"].index`, "table.no-rows", "has no rows", func(_ *Args, _ *Fishery, s *Survey) { s.Index = []SurveyRow{} }},
		{`survey["dredge"]`, "argument.conflict", "clapper_days together", func(_ *Args, _ *Fishery, s *Survey) { s.Measure = "clappers" }},
		{`survey["dredge"].clapper_days`, "argument.conflict", "cannot be 200", func(_ *Args, _ *Fishery, s *Survey) { s.Measure, s.ClapperDays = "clappers", new(200.0) }},
		{`survey["dredge"].index`, "table.bad-value", "abundance of 2003", func(_ *Args, _ *Fishery, s *Survey) { s.Index[2].Abundance = new(0.0) }},
		{`survey["dredge"].index`, "table.bad-value", "above 0 in abundance_cv", func(_ *Args, _ *Fishery, s *Survey) { s.Index[2].AbundanceCV, s.ExtraCV = nil, 0.1 }},
		{`survey["dredge"].index`, "table.missing-column", "values in a column abundance", func(_ *Args, _ *Fishery, s *Survey) { s.Index = []SurveyRow{{Index: stock.Index{Year: 2001}}} }},
		{`survey["dredge"].variance`, "data.too-few", "has 3 values", func(_ *Args, _ *Fishery, s *Survey) { s.Index, s.Variance = s.Index[:3], "estimated" }},
		{`survey["dredge"].variance`, "data.too-few", "has 4 values", func(_ *Args, _ *Fishery, s *Survey) {
			s.Index, s.Variance, s.Index[0].LikelihoodWeight = s.Index[:5], "scaled", 0
		}},
		{`survey["dredge"].variance`, "argument.conflict", "do nothing", func(_ *Args, _ *Fishery, s *Survey) { s.Variance, s.ExtraCV = "estimated", 0.1 }},
		{`survey["dredge"].q_prior`, "argument.conflict", "a CV of 0.7", func(_ *Args, _ *Fishery, s *Survey) { s.QPrior = &QPrior{Mean: 1, CV: 0.7, Maximum: 2} }},
		{`survey["dredge"].measurement_error`, "argument.conflict", "exactly one of sd and cv", func(_ *Args, _ *Fishery, s *Survey) { s.MeasurementError = &MeasurementError{} }},
		{`survey["dredge"].sizes`, "argument.missing", "Set sample_size", func(_ *Args, _ *Fishery, s *Survey) { s.SampleSize = nil }},
		{`survey["dredge"].sizes`, "data.wrong-bins", "Nothing covers 40 to 50 mm", func(_ *Args, _ *Fishery, s *Survey) { s.Sizes = slices.Delete(s.Sizes, 2, 3) }},
		{`survey["dredge"].sizes`, "data.wrong-bins", "Give each bin once a year", func(_ *Args, _ *Fishery, s *Survey) { s.Sizes = append(s.Sizes, s.Sizes[0]) }},
		{`survey["dredge"].sizes`, "data.wrong-bins", "start at 10 mm", func(_ *Args, _ *Fishery, s *Survey) { s.Sizes[0].Lower = 10 }},
		{`survey["dredge"].sizes`, "data.wrong-bins", "from 45 to", func(_ *Args, _ *Fishery, s *Survey) { s.SizesFrom = new(45.0) }},
		{`survey["dredge"].sizes`, "data.wrong-bins", "fewer than two bins", func(_ *Args, _ *Fishery, s *Survey) { s.SizesFrom = new(130.0) }},
		{`survey["dredge"].samples`, "table.missing-row", "2001, which is not in sizes", func(_ *Args, _ *Fishery, s *Survey) { s.Sizes, s.Samples = s.Sizes[12:], []Sample{{Year: 2001}} }},
		{`survey["dredge"].reweight`, "data.too-few", "needs sizes in 5 years", func(_ *Args, _ *Fishery, s *Survey) { s.Sizes, s.Reweight = s.Sizes[:24], "francis" }},
	} {
		a := newWorld().args(t)
		c.spoil(&a, &a.Fishery, &a.Surveys[0])
		problems := pipeline.Problems(a.Check())
		if !slices.ContainsFunc(problems, func(p *pipeline.Problem) bool {
			return p.Invalid && p.Argument == c.argument && p.Code == c.code && strings.Contains(p.Detail, c.want)
		}) {
			t.Errorf("want %s with %q at %s, got %v", c.code, c.want, c.argument, problems)
		}
	}
}

// Without a catch, a prior or a fixed q, nothing tells the stock's scale.
func TestUnconverged(t *testing.T) {
	w := newWorld()
	clear(w.f)
	a := w.args(t)
	_, _, err := stagetest.Try[Result](t, Kind, a)
	if p := pipeline.Problems(err); len(p) != 1 || p[0].Invalid || !strings.Contains(p[0].Detail, "does not determine log_") {
		t.Fatalf("got %v", err)
	}

	a.AcceptUnconverged = true
	r, remarks, err := stagetest.Try[Result](t, Kind, a)
	if err != nil || len(remarks.Flags) != 1 || r.Convergence[0].Converged || r.Years[0].BiomassSE != nil {
		t.Errorf("an accepted fit gave %v, with the flags %q", err, remarks.Flags)
	}

	a.AcceptUnconverged, a.Surveys[0].Q = false, new(0.8)
	near(t, "biomass with a fixed q", fitAndCheck(t, a).Years[3].Biomass, w.biomass(3), 1e-3*w.biomass(3))
}

// The sizes have no sampling error, so each round of reweighting raises their sample size.
func TestExactSizesCannotBeReweighted(t *testing.T) {
	a := newWorld().args(t)
	a.Surveys[0].Reweight = "implied"
	stagetest.Refuses(t, Kind, a, "casa.unsettled-weights", `"dredge"`)
}

// The survey has a year more than the catch. Only its index, or only its sizes, may reach that year.
func TestASurveyAfterTheLastCatch(t *testing.T) {
	for table, shorten := range map[string]func(s *Survey){
		"survey.dredge.index": func(s *Survey) {
			s.Sizes = slices.DeleteFunc(s.Sizes, func(r stock.Size) bool { return r.Year == 2014 })
		},
		"survey.dredge.sizes": func(s *Survey) { s.Index = s.Index[:13] },
	} {
		a := newWorld().args(t)
		shorten(&a.Surveys[0])
		landings := a.Fishery.Landings
		a.LastYear = 2013
		a.Fishery.Landings = landings[:13]
		stagetest.Warns[Result](t, Kind, a, "table.newest-rows-unused[2014]", table, "extend fishery.landings to 2014 and set last_year = 2014")

		a.LastYear = 2014
		a.Fishery.Landings = landings
		r := stagetest.Run[Result](t, Kind, a)
		hasIndex := r.Indices[len(r.Indices)-1].Year == 2014
		hasSizes := r.Samples[len(r.Samples)-1].Year == 2014
		if !hasIndex && !hasSizes {
			t.Errorf("%s of 2014 is not fitted after following the advice", table)
		}
	}
}

func TestNotes(t *testing.T) {
	for want, change := range map[string]func(a *Args, s *Survey){
		"fishery.landings has rows for 2013-2014": func(a *Args, _ *Survey) { a.LastYear = 2012 },
		`The survey "late" has no data in the model's years`: func(a *Args, s *Survey) {
			late := newSurvey("late")
			late.Index = s.Index[13:]
			a.LastYear = 2012
			a.Surveys = append(a.Surveys, late)
		},
		`The survey "dredge" has no abundance for 2004`: func(_ *Args, s *Survey) { s.Index[3].Abundance = nil },
		"Took fishery.anomalies as zero in 2002-2014": func(a *Args, _ *Survey) {
			a.Fishery.Anomalies, a.Fishery.AssumeZero.Anomalies = []Anomaly{{Year: 2001}}, yearsFrom(2002)
		},
		"beyond sizes_from and sizes_to, in 2001-2014": func(_ *Args, s *Survey) { s.SizesFrom = new(40.0) },
	} {
		a := newWorld().args(t)
		change(&a, &a.Surveys[0])
		_, remarks, err := stagetest.Try[Result](t, Kind, a)
		if said := strings.Join(remarks.Notes, "\n"); err != nil || !strings.Contains(said, want) {
			t.Errorf("want %q, got %v and\n%s", want, err, said)
		}
	}
}

func TestRemarks(t *testing.T) {
	for want, change := range map[[2]string]func(a *Args, s *Survey){
		{"casa.sizes-below-index[dredge]", `The sizes of "dredge" start below 40 mm`}: func(*Args, *Survey) {},
		{"casa.no-recent-index[2012]", "The last index is for 2012"}:                  func(_ *Args, s *Survey) { s.Index = s.Index[:12] },
		{"review.f-cap", "F is kept low by max_f = 0.9 in 2004"}:                      func(a *Args, _ *Survey) { a.Fishery.MaximumF = new(0.9) },
		{"argument.cv-as-percent[dredge]", `Every CV of "dredge" is 15 or more`}: func(_ *Args, s *Survey) {
			for _, row := range s.Index {
				*row.AbundanceCV *= 100
			}
		},
		{"argument.cv-as-percent[lpue]", `Every CV of "lpue"`}: func(a *Args, _ *Survey) {
			a.LPUE = &LPUE{Index: []LPUERow{{Year: 2005, LPUE: 1, CV: 20, LikelihoodWeight: 1}}, Saturation: 500, LikelihoodWeight: 1}
		},
		{"data.high-mortality[natural_mortality]", "so 8.2% would survive"}: func(a *Args, _ *Survey) { a.NaturalMortality, a.AcceptUnconverged = 2.5, true },
		{"casa.unweighted-index-sets-scale[dredge]", "still sets the stock's scale"}: func(_ *Args, s *Survey) {
			s.LikelihoodWeight, s.QPrior = 0, &QPrior{Mean: 1, CV: 0.15, Maximum: 2, LikelihoodWeight: 1}
		},
		{"casa.no-recent-index[2011]", "The last index is for 2011"}: func(a *Args, s *Survey) {
			off := newSurvey("off")
			off.Index, off.LikelihoodWeight, s.Index = s.Index, 0, s.Index[:11]
			a.Surveys = append(a.Surveys, off)
		},
		{"review.outlier[catch 2004]", "The fit misses the catch in 2004"}: func(a *Args, s *Survey) {
			a.Fishery.Landings[3].Landings, s.SampleSize = 2*a.Fishery.Landings[3].Landings, new(1e5)
		},
		{"review.q-prior[dredge]", `The catchability of "dredge"`}: func(a *Args, s *Survey) {
			for y := range a.Fishery.Landings {
				a.Fishery.Landings[y].Landings *= 1000
			}
			s.QPrior = &QPrior{Mean: 1, CV: 0.3, Maximum: 2, LikelihoodWeight: 1}
		},
		{"review.q-prior[dredge]", "and a maximum of 0.5"}: func(_ *Args, s *Survey) {
			s.QPrior, s.SampleSize = &QPrior{Mean: 0.25, CV: 0.5, Maximum: 0.5, LikelihoodWeight: 1}, new(2e4)
		},
	} {
		a := newWorld().args(t)
		change(&a, &a.Surveys[0])
		stagetest.Warns[Result](t, Kind, a, want[:]...)
	}
}

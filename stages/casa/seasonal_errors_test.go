package casa

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/perrecruit"
	"github.com/pecten-engine/pecten/stages/sams"
	"github.com/pecten-engine/pecten/stages/sym"
)

func TestBadFleets(t *testing.T) {
	_, sound := crabs.build(t)
	for want, spoil := range map[[2]string]func(a *Args, f *Fishery, rate *Survey){
		{"argument.missing", "Give landings, or a catch block"}: func(_ *Args, f *Fishery, _ *Survey) { f.Catches = nil },
		{"table.missing-row", "No catch block has an amount for 2001"}: func(a *Args, _ *Fishery, _ *Survey) {
			c := &a.Fleets[0].Catches[0]
			c.Amounts = c.Amounts[1:]
		},
		{"table.bad-value", "exactly one of the columns weight and"}:         func(_ *Args, f *Fishery, _ *Survey) { f.Catches[1].Amounts[2].Number = new(3.0) },
		{"table.bad-value", "Leave out a year that was not observed"}:        func(_ *Args, f *Fishery, _ *Survey) { f.Catches[1].Amounts[2].Weight = nil },
		{"table.bad-value", "needs a value in a column cv"}:                  func(_ *Args, f *Fishery, _ *Survey) { f.Catches[1].CV = nil },
		{"table.inconsistent", "has no total catch in 2003, when the fleet"}: func(_ *Args, f *Fishery, _ *Survey) { f.Catches[1].Amounts[2].Weight = new(0.0) },
		{"table.inconsistent", "retention allows none"}: func(_ *Args, f *Fishery, _ *Survey) {
			f.Retention = append(f.Retention, RetentionPeriod{From: 2010, Form: "none"})
		},
		{"argument.missing", "Add a retention block"}:                        func(_ *Args, f *Fishery, _ *Survey) { f.Retention = nil },
		{"argument.missing", "Set discard_mortality"}:                        func(_ *Args, f *Fishery, _ *Survey) { f.DiscardMortality = nil },
		{"argument.conflict", `Move the table to a block catch "discarded"`}: func(_ *Args, f *Fishery, _ *Survey) { f.Discards = []Discard{} },
		{"argument.conflict", "logistic needs l50 and slope"}:                func(_ *Args, f *Fishery, _ *Survey) { f.Retention[0].Slope = nil },
		{"argument.conflict", "The retained catch is the landings"}: func(_ *Args, f *Fishery, _ *Survey) {
			f.Landings = []Landing{{Year: 2001, Landings: 1, LikelihoodWeight: 1}}
		},
		{"argument.conflict", "A catch block has its own cv"}:         func(_ *Args, f *Fishery, _ *Survey) { f.CV = 0.1 },
		{"argument.conflict", "Give them in one place"}:               func(_ *Args, f *Fishery, _ *Survey) { f.Compositions = f.Catches[0].Compositions },
		{"argument.conflict", "Remove pulse or season"}:               func(_ *Args, f *Fishery, _ *Survey) { f.Season = []float64{0, 1} },
		{"argument.out-of-range", "Give its start and a later end"}:   func(a *Args, _ *Fishery, _ *Survey) { a.Fleets[0].Season = []float64{0.8, 0.2} },
		{"argument.conflict", "Set timing to its middle"}:             func(a *Args, _ *Fishery, _ *Survey) { a.Moult, a.Fleets[0].Date = nil, 0.9 },
		{"argument.conflict", "Set pulse = true"}:                     func(a *Args, _ *Fishery, _ *Survey) { a.Fleets[0].Dates = []PulseDate{{Year: 2001}} },
		{"argument.repeated-name", `already use "dredge"`}:            func(a *Args, _ *Fishery, _ *Survey) { a.Fleets[0].Name = "dredge" },
		{"argument.conflict", "Set exploitation_size in the fishery"}: func(a *Args, _ *Fishery, _ *Survey) { a.Fleets[0].ExploitationSize = new(80.0) },
		{"argument.conflict", "Give both l50 and slope"}:              func(a *Args, _ *Fishery, _ *Survey) { a.Moult.Slope = nil },
		{"argument.conflict", "and so does initial_sizes"}:            func(a *Args, _ *Fishery, _ *Survey) { a.InitialSizes = []InitialSize{} },
		{"argument.conflict", "or remove start_sd"}:                   func(a *Args, _ *Fishery, _ *Survey) { a.StartSD = new(1.0) },
		{"argument.out-of-range", "end before they start"}:            func(a *Args, _ *Fishery, _ *Survey) { a.Mortality[0].To = new(2003) },
		{"argument.missing", "at every size in every year"}:           func(a *Args, _ *Fishery, _ *Survey) { a.Mortality[0].From, a.Mortality[0].To = nil, nil },
		{"argument.conflict", "[warm] already applies from 20 mm in 2005"}: func(a *Args, _ *Fishery, _ *Survey) {
			a.Mortality = append(a.Mortality, MortalityBlock{Name: "young", SizesTo: new(50.0)})
		},
		{"argument.conflict", "and values together"}: func(_ *Args, f *Fishery, _ *Survey) { f.Selectivity[0].Selectivity = Selectivity{Form: "by_bin"} },
		{"data.wrong-bins", "has 13 values for 12 size bins"}: func(_ *Args, f *Fishery, _ *Survey) {
			f.Selectivity[0].Selectivity = Selectivity{Form: "by_bin", Values: make([]float64, 13)}
		},
		{"argument.no-match", `Did you mean "trawl"`}:                    func(_ *Args, _ *Fishery, s *Survey) { s.Fleet = "trawls" },
		{"argument.missing", "Set fleet, or remove catch"}:               func(_ *Args, _ *Fishery, s *Survey) { s.Fleet = "" },
		{"argument.conflict", "takes its timing, sizes and selectivity"}: func(_ *Args, _ *Fishery, s *Survey) { s.Date = 0.3 },
		{"argument.conflict", "keeps all that it catches"}:               func(_ *Args, _ *Fishery, s *Survey) { s.Fleet, s.Catch = "trawl", "total" },
		{"argument.missing", "Set extra_cv to a start above 0"}:          func(_ *Args, _ *Fishery, s *Survey) { s.Estimate = Phases{"extra_cv": 1} },
		{"argument.conflict", "but not both"}:                            func(_ *Args, _ *Fishery, s *Survey) { s.Estimate, s.Variance = Phases{"extra_cv": 1}, "scaled" },
	} {
		a := copyOf(t, sound)
		spoil(&a, &a.Fishery, &a.Surveys[1])
		err := a.Check()
		stagetest.WantError(t, err, want[:]...)
		if slices.ContainsFunc(pipeline.Problems(err), func(p *pipeline.Problem) bool { return !p.Invalid || p.Argument == "" }) {
			t.Errorf("%q: a problem does not point to an argument: %v", want, err)
		}
	}
}

// copyOf is a deep copy, made by encoding the arguments.
func copyOf(t *testing.T, a Args) Args {
	encoded, err := pipeline.NewModel(modelKind, a)
	if err == nil {
		a, err = pipeline.OpenModel[Args](modelKind, encoded)
	}
	if err != nil {
		t.Fatal(err)
	}
	return a
}

func warns(t *testing.T, warnings []string, want string) {
	t.Helper()
	if said := strings.Join(warnings, "\n"); !strings.Contains(said, want) || (want == "" && said != "") {
		t.Errorf("want the warning %q, got\n%s", want, said)
	}
}

func TestLikelyMistakes(t *testing.T) {
	sound := newWorld().args(t)
	for want, mistake := range map[[2]string]func(a *Args){
		{}: func(*Args) {},
		{"data.suspect-unit[l50 of fishery 2001]", "l50 of fishery 2001 is 9 mm"}: func(a *Args) { a.Fishery.Selectivity[0].L50 = new(9.0) },
		{"data.suspect-unit[l50 of spawning]", "l50 of spawning is 4 mm"}:         func(a *Args) { a.Spawning = &Spawning{L50: 4, Slope: 1} },
		{"data.suspect-unit[l50 of spawning]", "few animals ever mature"}:         func(a *Args) { a.Spawning = &Spawning{L50: 400, Slope: 1} },
		{"data.suspect-unit[weight]", "gives 0.0412 g at 135 mm"}:                 func(a *Args) { a.Weight.Intercept -= math.Log(1000) },
		{"data.suspect-unit[weight]", "gives 1.88e+04 g at 135 mm"}:               func(a *Args) { a.Weight.Intercept += a.Weight.Slope * math.Log(10) },
		{"casa.partial-initial-sizes", "runs from 60 to +Inf"}:                    func(a *Args) { a.InitialSizes = a.InitialSizes[4:] },
		{"argument.unused[fishery.max_f_weight]", "max_f_weight has no effect"}:   func(a *Args) { a.Fishery.MaximumFWeight = 10 },
		{"argument.unused[fishery.incidental_pattern]", "since incidental is 0"}:  func(a *Args) { a.Fishery.IncidentalPattern = slices.Repeat([]float64{0.1}, 12) },
		{"argument.unused[dredge q_prior]"}: func(a *Args) {
			a.Surveys[0].Q = new(1.0)
			a.Surveys[0].QPrior = &QPrior{Mean: 1, CV: 0.15, Maximum: 2, LikelihoodWeight: 1}
		},
		{"argument.unused[dredge index settings]", `"dredge" has no index, so its`}: func(a *Args) { a.Surveys[0].Index, a.Surveys[0].LikelihoodWeight = nil, 0 },
	} {
		a := copyOf(t, sound)
		mistake(&a)
		m, err := layOut(a)
		if err != nil {
			t.Fatal(err)
		}
		stagetest.WantWarning(t, m.remarks, want[:]...)
	}
}

// Each stage that takes a biology warns of what it leaves out of the fit, or what an argument overrides.
func TestLaterStagesWarnOfDeparturesFromTheFit(t *testing.T) {
	sound := newWorld().args(t)
	for want, change := range map[string]func(a *Args) (cullSize float64){
		"": func(*Args) float64 { return 0 },
		"density-dependent mortality stays at its value in 2014": func(a *Args) float64 {
			a.DensityDependence = &DensityDependence{Rate: 1e-5, L50: 60, Slope: 0.2}
			return 0
		},
		"M is that of 2014, 0.4, and not its median": func(a *Args) float64 {
			a.Mortality = []MortalityBlock{{Name: "warm", From: new(2013), NaturalMortality: 0.4}}
			return 0
		},
		"Dead discards were 9.1% of the catch": func(a *Args) float64 {
			a.Fishery.Discards = []Discard{{Year: 2014, Ratio: new(0.1)}}
			a.Fishery.DiscardMortality = new(1.0)
			a.Fishery.AssumeZero.Discards = yearsFrom(firstYear)
			return 0
		},
		"cull_size discards more on top of it": func(a *Args) float64 {
			a.Fishery.Retention, a.Fishery.DiscardMortality = []RetentionPeriod{{From: firstYear, Form: "logistic", L50: new(60.0), Slope: new(1.0)}}, new(0.2)
			return 90
		},
		"cull_size is 9 mm": func(*Args) float64 { return 9 },
	} {
		a := copyOf(t, sound)
		cullSize := change(&a)
		biology := stagetest.Run[Result](t, Kind, a).Biology
		said := func(remarks pipeline.Remarks, err error) {
			if err != nil {
				t.Fatal(err)
			}
			warns(t, slices.DeleteFunc(remarks.Warnings, func(w string) bool { return strings.Contains(w, "edge") }), want)
		}
		p := schema.Defaults[perrecruit.Args]()
		p.Biology, p.CullSize, p.FStep = biology, cullSize, 0.2
		_, remarks, err := stagetest.Try[perrecruit.Result](t, perrecruit.Kind, p)
		said(remarks, err)

		y := certainSYM(t, biology, 1)
		y.Regions[0].CullSize, y.FStep = cullSize, 0.05
		_, remarks, err = stagetest.Try[sym.Result](t, sym.Kind, y)
		said(remarks, err)

		s := projection(biology, 2015, 0.3, 2)
		s.Biologies[0].CullSize = cullSize
		if cullSize > 0 {
			s.Biologies[0].DiscardMortality = new(0.2)
		}
		_, remarks, err = stagetest.Try[sams.Result](t, sams.Kind, s)
		said(remarks, err)
	}
}

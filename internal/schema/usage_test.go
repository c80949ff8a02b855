package schema_test

import (
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/pipeline"
)

type yearly struct {
	Year  int      `col:"year"`
	Value *float64 `col:"value"`
	CV    *float64 `col:"cv,optional"`
}

type series struct {
	Name  string   `label:"name"`
	Index []yearly `arg:"index"`
	Prior *struct {
		CV float64 `arg:"cv"`
	} `block:"prior"`
}

type outsideArgs struct {
	LastYear *int               `arg:"last_year,optional"`
	Catch    []yearly           `arg:"catch" years:"needed"`
	Prices   []yearly           `arg:"prices,optional" years:"any"`
	Surveys  []series           `block:"survey"`
	Tows     *pipeline.Table    `arg:"tows,optional"`
	Edges    []float64          `arg:"edges,optional" use:"edges"`
	Formula  string             `arg:"formula,optional"`
	AreaCV   map[string]float64 `arg:"area_cv,optional"`
}

type regional struct {
	Year   int    `col:"year"`
	Region string `col:"region"`
}

type outsideResult struct {
	Years []regional `out:"years"`
}

// outsideKind does nothing to report what it leaves out. It covers the years of the catch, up to last_year.
func outsideKind(read func(*pipeline.Env, *pipeline.Table)) *pipeline.Kind {
	return pipeline.Define(pipeline.Spec{Name: "outside"}, func(env *pipeline.Env, a outsideArgs) (r outsideResult, err error) {
		for _, c := range a.Catch {
			if a.LastYear == nil || c.Year <= *a.LastYear {
				r.Years = append(r.Years, regional{c.Year, "MA"})
			}
		}
		if read != nil {
			read(env, a.Tows)
		}
		return r, nil
	})
}

func years(first, last int) (rows []yearly) {
	for year := first; year <= last; year++ {
		rows = append(rows, yearly{Year: year, Value: new(1.0)})
	}
	return rows
}

// said runs the kind, and returns the keys of its findings and the text of all its remarks.
func said(t *testing.T, kind *pipeline.Kind, a outsideArgs) (keys, text string) {
	t.Helper()
	_, remarks, err := stagetest.Try[outsideResult](t, kind, a)
	if err != nil {
		t.Fatal(err)
	}
	var all []string
	for _, f := range remarks.Findings {
		all = append(all, finding.Key(f.Code, f.Subject))
	}
	return strings.Join(all, " "), strings.Join(slices.Concat(remarks.Warnings, remarks.Notes), "\n")
}

func TestYearsThatAreLeftOut(t *testing.T) {
	trawl := func(rows ...yearly) []series { return []series{{Name: "trawl", Index: rows}} }
	catch := years(2001, 2010)
	for name, c := range map[string]struct {
		args       outsideArgs
		keys, text string
	}{
		"a later survey": {outsideArgs{Surveys: trawl(years(2001, 2011)...)},
			"table.newest-rows-unused[2011]", "survey.trawl.index, up to 2011, are not used.\nTo use them, extend catch to 2011."},
		"last_year is that of the catch": {outsideArgs{LastYear: new(2010), Surveys: trawl(years(2001, 2012)...)},
			"table.newest-rows-unused[2012]", "extend catch to 2012 and set last_year = 2012."},
		"last_year cuts the catch too": {outsideArgs{LastYear: new(2008), Surveys: trawl(years(2001, 2008)...)},
			"", "catch has rows for 2009-2010, outside the years of the results (2001-2008)."},
		"an earlier survey": {outsideArgs{Surveys: trawl(years(1998, 2010)...)}, "", "survey.trawl.index has rows for 1998-2000"},
		"later prices":      {outsideArgs{Prices: years(2001, 2015)}, "", "prices has rows for 2011-2015"},
		"an empty row":      {outsideArgs{Surveys: trawl(append(years(2001, 2010), yearly{Year: 2011})...)}, "", ""},
	} {
		c.args.Catch = catch
		keys, text := said(t, outsideKind(nil), c.args)
		if keys != c.keys || !strings.Contains(text, c.text) || (text == "") != (c.text == "") {
			t.Errorf("%s gives %q and %q", name, keys, text)
		}
	}
}

func TestColumnsOfARawTable(t *testing.T) {
	type weighed struct {
		Kg *float64 `col:"kg,optional" like:"wgt"`
	}
	kind := outsideKind(func(_ *pipeline.Env, tows *pipeline.Table) {
		schema.Expect[weighed](tows)
		first := tows.Take([]int{0})
		for _, name := range []string{"n100", "n110", "n120", "swept_area", "kg_cv"} {
			first.Column(name)
		}
	})
	suspects := strings.Fields("n130 n130plus n130_plus n130p n_130 n_over_130 nplus sweptarea swept_areas area_swept swept_aera swept_area_m2 kg_lb total_wgt cv")
	for _, column := range slices.Concat(suspects, strings.Fields("cruise n90 net2 notes depth_10 area")) {
		tows := stagetest.CSV(t, "n100,n110,n120,"+column+"\n1,2,3,4\n")
		want := ""
		if slices.Contains(suspects, column) {
			want = "table.unused-column[" + column + "]"
		}
		keys, text := said(t, kind, outsideArgs{Tows: tows, Edges: []float64{90, 100, 110, 120}})
		if keys != want || !strings.HasSuffix(text, "Columns of tows that are not read: "+column+".") {
			t.Errorf("%s gives %q and %q", column, keys, text)
		}
		if tows.Watcher() != nil {
			t.Error("the caller's table is watched")
		}
	}

	chosen := outsideArgs{Tows: stagetest.CSV(t, "n100,n110,n130\n1,2,3\n"), Formula: "n100 + n110"}
	if keys, _ := said(t, kind, chosen); keys != "" {
		t.Errorf("a column that a formula leaves out gives %q", keys)
	}
}

func TestRowsOfARawTable(t *testing.T) {
	kind := outsideKind(func(_ *pipeline.Env, tows *pipeline.Table) { stagetest.Rows[regional](t, tows) })
	keys, text := said(t, kind, outsideArgs{Catch: years(2001, 2002), Tows: stagetest.CSV(t, "year,region\n2001,GB\n2003,MA\n")})
	if keys != "table.newest-rows-unused[2003]" || !strings.Contains(text, "tows has rows whose region is in none of the results: GB.") {
		t.Errorf("got %q and %q", keys, text)
	}
}

func TestAStagesOwnColumnIsNotSuspect(t *testing.T) {
	for doc, want := range map[string]string{"": "table.unused-column[biomass_cv]", "CV of the biomass.": ""} {
		table, err := pipeline.NewTable(pipeline.NumberColumn("biomass_cv", []float64{0.2}, nil).Described("", doc))
		if err != nil {
			t.Fatal(err)
		}
		var remarks pipeline.Remarks
		schema.ReportColumns(&remarks, "index", table, schema.Fields(reflect.TypeFor[yearly]()))
		stagetest.WantWarning(t, remarks, want)
	}
}

func TestCVsInPercent(t *testing.T) {
	survey := func(priorCV float64, cvs ...float64) []series {
		s := series{Name: "trawl", Prior: &struct {
			CV float64 `arg:"cv"`
		}{priorCV}}
		for _, cv := range cvs {
			s.Index = append(s.Index, yearly{CV: &cv})
		}
		return []series{s}
	}
	warnsItself := outsideKind(func(env *pipeline.Env, _ *pipeline.Table) { finding.PercentCV.About("trawl").Warnf(env, "Too high.") })
	for _, c := range []struct {
		kind *pipeline.Kind
		args outsideArgs
		want string
	}{
		{outsideKind(nil), outsideArgs{Surveys: survey(2, 0.2, 0.3, 2)}, ""},
		{outsideKind(nil), outsideArgs{Surveys: survey(20, 0.2)}, "argument.cv-as-percent[survey.trawl.prior.cv]"},
		{outsideKind(nil), outsideArgs{Surveys: survey(0.2, 0.1, 0.3, 0.2, 20, 0.2)}, "argument.cv-as-percent[survey.trawl.index.cv]"},
		{outsideKind(nil), outsideArgs{AreaCV: map[string]float64{"GB": 0.1, "MA": 10}}, "argument.cv-as-percent[area_cv.MA]"},
		{warnsItself, outsideArgs{Surveys: survey(20, 20)}, "argument.cv-as-percent[trawl] argument.cv-as-percent[survey.trawl.prior.cv]"},
	} {
		if keys, _ := said(t, c.kind, c.args); keys != c.want {
			t.Errorf("got %q, want %q", keys, c.want)
		}
	}
}

func TestAMisspeltColumnOfAFileIsRefused(t *testing.T) {
	table, err := pipeline.NewTable(pipeline.NumberColumn("landigns", []float64{2}, nil).Traced(func(int) []pipeline.Cell {
		return []pipeline.Cell{{File: "catch.csv"}}
	}))
	if err != nil {
		t.Fatal(err)
	}
	_, err = schema.Rows[landed](table)
	stagetest.WantError(t, err, "table.misspelt-column", `Did you mean "landings"`)
}

func TestAnInfiniteResultIsRefused(t *testing.T) {
	type result struct {
		Years []yearly `out:"years"`
	}
	_, err := schema.Results(reflect.ValueOf(result{[]yearly{{Value: new(math.Inf(1))}}}))
	stagetest.WantError(t, err, "stage.unusable-result", `column "value" is +Inf`)
}

package catchatage

import (
	"maps"
	"os"
	"strings"
	"testing"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/simulate"
)

func exampleFiles(t *testing.T) files {
	t.Helper()
	all, _ := simulate.ExampleAgeStock().Draw(pipeline.Stream(1, 0))
	var err error
	if all["model.cfg"], err = os.ReadFile(stagetest.Path("examples/age-structured/data/simulated/model.cfg")); err != nil {
		t.Fatal(err)
	}
	all["model.cfg"] = []byte(strings.ReplaceAll(string(all["model.cfg"]), "\r", ""))
	return all
}

// edited reads the files with one replacement. An empty old text appends.
func (f files) edited(t *testing.T, name, old, replacement string) (pipeline.Remarks, error) {
	t.Helper()
	f = maps.Clone(f)
	text := string(f[name])
	if !strings.Contains(text, old) {
		t.Fatalf("%s has no %q", name, old)
	}
	if old == "" {
		f[name] = []byte(text + replacement)
	} else {
		f[name] = []byte(strings.Replace(text, old, replacement, 1))
	}
	a, err := read(t, f.folder())
	if err != nil {
		return pipeline.Remarks{}, err
	}
	_, remarks, err := newModel(&a)
	return remarks, err
}

func TestBadFilesAreRefusedWithTheirPlace(t *testing.T) {
	f := exampleFiles(t)
	for _, c := range [][]string{
		{"sw.dat", "1 7\n", "1 6\n", "catch-at-age.wrong-ages", "sw.dat line 6", "age 7 in 1990"},
		{"nm.dat", "1 7\n", "2 8\n", "nm.dat line 6", "has age 8", "model.cfg line 9"},
		{"mo.dat", "1990 2024", "1991 2024", "data.wrong-years", "mo.dat line 6", "cn.dat line 6 has that year"},
		{"nm.dat", "1990 2024", "1990 2023", "data.wrong-years", "nm.dat line 6", "survey.dat line 41"},
		{"cw.dat", "1990 2023", "1990 2022", "data.wrong-years", "cw.dat line 6"},
		{"cn.dat", "1 7\n", "1 8\n", "lowestoft.malformed", "cn.dat line 6"},
		{"mo.dat", "0.9", "90", "table.bad-value", "maturity at age 4 in 1990 is 90", "mo.dat line 6"},
		{"lf.dat", "0.7", "1.01", "Write it as a proportion", "lf.dat line 6"},
		{"nm.dat", "0.4", "NA", "nm.dat line 6", "is empty"},
		{"nm.dat", "0.4", "-0.4", "nm.dat line 6", "must be from 0"},
		{"survey.dat", "\n1 6\n", "\n0 5\n", "survey.dat line 7", "Spring has age 0", `add "Spring" to leave_out`},
		{"survey.dat", "\n1 4\n", "\n5 8\n", "survey.dat line 46", "Autumn has age 8"},
		{"survey.dat", "\n1 4\n", "\n2 5\n", "keyLogFpar has no key for age 5 of Autumn", "model.cfg line 25", "survey.dat line 46"},
		{"model.cfg", " 5  6  7  7 -1 -1 -1\n", "", "catch-at-age.wrong-setting", "keyLogFpar has 2 rows, but needs 3"},
		{"model.cfg", " 5  6  7  7 -1 -1 -1\n", "5 6 7 7 -1 -1\n", "model.cfg line 25", "a row of 6 values"},
		{"model.cfg", " 0  1  2  3  4  5  5", "-1 0 1 2 3 4 4", "cn.dat line 6", "no F (keyLogFsta, model.cfg line 15)"},
		{"model.cfg", "$corFlag\n2", "$corFlag\n3", "catch-at-age.unsupported-setting", "corFlag is 3", "model.cfg line 20"},
		{"model.cfg", "Code\n0", "Code\n61", "stockRecruitmentModelCode is 61"},
		{"model.cfg", `"ID" "ID" "ID"`, `"ID" "US" "ID"`, "obsCorStruct is US for Spring"},
		{"model.cfg", `"ID" "ID" "ID"`, `"ID" "AR" "ID"`, "needs keyCorObs"},
		{"model.cfg", "3 5\n", "3 9\n", "fbarRange must be within the ages 1 to 7"},
		{"model.cfg", "$keyVarLogN", "$keyVarlogN", "keyVarlogN is not a setting", "keyVarLogN"},
		{"model.cfg", "", "$keyBiomassTreat\n-1 -1 5\n", "keyBiomassTreat is 5 for Autumn"},
		{"model.cfg", "", "$obsLikelihoodFlag\n\"LN\" \"ALN\" \"LN\"\n", "obsLikelihoodFlag is ALN"},
		{"model.cfg", "", "$fracMixN\n0 0.1\n$stockWeightModel\n1\n", "fracMixN is 0.1", "stockWeightModel is 1"},
		{"model.cfg", "", "$predVarObsLink\nNA -1 0\n", "predVarObsLink is 0"},
		{"model.cfg", "", "$keyXtraSd\n1 2000 3 0\n", "keyXtraSd is 1"},
		{"model.cfg", "", "$keyLogFmu\n0 1 -1\n$seasonTimes\n0 0.5 1\n$isFishingSeason\n1 0\n", "keyLogFmu is 0", "seasonTimes is 0 0.5 1", "isFishingSeason is 0"},
		{"model.cfg", "", "$somethingNew\n0\n", "somethingNew is not a setting"},
		{"model.cfg", "", "$noScaledYears\n2\n", "needs both keyScaledYears"},
	} {
		_, err := f.edited(t, c[0], c[1], c[2])
		says(t, err, c[3:]...)
	}
}

func TestSettingsAtTheirDefaultsPass(t *testing.T) {
	const defaults = "$fracMixF\n0.0\n$obsLikelihoodFlag\n\"LN\" \"LN\" \"LN\"\n$predVarObsLink\n-1 NA\n$keyXtraSd\n$hockeyStickCurve\n20\n$keyMatureMean\nNA\n$keyOfTheFuture\n-1\n" +
		"$keyLogFmu\n-1 -1\n$keyLogFrho\n-1 -1\n$keyLogFseason\n-1 -1\n$seasonTimes\n 0 1 \n$isFishingSeason\n1\n$seasonFirstYear\n-Inf\n$seasonFixedEffect\n0\n$constRecBreaks\n2000\n"
	f := exampleFiles(t)
	for _, edit := range [][2]string{{"", defaults}, {"1 0 0", "1"}} {
		if remarks, err := f.edited(t, "model.cfg", edit[0], edit[1]); err != nil || remarks.Warnings != nil {
			t.Errorf("got %v and %q", err, remarks.Warnings)
		}
	}
}

// The same model in model.cfg and in the stage's words.
func TestArgumentsMatchConfig(t *testing.T) {
	f := exampleFiles(t)
	text := strings.NewReplacer("1 0 0", "1 0 1", "$corFlag\n2", "$corFlag\n1", `"ID" "ID" "ID"`, `"ID" "AR" "ID"`, "Code\n0", "Code\n1",
		" 0  1  2  3  4  5  5", "0 1 2 3 4 4 4", " 2  2  2  2 -1", "2 3 3 3 -1", " 0  1  2  3  4  4 -1", "0 1 1 1 2 3 -1").Replace(string(f["model.cfg"]))
	f["model.cfg"] = []byte(text + "$keyCorObs\nNA NA NA NA NA NA\n0 1 1 1 1 -1\nNA NA NA -1 -1 -1\n$keyQpow\n-1 -1 -1 -1 -1 -1 -1\n0 -1 -1 -1 -1 -1 -1\n-1 -1 -1 -1 -1 -1 -1\n" +
		"$noScaledYears\n2\n$keyScaledYears\n2000 2001\n$keyParScaledYA\n0 0 -1 -1 -1 -1 -1\n0 0 -1 -1 -1 -1 -1\n")
	a, err := read(t, f.folder())
	if err != nil {
		t.Fatal(err)
	}
	b := Args{
		Data: a.Data, CatchUnit: 1000, FbarAges: []int{3, 5}, FCorrelation: equal, Recruitment: ricker, SharedF: [][]int{{5, 6, 7}},
		Scales: []CatchScale{{Years: []int{2000, 2001}, Ages: []int{1, 2}}},
		Surveys: []Survey{
			{Name: "Autumn", PlusGroup: new(true), Errors: Errors{SeparateSD: [][]int{{1}}}},
			{Name: "Spring", SharedQ: [][]int{{2, 3, 4}}, Power: [][]int{{1}}, Errors: Errors{Correlated: new(true), SeparateCorrelation: [][]int{{1}}}},
		},
	}
	var objectives []float64
	for _, args := range []Args{a, b} {
		m, _, err := newModel(&args)
		if err != nil {
			t.Fatal(err)
		}
		var x []float64
		for i, p := range m.Parameters() {
			x = append(x, p.Start+0.01*float64(i))
		}
		objectives = append(objectives, m.at(x).objective)
	}
	near(t, "the objective", objectives[1], objectives[0], 1e-12)

	b.Surveys[0].Name = "Autum"
	b.Surveys[1].SharedQ, b.SharedF = [][]int{{6, 7}}, [][]int{{5, 6}, {6, 7}}
	says(t, b.Check(), `Did you mean "Autumn"`, "Age 7 is not among the ages 1 to 6", "Age 6 is given twice")
}

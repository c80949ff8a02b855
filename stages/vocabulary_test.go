package stages_test

import (
	"fmt"
	"maps"
	"os"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages"
	"github.com/pecten-engine/pecten/stages/casa"
	"github.com/pecten-engine/pecten/stages/klamz"
)

// releasedSynonyms were released before the vocabulary was chosen, and so must
// keep working. Each has the chosen name as its alias. Never add to this list.
var releasedSynonyms = strings.Fields(`
	bootstrap.replicates efficiency.simulations jitter.runs sams.runs self_test.replicates survey.bootstrap
	expand.confidence survey.confidence
	casa.fishery.maximum_f casa.fishery.maximum_f_weight casa.fleet.maximum_f casa.fleet.maximum_f_weight
	casa.minimum_size casa.survey.minimum_size casa.survey.minimum_cv sams.biology.minimum_size meat_weight.min_height
	casa.biomass_date casa.moult.date casa.spawning.date casa.survey.date casa.survey.index.survey_date
	casa.fishery.date casa.fishery.dates casa.fishery.dates.date casa.fleet.date casa.fleet.dates casa.fleet.dates.date
	catch_at_age.data.date catch_survey.catch_date sams.biology.biomass_date
	per_recruit.points.point
`)

// otherMeanings have a synonym's spelling, but mean something else.
var otherMeanings = []string{
	"compare.runs",                // the year tables of several model runs
	"klamz_projection.replicates", // a bootstrap's table of refitted parameters
}

// vocabulary maps each synonym to the chosen name.
type vocabulary map[string]string

var quotedName = regexp.MustCompile("`([^`]+)`")

// readVocabulary reads the table in CONTRIBUTING.md, whose columns are the chosen name, its synonyms and its meaning.
func readVocabulary(t *testing.T) vocabulary {
	t.Helper()
	page, err := os.ReadFile(stagetest.Path("CONTRIBUTING.md"))
	if err != nil {
		t.Fatal(err)
	}
	_, section, _ := strings.Cut(string(page), "\n## Vocabulary\n")
	section, _, _ = strings.Cut(section, "\n## ")
	v := vocabulary{}
	for line := range strings.Lines(section) {
		if !strings.HasPrefix(line, "| `") {
			continue
		}
		cells := strings.Split(line, "|")
		chosen := quotedName.FindStringSubmatch(cells[1])[1]
		for _, synonym := range quotedName.FindAllStringSubmatch(cells[2], -1) {
			v[synonym[1]] = chosen
		}
	}
	return v
}

// spell returns a name with the chosen word in place of a synonym. A synonym that
// ends in _ is a prefix. Any other is the whole name, or its last words.
func (v vocabulary) spell(name string) string {
	for _, synonym := range slices.Sorted(maps.Keys(v)) {
		switch {
		case strings.HasSuffix(synonym, "_") && strings.HasPrefix(name, synonym):
			return v[synonym] + strings.TrimPrefix(name, synonym)
		case name == synonym || strings.HasSuffix(name, "_"+synonym):
			return strings.TrimSuffix(name, synonym) + v[synonym]
		}
	}
	return name
}

// synonymUse is an argument or column whose name is a synonym.
type synonymUse struct{ path, alias, chosen string }

// synonymsIn searches a struct of arguments at every depth.
func (v vocabulary) synonymsIn(args reflect.Type, path string) (uses []synonymUse) {
	for _, f := range schema.Fields(args) {
		inner := path + "." + f.Name
		if chosen := v.spell(f.Name); chosen != f.Name {
			uses = append(uses, synonymUse{path: inner, alias: f.Alias, chosen: chosen})
		}
		if element := schema.Element(f.Type); schema.IsObject(element) {
			uses = append(uses, v.synonymsIn(element, inner)...)
		}
	}
	return uses
}

// labelsIn searches the descriptions of a kind's results for a synonym of a label, such as f_0.1.
// It also finds a result column that has such a name.
func (v vocabulary) labelsIn(results reflect.Type, path string) (uses []synonymUse) {
	for _, f := range schema.Fields(results) {
		inner := path + "." + f.Name
		for synonym, chosen := range v {
			if isLabel := strings.Contains(synonym, "."); isLabel && strings.Contains(f.Name+" "+f.Doc, synonym) {
				use := synonymUse{path: inner, chosen: chosen}
				if f.LabelAliases[chosen] == synonym {
					use.alias = chosen
				}
				uses = append(uses, use)
			}
		}
		if element := schema.Element(f.Type); schema.IsObject(element) {
			uses = append(uses, v.labelsIn(element, inner)...)
		}
	}
	return uses
}

// faults lists what a kind must change to follow the vocabulary.
func (v vocabulary) faults(kind *pipeline.Kind) (faults []string) {
	args, results := kind.Types()
	for _, use := range slices.Concat(v.synonymsIn(args, kind.Name), v.labelsIn(results, kind.Name)) {
		switch {
		case slices.Contains(otherMeanings, use.path):
		case !slices.Contains(releasedSynonyms, use.path):
			faults = append(faults, fmt.Sprintf("%s: use the name %s", use.path, use.chosen))
		case use.alias != use.chosen:
			faults = append(faults, fmt.Sprintf("%s: add the alias %s", use.path, use.chosen))
		}
	}
	return faults
}

func TestKindsFollowTheVocabulary(t *testing.T) {
	v := readVocabulary(t)
	for _, kind := range stages.All() {
		for _, fault := range v.faults(kind) {
			t.Error(fault)
		}
	}
}

func TestASynonymInANewKindIsRejected(t *testing.T) {
	type row struct {
		Date float64 `col:"spawning_date"`
	}
	type args struct {
		Rows   []row   `arg:"rows"`
		Runs   int     `arg:"runs" alias:"draws"`
		MaxF   float64 `arg:"maximum_f"`
		Level  float64 `arg:"level"`
		Update bool    `arg:"update"`
	}
	type result struct {
		Points []row `out:"points" doc:"f_max and f_0.1."`
	}
	kind := pipeline.Define(pipeline.Spec{Name: "new"}, func(*pipeline.Env, args) (result, error) { return result{}, nil })
	want := []string{
		"new.rows.spawning_date: use the name spawning_timing", "new.runs: use the name draws",
		"new.maximum_f: use the name max_f", "new.points: use the name f_01",
	}
	if got := readVocabulary(t).faults(kind); !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

// statesLevel matches "90% interval", or the name of the argument that sets the level.
var statesLevel = regexp.MustCompile(`\d\d% [a-z ]*intervals?|\blevel\b`)

// A column such as biomass_low is the 5th percentile in some tables, and the 2.5th in others.
func TestEachTableOfIntervalsStatesItsLevel(t *testing.T) {
	isLowerLimit := func(f schema.Field) bool { return f.Name == "low" || strings.HasSuffix(f.Name, "_low") }
	checked := 0
	for _, kind := range stages.All() {
		_, results := kind.Types()
		for _, table := range schema.Fields(results) {
			if !schema.IsRows(table.Type) || !slices.ContainsFunc(schema.Fields(table.Type.Elem()), isLowerLimit) {
				continue
			}
			checked++
			if kind.Name == "growth" { // its low and high are one SD from the mean, and it says so
				continue
			}
			if !statesLevel.MatchString(table.Doc) {
				t.Errorf("%s.%s: its description does not state the level of its intervals: %s", kind.Name, table.Name, table.Doc)
			}
		}
	}
	if checked == 0 {
		t.Error("no table of intervals was found")
	}
}

// The models give the column of a survey's timing different names. Each warns of the other's name.
func TestATimingColumnUnderAnotherNameIsReported(t *testing.T) {
	for _, c := range []struct {
		column string
		rows   reflect.Type
		want   string
	}{
		{"timing", reflect.TypeFor[[]casa.SurveyRow](), `The stage reads "survey_timing"`},
		{"survey_timing", reflect.TypeFor[[]klamz.Observation](), `The stage reads "timing"`},
	} {
		table := stagetest.CSV(t, "year,"+c.column+"\n2020,0.5\n")
		if got := strings.Join(stagetest.UnusedColumns(table, c.rows), " "); !strings.Contains(got, c.want) {
			t.Errorf("the warning for %s is %q, want %s", c.column, got, c.want)
		}
	}
}

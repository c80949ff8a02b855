package influence

import (
	"slices"
	"strings"
	"testing"

	"github.com/pecten-engine/pecten/internal/dev/toy"
	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/pipeline"
)

type factors struct {
	Given float64 `arg:"given" doc:"A factor."`
	Twice float64 `arg:"twice" default:"3" doc:"A factor that counts twice."`
}

type settings struct {
	Inverse float64 `arg:"inverse" default:"4" doc:"A divisor."`
}

type weightedRow struct {
	Weight float64 `col:"weight" default:"1" doc:"It is not used."`
	Catch  float64 `col:"catch" doc:"It is not used."`
}

// productArgs have a default in each place where one can be.
type productArgs struct {
	Plain     float64        `arg:"old_name" alias:"plain" default:"2" doc:"A factor."`
	Share     float64        `arg:"share" default:"1" min:"1" max:"1" doc:"A factor that cannot move."`
	Terms     []float64      `arg:"terms" default:"[1, 3]" doc:"Their sum is a factor."`
	Object    *factors       `arg:"object,optional" doc:"Factors."`
	List      []factors      `arg:"list,optional" doc:"Factors."`
	Rows      []weightedRow  `arg:"rows,optional" doc:"They are not used."`
	Script    *pipeline.File `arg:"script,optional" doc:"It is not used."`
	Derived   *float64       `arg:"derived,optional" doc:"It is not used."`
	Zero      float64        `arg:"zero" default:"0" doc:"It is not used."`
	Tolerance float64        `arg:"tolerance" default:"0.001" doc:"It is not used."`
	Draws     int            `arg:"draws" default:"100" doc:"It is not used."`
	Seed      int            `arg:"seed" default:"1" doc:"It is not used."`
	Blocks    []factors      `block:"part" doc:"Factors."`
	Settings  settings       `block:"settings" doc:"A block that may be left out."`
}

// productKind multiplies its arguments, so that each elasticity is an exponent.
var productKind = pipeline.Define(pipeline.Spec{Name: "product", Doc: "Multiplies."}, func(_ *pipeline.Env, a productArgs) (toy.Result, error) {
	product := a.Plain * a.Share * (a.Terms[0] + a.Terms[1]) / a.Settings.Inverse
	all := slices.Concat(a.List, a.Blocks)
	if a.Object != nil {
		all = append(all, *a.Object)
	}
	for _, f := range all {
		product *= f.Given * f.Twice * f.Twice
	}
	return toy.Result{Years: []toy.Row{{Catch: product}}}, nil
})

// checkRanking compares the elasticities of all the assumptions of one origin.
func checkRanking(t *testing.T, r *Ranking, origin Origin, want map[string]float64) {
	t.Helper()
	found := 0
	for _, a := range r.Assumptions {
		if a.Origin != origin {
			continue
		}
		found++
		elasticity, isWanted := want[a.Name]
		if !isWanted {
			t.Errorf("%s is ranked", a.Name)
		}
		check(t, a.Name, a.Elasticity, elasticity, 1e-3) // the error of a secant over ±1% of x⁶
	}
	if found != len(want) {
		t.Errorf("want %v:\n%s", want, r.Text())
	}
}

// checkLeftAlone looks for each name with its reason, in the ranking and in its text.
func checkLeftAlone(t *testing.T, r *Ranking, want map[string]string) {
	t.Helper()
	for name, reason := range want {
		isListed := slices.ContainsFunc(r.LeftAlone, func(n LeftAlone) bool { return n.Name == name && n.Reason == reason })
		if !isListed || !strings.Contains(r.Text(), name) {
			t.Errorf("%s is not left alone as %q:\n%s", name, reason, r.Text())
		}
	}
}

func TestDefaultsAreRanked(t *testing.T) {
	r := rank(t, `
stage "product" "p" {
  plain     = null
  tolerance = 0.01
  object    = table([{ given = 1.5, other = "text" }])
  list      = [{ given = 1.5 }, { given = 1.5, twice = null }, { given = 1.5, twice = 3 }]
  rows      = [{ catch = 1.5 }]
  script    = "fit.R"
  dynamic "part" {
    for_each = ["a", "b", "c"]
    content { given = 1.5 }
  }
}
stage "product" "apart" {}
output "y" { value = cell(stage.p.years, "catch") }
-- fit.R --
`, Options{})
	checkRanking(t, r, Default, map[string]float64{
		"stage.p.plain":            1,
		"stage.p.terms[0]":         0.25,
		"stage.p.terms[1]":         0.75,
		"stage.p.object.twice":     2,
		"stage.p.list.twice":       4, // the third item has its own
		"stage.p.part.twice":       6,
		"stage.p.settings.inverse": -1,
	})
	checkLeftAlone(t, r, map[string]string{
		"stage.p.share":       "no nearby value is allowed",
		"stage.p.derived":     "not set",
		"stage.p.rows.weight": "not set",
		"stage.p.zero":        "a default of zero",
		"stage.p.tolerance":   "a tolerance",
		"stage.p.draws":       "a count",
		"stage.p.seed":        "a seed",
		"fit.R":               "a file",
	})
	if r.Notes != nil || strings.Contains(r.Text(), "apart") {
		t.Errorf("the defaults changed the output, or another stage is listed:\n%s", r.Text())
	}
}

func TestWrittenArgumentIsNotAlsoADefault(t *testing.T) {
	r := rank(t, `
stage "product" "p" {
  old_name = 2
  terms    = [1, 3]
  settings { inverse = 4 }
}
output "y" { value = cell(stage.p.years, "catch") }
`, Options{})
	checkRanking(t, r, Default, nil)
	checkRanking(t, r, Written, map[string]float64{"stage.p.old_name": 1, "stage.p.terms[0]": 0.25, "stage.p.terms[1]": 0.75, "stage.p.settings.inverse": -1})
}

// y = Σ (catch_per_tow × area²) / q, with q read by each instance of a module.
func TestColumnsAreRanked(t *testing.T) {
	r := rank(t, `
input "tows" { path = "tows.csv" }
input "beds" { path = "beds.csv" }
input "bonus" { path = "bonus.csv" }
input "apart" { path = "beds.csv" }
module "gear" {
  source   = "gear"
  for_each = ["a", "b"]
}
locals { tows = mutate(join(input.tows, input.beds, ["bed"]), { total = catch_per_tow * area * area }) }
output "y" {
  value = sum(column(local.tows, "total")) / sum(values(module.gear)[*].q) * try(cell(where(input.bonus, { class = 3 }), "bonus"), 1)
}
-- gear/main.hcl --
input "gear" { path = "gear.csv" }
output "q" { value = cell(input.gear, "q") }
-- gear/gear.csv --
q,unread
0.4,7.5
-- tows.csv --
year,tow_id,bed,lat,vessel,catch_per_tow
2012,1,10,41.5,A,20
2012,2,20,41.6,A,30
-- beds.csv --
bed,area
10,2
20,3
-- bonus.csv --
class,bonus
3,2
`, Options{Only: []string{"input", "module"}})
	checkRanking(t, r, Column, map[string]float64{
		"input.tows.catch_per_tow": 1,
		"input.beds.area":          2,
		"input.bonus.bonus":        1,
		"module.gear.input.gear.q": -1,
	})
	checkLeftAlone(t, r, map[string]string{
		"input.tows.year":   "a year",
		"input.tows.tow_id": "a label",
		"input.tows.vessel": "a label",
		"input.tows.lat":    "a position",
		"input.tows.bed":    "no nearby value is allowed",
		"input.bonus.class": "a key",
	})
}

func TestRunThatCannotBeRepeated(t *testing.T) {
	replayer, run := record(t, `
variable "x" { default = 1.5 }
stage "toy_scale" "s" {
  table = [{ year = 2013, catch = 1 }]
  fault = var.x > 2 ? "fail" : "none"
}
output "y" { value = cell(stage.s.years, "catch") }
`)
	run.Variables[0].Value = "3"
	_, err := Rank(t.Context(), replayer, run, "y", Options{})
	if err == nil || graph.ErrorsOf(err)[0].Code != "influence.not-repeated" || !strings.Contains(err.Error(), "Toy failed") {
		t.Errorf("got %v", err)
	}
}

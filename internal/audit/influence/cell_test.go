package influence

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/pecten-engine/pecten/internal/audit"
	"github.com/pecten-engine/pecten/pipeline"
)

const parameters = `
input "p" {
  path = "p.csv"
}
-- p.csv --
name,value
area,1000
efficiency,0.5
first_year,1990
unread,3
`

// y = area / efficiency, so moving the whole column has no effect.
func TestPickedCellsAreRanked(t *testing.T) {
	const byCell = `output "y" { value = cell(input.p, "value", { name = "area" }) / row(input.p, { name = "efficiency" }).value }`
	const byLoop = `locals { p = { for r in rows(input.p) : r.name => r.value } }
output "y" { value = local.p.first_year < 2000 ? local.p.area / local.p.efficiency : 0 }`
	want := map[string]float64{`input.p.value["area"]`: 1, `input.p.value["efficiency"]`: -1}

	r := rank(t, byCell+parameters, Options{})
	checkRanking(t, r, Cell, want)
	checkRanking(t, r, Column, nil)

	r = rank(t, byLoop+parameters, Options{})
	checkRanking(t, r, Cell, want)
	checkLeftAlone(t, r, map[string]string{`input.p.value["first_year"]`: "a year"})

	withWord := strings.Replace(parameters, "path =", "types = { value = \"text\" }\npath =", 1) + "curve,logistic\n"
	checkRanking(t, rank(t, byCell+withWord, Options{}), Cell, want)

	checkNames(t, rank(t, byCell+parameters, Options{Only: []string{"p.value[area]"}}), `input.p.value["area"]`)
}

// The two instances read one file, so y = q².
func TestCellMovesInEveryInstance(t *testing.T) {
	r := rank(t, `
module "gear" {
  source   = "gear"
  for_each = ["a", "b"]
}
output "y" { value = module.gear["a"].q * module.gear["b"].q }
-- gear/main.hcl --
input "p" { path = "p.csv" }
output "q" { value = column(input.p, "value")[1] }
-- gear/p.csv --
value
0.3
0.4
`, Options{})
	checkRanking(t, r, Cell, map[string]float64{"module.gear.input.p.value[row 2]": 2})
}

func TestTooManyCellsMoveTogether(t *testing.T) {
	const text = `input "p" { path = "p.csv" }
output "y" { value = sum(column(input.p, "x")) }
-- p.csv --
x
`
	r := rank(t, text+strings.Repeat("1.5\n", maxCells), Options{})
	if len(r.Assumptions) != maxCells+1 || r.Notes != nil {
		t.Errorf("want every cell and the column:\n%s", r.Text())
	}
	r = rank(t, text+strings.Repeat("1.5\n", maxCells+1), Options{})
	checkNames(t, r, "input.p.x")
	if !strings.Contains(r.Text(), "51 cells of input.p are used") {
		t.Errorf("no note says that the cells were moved together:\n%s", r.Text())
	}
}

const lookalikes = `
variable "q" { default = "0.4" }
variable "gear" { default = { power = "3", name = "dredge" } }
variable "stratum" { default = "01" }
variable "method" { default = "mean" }
variable "on" { default = true }
variable "cap" { default = null }
variable "ports" { default = ["a", "b"] }
variable "file" { default = "p" }
locals {
  share = "0.25"
  areas = { "01" = 2.5, "02" = 3.5 }
}
module "old" {
  source = "2013"
  k      = "1.5"
}
input "chosen" { path = "${var.file}.csv" }
output "y" {
  value = (var.on && var.method == "mean" && var.cap == null ? 1 : 0) * length(var.ports) * length(input.chosen) * module.old.y * (
    var.gear.power * local.share * local.share / var.q * local.areas[var.stratum] * cell(input.p, "value", { name = "area" }))
}` + parameters + `-- 2013/main.hcl --
variable "k" { type = number }
variable "j" { default = "2.5" }
output "y" { value = var.k / var.j }
`

func TestNumbersWrittenAsText(t *testing.T) {
	r := rank(t, lookalikes, Options{Only: []string{"var", "local.share", "module"}})
	checkRanking(t, r, Written, map[string]float64{"var.q": -1, "var.gear.power": 1, "local.share": 2, "module.old.k": 1, "module.old.var.j.default": -1})
	checkLeftAlone(t, r, map[string]string{"var.stratum": "a key", "var.method": "not used as a number"})
}

// Each variable, input and cell that why names must be ranked or left alone.
func TestEveryOriginIsListed(t *testing.T) {
	replayer, run := record(t, lookalikes)
	r, err := Rank(t.Context(), replayer, run, "y", Options{})
	if err != nil {
		t.Fatal(err)
	}
	var listed, origins []string
	for _, a := range r.Assumptions {
		listed = append(listed, a.Name)
	}
	for _, n := range r.LeftAlone {
		listed = append(listed, n.Name)
	}
	why := audit.NewTracer(run, func(string) *pipeline.Table { return nil }).Output(run.Output("y"), 0)
	for _, v := range why.Variables {
		origins = append(origins, "var."+v.Name)
	}
	for _, in := range why.Inputs {
		origins = append(origins, in.Address)
	}
	for _, cell := range why.Origins.Cells {
		origins = append(origins, fmt.Sprint(cell.Table, ".", cell.Column))
	}
	if len(why.Variables) != len(run.Variables) {
		t.Fatalf("the output should depend on every variable, but has the origins %q", origins)
	}
	for _, origin := range origins {
		if !slices.ContainsFunc(listed, namePattern(origin).MatchString) {
			t.Errorf("%s is in neither list:\n%s", origin, r.Text())
		}
	}
}

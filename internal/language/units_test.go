package language_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/pecten-engine/pecten/internal/dev/toy"
	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/internal/engine/source"
	"github.com/pecten-engine/pecten/internal/language"
)

// The expected values in these tests are worked by hand.

const unitsPreamble = `
input "stated" { path = "stated.csv" }
input "named" { path = "named.csv" }
input "long" { path = "long.csv" }
input "keys" {
  path  = "keys.csv"
  types = { area = "text" }
}
input "sales" { path = "sales.csv" }
input "caton" { path = "caton.csv" }
module "m" {
  source = "m"
  x      = local.kg
}
locals {
  t      = cell(input.stated, "landings_t", { year = 2013 })
  kg     = cell(input.stated, "discards_kg", { year = 2013 })
  zero   = cell(input.stated, "discards_kg", { year = 2015 })
  g      = cell(input.named, "catch_g", { year = 2013 })
  lb     = cell(input.named, "wt_lb", { year = 2013 })
  km2    = cell(input.named, "area_km2", { year = 2013 })
  grams  = rename(select(input.named, ["year", "catch_g"]), { catch_g = "x" })
  pounds = rename(select(input.named, ["year", "wt_lb"]), { wt_lb = "x" })
}
`

const unitsModule = `
variable "x" { type = number }
output "twice" { value = 2 * var.x }
output "quota" {
  value = 50
  unit  = "t"
}
`

// loadWithUnits loads blocks beside the tables and the module above, and evaluates all that needs no stage.
func loadWithUnits(blocks string) ([]graph.Output, graph.Diagnostics) {
	long := "tow,catch_kg\n"
	for tow := range 300 {
		long += fmt.Sprintf("%d,%d\n", tow, tow+1)
	}
	p, diags := language.Load(source.Request{Kinds: toy.Kinds(), Source: source.Stored{Snapshot: graph.Snapshot{
		Sources: map[string][]byte{"main.hcl": []byte(blocks), "data.hcl": []byte(unitsPreamble), "m/main.hcl": []byte(unitsModule)},
		Files: map[string][]byte{
			"stated.csv": []byte("year,Landings (t),Discards (kg)\n2013,10,2000\n2014,20,4000\n2015,30,0\n"),
			"named.csv":  []byte("year,catch_g,wt_lb,area_km2\n2013,3000,2204.62,4\n2014,5000,100,6\n"),
			"sales.csv":  []byte("year,Sales (t),Number (thousands),Weight (g),Landings ('000 t),hauls\n2013,8,1200,250,4.2,1000\n"),
			"caton.csv":  []byte("year,country,trips,catch,unit\n2013,DK,3,800,t\n2013,SE,4,95000,KG\n2014,DK,5,240,t\n"),
			"long.csv":   []byte(long),
			"keys.csv":   []byte("tow,stratum,area,upper,n\n1,A,7.1,,1\n2,,7.10,,2\n3,,7.2,40,4\n"),
		},
	}}})
	if p == nil {
		return nil, diags
	}
	c, later := p.NewScope().Conclude(func(*graph.Node) bool { return true })
	return c.Outputs, append(diags, later...)
}

func outputIn(unit, expression string) string {
	return fmt.Sprintf("output \"x\" {\n value = %s\n unit = %q\n}", expression, unit)
}

func wantWarning(t *testing.T, blocks, key, text string) {
	t.Helper()
	_, diags := loadWithUnits(blocks)
	wantFinding(t, blocks, diags, key, text)
	if diags.HasErrors() {
		t.Errorf("%s is refused:\n%v", blocks, diags)
	}
}

func wantQuietValue(t *testing.T, blocks, want string) {
	t.Helper()
	outputs, diags := loadWithUnits(blocks)
	if diags != nil || string(outputs[0].Value) != want {
		t.Errorf("%s: want %s, got %s\n%v", blocks, want, append(outputs, graph.Output{})[0].Value, diags)
	}
}

func TestUnitFollowsANumberToItsOutput(t *testing.T) {
	for expression, unit := range map[string]string{
		`local.kg`:                        "kg",
		`local.lb / 1000`:                 "thousand lb",
		`local.lb / 1000 / 2.2046 * 1000`: "kg",
		`local.lb * 0.4536`:               "kg",
		`local.t * 1000`:                  "kg",
		`column(mutate(input.named, { y = wt_lb / 1000 }), "y")`:                          "thousand lb",
		`cell(input.sales, "sales_t") / 1000`:                                             "kt",
		`cell(summarise(input.sales, [], { y = sum(number_thousands * weight_g) }), "y")`: "g thousands",
		`cell(select(where(input.caton, { country = "SE" }), ["catch"]), "catch")`:        "kg",
		`cell(input.caton, "catch", { country = "SE" })`:                                  "kg",
		`local.g`:                                   "g",
		`-local.kg + 5`:                             "kg",
		`0.75 * local.kg / 2`:                       "kg",
		`0.1 * local.kg`:                            "kg",
		`local.kg / local.km2 * local.km2`:          "kg",
		`local.kg * local.t / local.t`:              "kg",
		`local.kg * with_unit(0.3, "1/yr")`:         "kg/yr",
		`sqrt(pow(local.kg, 2) + 1)`:                "kg",
		`round(abs(local.lb), 1)`:                   "lb",
		`local.t > 5 ? local.kg : 0`:                "kg",
		`max(local.kg + 1, 5)`:                      "kg",
		`try(local.kg * 2, 0)`:                      "kg",
		`{ a = [local.kg * 2] }`:                    "kg",
		`lookup({ a = local.kg + 1 }, "a", 0)`:      "kg",
		`module.m.twice`:                            "kg",
		`convert(local.t + 1, "lb")`:                "lb",
		`mean(column(input.named, "catch_g"))`:      "g",
		`sum(sort(column(input.named, "wt_lb")))`:   "lb",
		`median(column(input.long, "catch_kg"))`:    "kg",
		`max(column(input.long, "catch_kg")...)`:    "kg",
		`column(input.long, "catch_kg")[7] * 2`:     "kg",
		`distinct(column(local.grams, "x"))[0]`:     "g",
		`row(local.grams, { year = 2013 }).x`:       "g",
		`cell(sum_by(local.grams, [], ["x"]), "x")`: "g",

		`sum([for x in column(input.long, "catch_kg") : x / 2])`:                                 "kg",
		`sum([for r in rows(input.named) : r.catch_g * 0.5])`:                                    "g",
		`cell(summarise(local.grams, [], { y = sum(x) * 2 }), "y")`:                              "g",
		`column(mutate(filter(local.grams, x > 0), { y = x > 1 ? x : 0 }), "y")`:                 "g",
		`column(mutate(input.named, { y = local.kg + 1 }), "y")`:                                 "kg",
		`column(concat(local.grams, sort_by(local.grams, ["x"])), "x")`:                          "g",
		`column(left_join(input.stated, local.grams, ["year"]), "x")`:                            "g",
		`column(pivot_longer(local.grams, ["x"], "k", "v"), "v")`:                                "g",
		`cell(pivot_wider(select(input.named, ["year", "catch_g"]), "year", "catch_g"), "2013")`: "g",
		`column(with_column(input.long, "y", column(input.long, "catch_kg")), "y")`:              "kg",
		`column(table([for r in rows(input.named) : { y = r.catch_g * 2 }]), "y")`:               "g",
		`column(rename(mutate(input.named, { catch_lb = year }), { catch_lb = "y" }), "y")`:      "lb",
	} {
		wantWarning(t, outputIn("t", expression), "unit.mismatch[value]", "value is in "+unit+", but is taken to be in t.")
	}
}

func TestUnitsThatMeetMustAgree(t *testing.T) {
	for expression, text := range map[string]string{
		`local.t + local.kg`:                                                       "combines numbers in t and in kg",
		`local.t - 2 * local.g`:                                                    "in t and in g",
		`local.kg / 1000 + local.kg`:                                               "in kg and in t",
		`cell(input.sales, "sales_t") + local.kg`:                                  "in t and in kg",
		`sum(column(input.caton, "catch"))`:                                        "in t and in kg",
		`sum_by(input.caton, ["year"], ["catch"])`:                                 "is in t at caton.csv line 2, but in kg at caton.csv line 3",
		`summarise(concat(input.caton, input.caton), [], { y = mean(catch) })`:     `catch = unit == "KG" ? convert(catch, "kg", "t") : catch`,
		`select(input.caton, ["year", "catch"])`:                                   "is in t at caton.csv line 2, but in kg at caton.csv line 3",
		`mutate(pivot_wider(input.caton, "country", "catch", 0), { y = DK + SE })`: "in t and in kg",
		`local.t + local.km2`:                                                      "in t and in km2",
		`min(local.t, local.kg)`:                                                   "in t and in kg",
		`sum([local.g, local.lb])`:                                                 "in g and in lb",
		`local.t < local.kg`:                                                       "compares numbers in t and in kg",
		`local.t == local.kg`:                                                      "compares numbers in t and in kg",
		`contains([local.kg], local.t)`:                                            "compares numbers in t and in kg",
		`module.m.quota - local.kg`:                                                "in kg and in t",
		`local.kg / local.t`:                                                       "value is in kg/t",
		`convert(local.g, "kg", "t")`:                                              "converts from kg, but the value is in g",
		`sin(with_unit(30, "deg"))`:                                                "takes radians",
		`concat(local.grams, local.pounds)`:                                        `Column "x" combines numbers in g and in lb`,
		`semi_join(local.grams, local.pounds, ["x"])`:                              `The key "x" compares`,
		`table([{ x = local.t }, { x = local.kg }])`:                               "in t and in kg",
		`sum(column(input.stated, "landings_t")) + sum(column(input.long, "catch_kg"))`:           "in t and in kg",
		`sum(concat(column(input.stated, "landings_t"), column(input.long, "catch_kg")))`:         "in t and in kg",
		`mutate(input.stated, { y = landings_t + 2 * local.kg })`:                                 "in t and in kg",
		`filter(local.grams, x > local.kg)`:                                                       "in kg and in g",
		`filter(local.grams, contains([local.kg], x))`:                                            "in g and in kg",
		`between(local.grams, "x", local.kg, null)`:                                               "The filter on x compares numbers in g and in kg",
		`where(local.grams, { x = local.kg })`:                                                    "The filter on x compares numbers in g and in kg",
		`mutate(input.named, { catch_t = catch_g })`:                                              "gets numbers in g, but its name says t",
		`rename(input.named, { catch_g = "catch_kg" })`:                                           "gets numbers in g, but its name says kg",
		`with_column(input.named, "kg", [for r in rows(input.named) : r.catch_g * 2])`:            "gets numbers in g, but its name says kg",
		`pivot_longer(rename(input.named, { catch_g = "a", wt_lb = "b" }), ["a", "b"], "k", "v")`: "in g and in lb",
	} {
		wantWarning(t, outputIn("", expression), "unit.mismatch", text)
	}
}

func TestOutputChecksItsUnitAndItsUncertainty(t *testing.T) {
	wantWarning(t, outputIn("kg", `module.m.quota`), "unit.mismatch[value]", "is in t, but is taken to be in kg")
	wantWarning(t, outputIn("thousand t", `local.t`), "unit.mismatch[value]", "thousand t")
	wantWarning(t, outputIn("t meats", `local.kg`), "unit.mismatch[value]", "t meats")
	wantWarning(t, outputIn("t", "local.t\n se = 0.2 * local.kg"), "unit.mismatch[se]", "se is in kg")
	wantWarning(t, outputIn("", "local.t\n low = 0\n high = local.kg"), "unit.mismatch[high]", "high is in kg")
	wantQuietValue(t, outputIn("t", "local.t\n se = local.kg / 1000"), "10")
	wantQuietValue(t, outputIn("kg/t", `local.kg / local.t`), "200")
	wantQuietValue(t, outputIn("kg per 1000 hooks", `local.kg / 4`), "500")
	wantQuietValue(t, outputIn("thousand t", `convert(local.t, "thousand t")`), "0.01")
}

// These are conversions by hand, factors that have a unit of their own, and the advice of the warnings.
func TestSoundArithmeticGivesNoWarning(t *testing.T) {
	for expression, want := range map[string]string{
		`local.t + local.kg / 1000`:                                                "12",
		`local.t + local.kg * 0.001`:                                               "12",
		`local.t + 1e-3 * local.kg`:                                                "12",
		`local.kg * (0.5 / 1000)`:                                                  "1",
		`round(local.lb / 2.2046 / 1000)`:                                          "1",
		`round(local.lb / 1000 / 2.2046)`:                                          "1",
		`round(local.lb / 1000 / 2.2)`:                                             "1",
		`round(local.lb * 0.4536 / 1000)`:                                          "1",
		`round(convert(local.lb / 1000, "thousand lb", "t"))`:                      "1",
		`local.t * cell(input.sales, "hauls")`:                                     "10000",
		`sum([for n in [100, 1000] : n * local.t])`:                                "11000",
		`convert(cell(input.sales, "landings_000_t"), "t")`:                        "4200",
		`convert(cell(input.sales, "sales_t"), "t")`:                               "8",
		`local.lb / 2204.62`:                                                       "1",
		`round((local.lb * 0.45 + local.kg) / 1000)`:                               "3",
		`local.t + convert(local.kg, "t")`:                                         "12",
		`convert(2 * local.g + 4000, "t")`:                                         "0.01",
		`convert(local.zero + local.zero, "t")`:                                    "0",
		`with_unit(local.g * 2, "t")`:                                              "6000",
		`local.t + local.zero`:                                                     "10",
		`local.zero + local.kg / 1000`:                                             "2",
		`local.km2 * 0.5 + local.t`:                                                "12",
		`local.g * 25`:                                                             "75000",
		`local.g * with_unit(2, "millions")`:                                       "6000",
		`local.t * with_unit(0.5, "1/yr") + local.t`:                               "15",
		`local.kg > 5 ? 2000 : 0`:                                                  "2000",
		`length(column(input.long, "catch_kg"))`:                                   "300",
		`sum(column(input.long, "catch_kg")) / 1000`:                               "45.15",
		`convert(local.kg / local.t, "1") * local.t`:                               "2",
		`sum([for x in column(input.long, "catch_kg") : x / 1000])`:                "45.15",
		`sum(column(mutate(local.grams, { x = x / 1e6 }), "x"))`:                   "0.008",
		`sum(column(mutate(input.named, { catch_g = catch_g / 1e6 }), "catch_g"))`: "0.008",
		`sum(column(rename(mutate(input.named, { catch_g = catch_g / 1e6 }), { catch_g = "y" }), "y"))`: "0.008",
		`sum(column(mutate(rename(input.named, { catch_g = "kg" }), { kg = kg / 1000 }), "kg")) / 500`:  "0.016",
		`length(table([{ x = local.t }, { x = local.g }, { x = local.km2 }]))`:                          "3",
		`cell(table([{ i = 1, x = local.kg }, { i = 2, x = 2 }]), "x", { i = 2 })`:                      "2",
	} {
		wantQuietValue(t, outputIn("t", expression), want)
	}
}

func TestFactorByHandIsNotUsedToConvert(t *testing.T) {
	wantQuietValue(t, outputIn("thousand lb", `round(local.lb / 1000)`), "2")
	_, diags := loadWithUnits(outputIn("", `convert(local.kg * 1000, "t")`)) // the factor may be 1000 tows
	if !diags.HasErrors() {
		t.Error("a unit that was guessed from a factor is converted")
	}
}

func TestRowsInOneUnitGiveNoWarning(t *testing.T) {
	const converted = `mutate(input.caton, { catch = unit == "KG" ? convert(catch, "kg", "t") : catch })`
	const byHand = `rename(mutate(input.caton, { y = catch * (unit == "KG" ? 0.001 : 1) }), { y = "value" })`
	for expression, want := range map[string]string{
		`column(sum_by(` + converted + `, ["year"], ["catch"]), "catch")`:              "[895,240]",
		`column(sum_by(` + byHand + `, ["year"], ["value"]), "value")`:                 "[895,240]",
		`length(sum_by(input.caton, ["country"], ["catch"]))`:                          "2",
		`column(sum_by(input.caton, ["year"], ["trips"]), "trips")`:                    "[7,5]",
		`sum([for r in rows(input.caton) : r.unit == "t" ? r.catch : r.catch / 1000])`: "1135",
		`length(sum_by(mutate(input.caton, { unit = country }), [], ["catch"]))`:       "1",
	} {
		wantQuietValue(t, outputIn("t", expression), want)
	}
	wantWarning(t, `stage "toy_scale" "s" { table = input.caton }`, "unit.mismatch[catch]", "but in kg at caton.csv line 3")
}

func TestFigureAndTableShowOneUnit(t *testing.T) {
	figure := func(label string, columns ...string) string {
		text := fmt.Sprintf("figure \"f\" {\n title = \"F\"\n y_label = %q\n", label)
		for _, column := range columns {
			text += fmt.Sprintf("layer {\n table = left_join(input.stated, local.grams, [\"year\"])\n x = \"year\"\n y = %q\n}\n", column)
		}
		return text + "}\n"
	}
	table := func(column string) string {
		return "table \"t\" {\n title = \"T\"\n table = input.stated\n column {\n name = \"discards_kg\"\n " + column + "\n}\n}\n"
	}
	wantWarning(t, figure("Catch", "landings_t", "discards_kg"), "unit.mismatch[discards_kg]", `on one scale with "landings_t" in t`)
	wantWarning(t, figure("Catch (tonnes)", "x"), "unit.mismatch[x]", `is in g, but is shown with the label "Catch (tonnes)"`)
	wantWarning(t, table(`label = "Discards (t)"`), "unit.mismatch[discards_kg]", `the label "Discards (t)"`)
	wantWarning(t, table(`se = "landings_t"`), "unit.mismatch[landings_t]", "on one scale")
	for _, sound := range []string{figure("Catch (t, meats)", "landings_t", "landings_t"), figure("Catch (all gears)", "x"), table(`label = "Discards (kg)"`)} {
		wantQuietValue(t, sound+outputIn("", "1"), "1")
	}
}

// A stated unit is part of a table's hash.
func TestInferredUnitIsNotStated(t *testing.T) {
	outputs, diags := loadWithUnits(outputIn("", `mutate(local.grams, { a = x * 2, b = local.t + 1, c = max(local.t, 0) })`))
	if diags != nil {
		t.Fatal(diags)
	}
	var units []string
	for _, c := range outputs[0].Table.Columns() {
		units = append(units, c.Name+":"+c.Unit)
	}
	if got := strings.Join(units, " "); got != "year: x: a: b: c:t" {
		t.Errorf("the units are %s", got)
	}
}

func TestEmptyKeysThatMatchGiveAWarning(t *testing.T) {
	const right = `select(where(input.keys, { tow = [1, 3] }), ["stratum"])`
	for _, join := range []string{"join", "left_join", "semi_join", "anti_join"} {
		wantWarning(t, outputIn("", join+`(input.keys, `+right+`, ["stratum"])`), "table.empty-keys-match[stratum]", "keys.csv line 3 is matched with keys.csv line 4")
	}
	for _, expression := range []string{
		`sum_by(input.keys, ["stratum"], ["n"])`,
		`mean_by(input.keys, ["stratum"], ["n"])`,
		`summarise(input.keys, ["stratum"], { n = count() })`,
		`mutate(input.keys, { share = n / sum(n) }, ["stratum"])`,
		`filter(input.keys, n == max(n), ["stratum"])`,
		`distinct(input.keys, ["stratum"])`,
		`pivot_wider(select(input.keys, ["stratum", "tow", "n"]), "tow", "n")`,
	} {
		wantWarning(t, outputIn("", expression), "table.empty-keys-match[stratum]", "keys.csv line 3 and keys.csv line 4 count as one group")
	}
	for expression, want := range map[string]string{
		`sum_by(input.keys, ["upper"], ["n"])`:                                                "2",
		`join(input.keys, distinct(input.keys, ["upper"]), ["upper"])`:                        "3",
		`sum_by(input.keys, ["tow", "stratum"], ["n"])`:                                       "3",
		`left_join(input.keys, table([{ stratum = "A" }]), ["stratum"])`:                      "3",
		`sum_by(where_not(input.keys, { stratum = null }), ["stratum"], ["n"])`:               "1",
		`distinct(mutate(input.keys, { stratum = coalesce(stratum, "other") }), ["stratum"])`: "2",
	} {
		wantQuietValue(t, outputIn("", "length("+expression+")"), want)
	}
}

func TestLabelsThatAreOneNumberStayApart(t *testing.T) {
	for _, expression := range []string{
		`where(input.keys, { area = 7.1 })`,
		`where_not(input.keys, { area = [7.10] })`,
		`filter(input.keys, area == 7.10)`,
		`filter(input.keys, contains([7.1], area))`,
		`[for r in rows(input.keys) : r.tow if r.area == 7.1]`,
	} {
		wantWarning(t, outputIn("", expression), "comparison.number-for-label", `"7.10"`)
	}
	const prices = `table([{ area = "7.10", price = 2 }, { area = "7.1", price = 1 }, { area = "7.2", price = 3 }])`
	for expression, want := range map[string]string{
		`column(where(input.keys, { area = "7.10" }), "tow")`:         "[2]",
		`column(filter(input.keys, area == 7.2), "tow")`:              "[3]",
		`column(sum_by(input.keys, ["area"], ["n"]), "n")`:            "[1,2,4]",
		`column(join(input.keys, ` + prices + `, ["area"]), "price")`: "[1,2,3]",
	} {
		wantQuietValue(t, outputIn("", expression), want)
	}
	// A number cannot say which of the labels it is.
	_, diags := loadWithUnits(outputIn("", `join(table([{ area = 7.1 }]), `+prices+`, ["area"])`))
	wantFinding(t, "a join on a number", diags, "table.near-labels", `"7.10"`)
}

// toy_scale needs catch in t, and ignored in mm.
func TestUnitFollowsANumberIntoAStage(t *testing.T) {
	scale := func(table string) string { return `stage "toy_scale" "s" { table = ` + table + ` }` }
	scaleWith := func(argument string) string { return "stage \"toy_scale\" \"s\" {\n table = []\n " + argument + "\n}" }
	const renamed = `rename(select(input.named, ["year", "catch_g"]), { catch_g = "catch" })`
	for _, table := range []string{renamed, `[for r in rows(input.named) : { year = r.year, catch = r.catch_g }]`} {
		wantWarning(t, scale(table), "unit.mismatch[table.catch]", "is in g, but is taken to be in t")
	}
	wantWarning(t, scale(`mutate(`+renamed+`, { catch = catch * 2 })`), "unit.mismatch[table.catch]", "is in g, but is taken to be in t")
	wantWarning(t, scale(`[{ year = 1, catch = local.t }, { year = 2, catch = local.kg }]`), "unit.mismatch", "in t and in kg")
	wantWarning(t, scaleWith(`factor = local.kg / local.t`), "unit.mismatch[factor]", "is in kg/t")
	wantWarning(t, scaleWith(`ignored = with_unit(4, "cm") + 1`), "unit.mismatch[ignored]", "is in cm, but is taken to be in mm")
	for _, table := range []string{`mutate(` + renamed + `, { catch = catch / 1e6 })`, `mutate(` + renamed + `, { catch = convert(catch, "t") })`} {
		wantQuietValue(t, scale(table)+"\n"+outputIn("", "1"), "1")
	}
}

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

const tows = `tow,stage,region,km,width,kg,species,start
1,1,MA,2,15,6,101,2013-06-01 23:30:00
2,2,MA,4,,0,X7,2013-06-02 00:15:00
3,1,GB,1,20,3,101,2012-12-31
`

// shape evaluates an expression in which T is the table above, and L has 300 rows with bad cells near its end.
func shape(expression string, overrides ...source.Override) (graph.Output, graph.Diagnostics) {
	long := "n,text\n" + strings.Repeat("1,1\n", 298) + ",1\n0,<5\n"
	main := `input "t" {
  path  = "tows.csv"
  units = { km = "km", width = "m", kg = "kg" }
}
input "l" {
  path = "long.csv"
  types = { text = "text" }
}
variable "q" { default = 0.5 }
variable "any" { default = null }
locals { m = { MA = { m = 0.2 }, GB = { m = 0.16 } } }
stage "toy_scale" "s" { table = [{ year = 2000, catch = 1 }] }
output "x" { value = ` + strings.NewReplacer("(T", "(input.t", "(L", "(input.l").Replace(expression) + ` }`
	p, diags := language.Load(source.Request{Kinds: toy.Kinds(), Overrides: overrides, Source: source.Stored{Snapshot: graph.Snapshot{
		Sources: map[string][]byte{"main.hcl": []byte(main)}, Files: map[string][]byte{"tows.csv": []byte(tows), "long.csv": []byte(long)},
	}}})
	if p == nil {
		return graph.Output{}, diags
	}
	c, later := p.NewScope().Conclude(func(n *graph.Node) bool { return n.Needs == nil })
	return append(c.Outputs, graph.Output{})[0], append(diags, later...)
}

// The values are worked by hand.
func TestComputedColumns(t *testing.T) {
	for expression, want := range map[string]string{
		`km * width`:                              `[30 null 20] km m`,
		`convert(km * width, "ha")`:               `[3 null 2] ha`,
		`kg / convert(km * width, "km2")`:         `[200 null 150] kg/km2`,
		`kg / km * km`:                            `[6 0 3] kg`,
		`kg / var.q`:                              `[12 0 6] kg`,
		`kg / 1000`:                               `[0.006 0 0.003] `,
		`round(kg * 2.2046)`:                      `[13 0 7] `,
		`-km + 1`:                                 `[-1 -3 0] km`,
		`sqrt(pow(km, 2))`:                        `[2 4 1] km`,
		`with_unit(tow, "nm")`:                    `[1 2 3] nm`,
		`convert(tow, "nm", "m")`:                 `[1852 3704 5556] m`,
		`kg > 0 ? km / kg * 3 : null`:             `[1 null 1] km/kg`,
		`coalesce("all", region)`:                 `[all all all] `,
		`coalesce(width, 17)`:                     `[15 17 20] m`,
		`width != null && width > 16`:             `[false false true] `,
		`width > 16 || region == "MA"`:            `[true true true] `,
		`!(width > 16)`:                           `[true null false] `,
		`contains([15, null], width)`:             `[true true false] `,
		`max(km, 2) % 3`:                          `[2 1 2] km`,
		`km / sum(km) * 7`:                        `[2 4 1] `,
		`local.m[region].m * stage`:               `[0.2 0.4 0.16] `,
		`"${lower(region)}-${tow + 1}"`:           `[ma-2 ma-3 gb-4] `,
		`join("/", [region, col("T${"ow"}")])`:    `[MA/1 MA/2 GB/3] `,
		`cut(km, [1, 2, 4], ["short", "long"])`:   `[long long short] `,
		`cut(km, range(0, 9, 3))`:                 `[0 3 0] km`,
		`year(start) * 1000 + day_of_year(start)`: `[2013152 2013153 2012366] `,
		`hour(start) + minute(start) / 60`:        `[23.5 0.25 0] `,
		`elapsed(max(start), start, "min") > -46`: `[true true false] `,
		`start >= "2013-06-02"`:                   `[false true false] `,
		`date(2013, tow, 1)`:                      `[2013-01-01 2013-02-01 2013-03-01] `,
		`round(sin(radians(30 * tow)), 3)`:        `[0.5 0.866 1] `,
		`species == "X7" ? 0 : species + 1`:       `[102 0 102] `,
		`var.q > 1 ? absent : tow`:                `[1 2 3] `,
		`tow - length(filter(T, kg > 0))`:         `[-1 0 1] `,
	} {
		out, diags := shape(`mutate(T, { new = ` + expression + ` })`)
		if diags != nil {
			t.Errorf("%s:\n%v", expression, diags)
			continue
		}
		c, cells := out.Table.Column("new"), []string{}
		for row := range c.Len() {
			if c.IsNull(row) {
				cells = append(cells, "null")
			} else {
				cells = append(cells, c.Text(row))
			}
		}
		if got := fmt.Sprint(cells, " ", c.Unit); got != want {
			t.Errorf("%s is %s, want %s", expression, got, want)
		}
	}
}

func TestShaping(t *testing.T) {
	const wide = `pivot_wider(select(T, ["region", "stage", "kg"]), "stage", "kg"`
	for expression, want := range map[string]string{
		`column(filter(T, km >= 2 && region == "MA"), "tow")`:                                     `[1,2]`,
		`column(filter(T, km == max(km), ["region"]), "tow")`:                                     `[2,3]`,
		`[for r in ["GB"] : length(filter(T, region == r))]`:                                      `[1]`,
		`column(mutate(T, { z = km * 2, a = z / sum(z) * 3 }, ["region"]), "a")`:                  `[1,2,3]`,
		`summarise(T, ["region"], { n = count(), sd = sd(km * 0), w = mean(width) })`:             `[{"n":2,"region":"MA","sd":0,"w":null},{"n":1,"region":"GB","sd":null,"w":20}]`,
		`summarise(T, [], { w = weighted_mean(km, kg) * 3, lo = min(km), r = max(km) / lo })`:     `[{"lo":1,"r":4,"w":5}]`,
		`summarise(T, [], { p = count(kg > 0), d = count_distinct(region), m = median(km) })`:     `[{"d":2,"m":2,"p":2}]`,
		`summarise(T, [], { sd = sd(kg) })`:                                                       `[{"sd":3}]`,
		`summarise(filter(T, km > 9), [], { n = count(), kg = sum(kg) })`:                         `[{"kg":null,"n":0}]`,
		`summarise(T, [], { for c in ["km", "kg"] : "all_${c}" => sum(col(c)) })`:                 `[{"all_kg":9,"all_km":7}]`,
		`[column(distinct(T, ["region"]), "region"), length(distinct(T)), distinct([2, 1, 2])]`:   `[["MA","GB"],3,[2,1]]`,
		`column(semi_join(T, filter(T, kg > 0), ["stage", "species"]), "tow")`:                    `[1,3]`,
		`column(anti_join(T, table([{ region = "MA", stage = 1 }]), ["region", "stage"]), "tow")`: `[2,3]`,
		`length(cross_join(T, table([{ a = 1 }, { a = 2 }])))`:                                    `6`,
		wide + `)`: `[{"1":6,"2":0,"region":"MA"},{"1":3,"2":null,"region":"GB"}]`,
		`column(pivot_longer(` + wide + `, 9), ["1", "2"], "stage", "kg"), "kg")`:       `[6,0,3,9]`,
		`[convert(100, "fathoms", "m"), convert(1, "lb", "g"), convert(3, "cm", "mm")]`: `[182.88,453.59237,30]`,
		`[convert(1, "nm2", "km2"), convert(cell(T, "km", { tow = 1 }), "m")]`:          `[3.429904,2000]`,
		`[month("2013-06-01"), elapsed("10:00", "10:30", "h"), degrees(atan2(1, 0))]`:   `[6,0.5,90]`,
		`elapsed("2013-06-01T12:00:00+01:00", "2013-06-01T12:00:00Z", "h") + cos(pi())`: `0`,
	} {
		if out, diags := shape(expression); diags != nil || string(out.Value) != want {
			t.Errorf("%s is %s, want %s\n%v", expression, out.Value, want, diags)
		}
	}
}

func TestComputedCellsKeepTheirOrigins(t *testing.T) {
	out, diags := shape(`cell(summarise(mutate(T, { d = kg / km / var.q }), ["region"], { d = mean(d) }), "d", { region = "MA" })`)
	var got []string
	for _, c := range out.Cells {
		got = append(got, fmt.Sprint(c.Column, c.Line))
	}
	if got := fmt.Sprint(out.Variables, got); got != "[q] [kg2 km2 kg3 km3]" {
		t.Errorf("the origins are %s\n%v", got, diags)
	}
	if out, _ := shape(`length(semi_join(T, mutate(L, { tow = 1 }), ["tow"]))`); fmt.Sprint(out.Owners()) != "[input.l input.t]" {
		t.Errorf("a semi-join comes from %v", out.Owners())
	}
}

func TestShapingErrors(t *testing.T) {
	expect(t, graph.Invalid, map[string]string{
		`filter(T, km * width > 1)`:                                `tows.csv line 3, column "width" is empty`,
		`filter(T, species == 101)`:                                `tows.csv line 3, column "species" is "X7"`,
		`filter(T, region == "ma")`:                                `only in case`,
		`filter(T, km == "far")`:                                   `"far", which is not a number`,
		`filter(T, km)`:                                            `true or false is needed`,
		`filter(T, region == MA)`:                                  `no column "MA"`,
		`filter(T, km == [1, 2])`:                                  `contains(list, x)`,
		`[for km in [1] : length(filter(T, km == km))]`:            `is both a column and`,
		`mutate(T, { x = km / kg })`:                               `tows.csv line 3, column "kg" is 0`,
		`mutate(T, { x = km + width })`:                            `in km and the other in m`,
		`mutate(T, { x = widht })`:                                 `mean "width"`,
		`mutate(T, { x = 1, x = 2 })`:                              `twice`,
		`mutate(T, { x = convert(km, "kg") })`:                     `cannot convert from "km" to "kg"`,
		`mutate(T, { x = convert(km, "nm", "m") })`:                `the value is in km`,
		`mutate(T, { x = cut(km, [1, 3]) })`:                       `line 3, column "km" is 4`,
		`mutate(T, { x = year(region) })`:                          `line 2, column "region" is "MA"`,
		`mutate(T, { x = { MA = 1 }[region] })`:                    `line 4, column "region" is "GB"`,
		`mutate(T, { x = sqr(km) })`:                               `sqrt`,
		`cell(mutate(T, { x = km * width }), "x", { tow = 2 })`:    `line 3 (from its column "width")`,
		`summarise(T, ["region"], { x = km })`:                     `not summarised`,
		`pivot_wider(select(T, ["region", "kg"]), "region", "kg")`: `line 2 and tows.csv line 3`,
		`semi_join(T, table([{ width = 15 }]), ["width"])`:         `line 3, column "width" is empty`,
		// Before any stage has run.
		`mutate(summarise(stage.s.years, [], { t = sum(catch) }), { x = tt })`: `no column "tt"`,
		`filter(stage.s.years, convert(catch, "m") > 1)`:                       `cannot convert from "t"`,
	})
}

// expect checks that each expression gives a diagnostic of the severity that contains the text, and none that is more severe.
func expect(t *testing.T, severity graph.Severity, wants map[string]string) {
	t.Helper()
	for expression, want := range wants {
		_, diags := shape(expression)
		if got := strings.Join(diags.Texts(severity), ""); !strings.Contains(got, want) || (severity == graph.Warning && diags.HasErrors()) {
			t.Errorf("%s: want %s %q, got\n%v", expression, severity, want, diags)
		}
	}
}

package tabular_test

import "testing"

func TestUnitsInCells(t *testing.T) {
	const (
		grams = "i,w\n1,17.7 g\n2,20g\n3,\n"
		mixed = "i,w\n1,17.7 g\n2,20\n3,21\n"
	)
	number := options{Types: byColumn{"w": "number"}}
	check(t, []reading{
		{name: "all agree", data: grams, want: grams, code: "input.unit-in-cells[w]", said: `"17.7 g" on line 2`, advice: &number, then: "i,w\n1,17.7\n2,20\n3,\n"},
		{name: "labels", data: grams, options: options{Types: byColumn{"w": "text"}}, want: grams},
		{name: "one among numbers", data: mixed, code: "input.mixed-units", said: `line 3.*without a unit.*units = \{ w = "g" \}`, advice: &options{Units: byColumn{"w": "g"}}, then: "i,w\n1,17.7\n2,20\n3,21\n"},
		{name: "one attached", data: "i,w\n1,17.7g\n2,20\n3,21\n", want: "i,w\n1,17.7g\n2,20\n3,21\n", code: "input.unit-in-cells[w]", said: "17.7g"},
		{name: "as the header says", data: "i,Weight (g)\n1,17.7 grams\n2,20\n3,21\n", want: "i,weight_g\n1,17.7\n2,20\n3,21\n"},
		{name: "against the header", data: "i,Weight (kg)\n1,17.7 g\n2,20\n3,21\n", code: "input.mixed-units", said: "the column is in kg"},
		{name: "two units", data: "i,w\n1,17.7 g\n2,0.02 Kg\n", options: number, code: "input.mixed-units", said: `line 2 has "17.7 g"`},
		{name: "a decimal comma", data: "i;w\n1;17,7 g\n2;0\n", options: number, want: "i,w\n1,17.7\n2,0\n"},
		{name: "codes", data: "ices,stratum,sex\n7g,6460g,5M\n7h,6470,6M\n", want: "ices,stratum,sex\n7g,6460g,5M\n7h,6470,6M\n"},
	})
	if got := must(read(grams, number)).Column("w").Unit; got != "g" {
		t.Errorf("the unit is %q", got)
	}
}

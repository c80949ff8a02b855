package tabular_test

import (
	"testing"

	"github.com/pecten-engine/pecten/internal/files/tabular"
)

func TestAttributesOfR(t *testing.T) {
	data := fixture("attributes.rda")
	var readings []reading
	for table, want := range map[string]string{
		"ages":    "column_1,f,m\n1,1,1\n2,0,1\n",
		"years":   "column_1,n\n1990,5\n1991,6\n",
		"subset":  "n\n2\n4\n6\n",
		"series":  "column_1,a,b\n1990,1,3\n1990.5,2,4\n",
		"classes": "tow,code,density\n1,1,1\n2,,2\n3,,3\n",
	} {
		readings = append(readings, reading{name: table, data: data, options: options{Table: table}, want: want})
	}
	check(t, readings)
	if classes, _, err := tabular.Read([]tabular.File{{Name: "x", Data: []byte(data)}}, options{Table: "classes"}); err != nil {
		t.Fatal(err)
	} else if got := classes.Column("density").Unit; got != "kg/km2" {
		t.Errorf("the unit is %q", got)
	}
}

func TestCellsThatAreNoData(t *testing.T) {
	const means = "area,n\nA,1\nB,0\nC,3\nMean,1.33\n"
	check(t, []reading{
		{name: "a mean", data: means, want: means, code: "input.total-row", said: "the mean of those above.*last_line = 4", advice: &options{LastLine: 4}, then: "area,n\nA,1\nB,0\nC,3\n"},
		{name: "a size class that became a date", data: book("A1", nil, []any{"cm", "n"}, []any{"1-2", 1}, []any{formatted{x: 41337, code: "d-mmm"}, 2}, []any{"13-14", 3}),
			want: "cm,n\n1-2,1\n2013-03-04,2\n13-14,3\n", code: "workbook.date-among-labels[cm]", said: `among labels.*replace = \{ "2013-03-04"`,
			advice: &options{Replace: byColumn{"2013-03-04": "3-4"}}, then: "cm,n\n1-2,1\n3-4,2\n13-14,3\n"},
		{name: "units", data: "year,len\n,cm\n2013,1\n2014,3\n", code: "table.bad-value", said: "header_line = 2, and names",
			advice: &options{HeaderLine: 2, Names: []string{"year", "len"}}, then: "year,len\n2013,1\n2014,3\n"},
		{name: "the end of a day", data: "t,n\n2013-04-25 24:00,1\n", code: "table.bad-value", said: "not on the calendar.*replace",
			advice: &options{Replace: byColumn{"2013-04-25 24:00": "2013-04-26"}}, then: "t,n\n2013-04-26,1\n"},
	})
}

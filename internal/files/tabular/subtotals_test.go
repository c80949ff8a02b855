package tabular_test

import (
	"testing"

	"github.com/xuri/excelize/v2"
)

func TestSubtotals(t *testing.T) {
	warns := func(name, data, said string) reading {
		return reading{name: name, data: data, want: data, code: "input.subtotal-rows", said: said}
	}
	quiet := func(name, data string) reading { return reading{name: name, data: data, want: data} }
	check(t, []reading{
		warns("Excel's", "area,t\nGB,100\nGB,150\nGB Total,250\nMA,40\nMA Total,40\nGrand Total,290\n", `line 4 ."GB Total".*lines 6 and 7`),
		warns("by year", "year,area,t\n2012,GB,1.5\n2012,MA,2\n2012,Total,3.5\n2013,GB,4\n2013,MA,\n2013,SNE,1\n2013,Total,5\n", "line 4.*line 8"),
		warns("of one group only", "area,t\nGB,100\nMA,40\nMA,60\nMA (subtotal),100\nSNE,7\n", "line 5"),
		quiet("not a sum", "area,t\nGB,100\nMA,150\nTotal Foods,20\nSNE,7\n"),
		quiet("no label", "area,t\nGB,1\nMA,2\nSummer,3\nSNE,7\n"),
		quiet("by chance", "what,n\na,1\nb,2\ntotal eggs,3\na,1\nb,2\ntotal eggs,9\na,1\nb,2\ntotal eggs,8\na,4\n"),
	})
}

func TestFormulasOfSums(t *testing.T) {
	const table = "area,a,b\nGB,1,1\nGB,2,2\nBank,3,3\nMA,4,4\n"
	with := func(cell, formula string) string {
		edit := func(f *excelize.File) { must(0, f.SetCellFormula("Sheet1", cell, formula)) }
		return book("A1", edit, []any{"area", "a", "b"}, []any{"GB", 1, 1}, []any{"GB", 2, 2}, []any{"Bank", 3, 3}, []any{"MA", 4, 4})
	}
	check(t, []reading{
		{name: "SUBTOTAL", data: with("B4", "SUBTOTAL(9,B2:B3)"), want: table, code: "input.subtotal-rows", said: `line 4 \("Bank"\)`},
		{name: "SUM", data: with("C4", "SUM($C$2:$C$3)"), want: table, code: "input.subtotal-rows", said: "line 4"},
		{name: "the last row", data: with("C5", "SUM(C2:C4)"), want: table, code: "input.total-row", said: "last_line = 4"},
		{name: "along a row", data: with("C4", "SUM(B4:B4)"), want: table},
		{name: "another sheet", data: with("B4", "SUM(Tows!B2:B3)"), want: table},
	})
}

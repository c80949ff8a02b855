package tabular_test

import "testing"

func TestCommentsAsWideAsTheHeader(t *testing.T) {
	const catches = "year,catch,cv\n2012,100,0.1\n2014,300,0.3\n"
	check(t, []reading{
		{name: "white space", data: "year catch cv\n2012 100 0.1\n# revised 2014\n2014 300 0.3\n", want: catches},
		{name: "white space, among labels", data: "port gear\nMA 1\n# 2\n", want: "port,gear\nMA,1\n"},
		{name: "commas", data: "year,catch,cv\n# revised, in May, by AB\n2012,100,0.1\n2014,300,0.3\n", want: catches},
		{name: "a row that is commented out", data: "year,catch,cv\n2012,100,0.1\n# 2013,200,0.2\n2014,300,0.3\n", want: catches},
		{name: "prose below labels", data: "port,n\nMA,1\n# revised, in May\n", want: "port,n\nMA,1\n"},
		{name: "a label or a comment", data: "port,n\nMA,1\n#GB,2\n", want: "port,n\nMA,1\n#GB,2\n", code: "input.row-like-comment", said: "line 3.*in quotes"},
		{name: "a label in quotes", data: "port,n\nMA,1\n\"#GB\",2\n", want: "port,n\nMA,1\n#GB,2\n"},
		{name: "every label has #", data: "tag,n\n#1,1\n#2,2\n", options: options{HeaderLine: 1}, want: "tag,n\n#1,1\n#2,2\n"},
	})
}

func TestCommentsAfterTheCells(t *testing.T) {
	const catches = "year,catch\n2012,100\n2013,200\n2014,300\n"
	const long = " # from the report of the year before\n"
	names := options{Names: []string{"year", "catch"}}
	check(t, []reading{
		{name: "one row", data: "year catch\n2012 100\n2013 200  # revised in 2015\n2014 300\n", want: catches},
		{name: "with names", data: "2012 100 #_fleet 1\n2013 200 #2\n2014 300\n", options: names, want: catches},
		{name: "tabs", data: "year\tcatch\n2012\t100\n2013\t200\t# revised\n2014\t300\n", want: catches},
		{name: "most rows", data: "# year catch\n2012 100\n2013 200" + long + "2014 300 # a b c d e\n", want: catches},
		{name: "the header", data: "year catch # in t\n2012 100\n2013 200\n2014 300\n", want: catches},
		{name: "a label that fits", data: "n tag\n1 #12\n2 #\n", want: "n,tag\n1,#12\n2,#\n"},
		{name: "labels and a comment", data: "n tag\n1 #12\n2 #13 # late\n", want: "n,tag\n1,#12\n2,#13\n"},
		{name: "a name with #", data: "year tow # n\n2012 1 5\n2013 2 6\n", code: "input.row-width", said: "line 2 has 3 cells"},
		{name: "a label in a long row", data: "a tag n\n1 #12 5\n2 #13 6 7\n", options: options{ShortRows: true}, code: "input.row-width", said: "line 3"},
		{name: "commas", data: "year,catch\n2012,100\n2013,200,# revised\n", code: "input.row-width", said: "line 3"},
	})
}

func TestAdviceOnWidthLosesNoRows(t *testing.T) {
	names := options{Names: []string{"year", "catch"}}
	check(t, []reading{
		{name: "a long row", data: "2012 100\n2013 200 7\n2014 300\n", options: names, code: "input.wrong-names", said: "\nQuote a cell[^\"]*$"},
		{name: "a long first row", data: "2012 100 7\n2013 200\n", options: names, code: "input.wrong-names", said: `\nGive a name.*"A:B"`},
		{name: "a note among the rows", data: "a,b\n1,2\n3,4\nrevised\n5,6\n", code: "input.row-width", said: "Otherwise correct the line"},
		{name: "a footnote", data: "a,b\n1,2\n3,4\nrevised\n", code: "input.row-width", said: "last_line = 3", advice: &options{LastLine: 3}, then: "a,b\n1,2\n3,4\n"},
	})
}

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

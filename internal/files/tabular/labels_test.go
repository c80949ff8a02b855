package tabular_test

import "testing"

func TestLabelsThatAreOneNumber(t *testing.T) {
	const nine = "7.1\n7.2\n7.3\n7.4\n7.5\n7.6\n7.7\n7.8\n7.9\n"
	check(t, []reading{
		{
			name: "by name", data: "stratum,n\n7.1,1\n7.10,2\n", want: "stratum,n\n7.1,1\n7.1,2\n", code: "input.merged-labels[stratum]", said: "7.1 on line 2 and 7.10 on line 3",
			advice: &options{Types: byColumn{"stratum": "text"}}, then: "stratum,n\n7.1,1\n7.10,2\n",
		},
		{name: "by count", data: "ground\n" + nine + "7.10\n", want: "ground\n" + nine + "7.1\n", code: "input.merged-labels[ground]", said: "one number", advice: &options{Types: byColumn{"ground": "number"}}},
		{name: "the first column", data: "ground,n\n7.1,1\n7.10,2\n", want: "ground,n\n7.1,1\n7.1,2\n", code: "input.merged-labels[ground]", said: "one number"},
		{name: "groups", data: "n;bank\n1;7,1\n2;7,10\n3;7,1\n4;7,10\n", want: "n,bank\n1,7.1\n2,7.1\n3,7.1\n4,7.1\n", code: "input.merged-labels[bank]", said: "7,1 on line 2 and 7,10"},
		{name: "an exponent", data: "lot,n\n1e3,1\n1000,2\n", want: "lot,n\n1000,1\n1000,2\n", code: "input.merged-labels[lot]", said: "1e3 on line 2 and 1000"},
		{name: "a leading zero", data: "lot,n\n01,1\n1,2\n", want: "lot,n\n01,1\n1,2\n"},
		{name: "measured by hand", data: "n,meat\n1,7.1\n2,7.10\n3,6.8\n", want: "n,meat\n1,7.1\n2,7.1\n3,6.8\n"},
		{name: "measured, in the first column", data: "meat,n\n7.1,1\n7.10,2\n6.05,3\n", want: "meat,n\n7.1,1\n7.1,2\n6.05,3\n"},
		{name: "measured", data: "depth\n7.0\n" + nine + "7.10\n", want: "depth\n7\n" + nine + "7.1\n"},
		{name: "a rate", data: "kg_per_tow,swept_area\n7.1,7.1\n7.10,7.10\n", want: "kg_per_tow,swept_area\n7.1,7.1\n7.1,7.1\n"},
		{name: "one spelling", data: "station\n7.10\n7.10\n8\n8.0\n", want: "station\n7.1\n7.1\n8\n8\n"},
	})
}

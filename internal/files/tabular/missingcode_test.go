package tabular_test

import (
	"testing"

	"github.com/pecten-engine/pecten/internal/files/tabular"
)

func TestCodesThatMissingDoesNotList(t *testing.T) {
	const coded = "year,catch\n2001,120\n2002,-9\n2003,80\n"
	quiet := func(name, data string) reading { return reading{name: name, data: data, want: data} }
	check(t, []reading{
		{
			name: "a code", data: coded, want: coded, code: "input.unlisted-missing-code[-9]", said: "only negative number in catch",
			advice: &options{Missing: everywhere("-9")}, then: "year,catch\n2001,120\n2002,\n2003,80\n",
		},
		{name: "kept on purpose", data: coded, options: options{Missing: tabular.Missing{"*": {"-9"}, "catch": {}}}, want: coded},
		quiet("among other negative numbers", "year,anomaly\n2001,3\n2002,-9\n2003,-2\n"),
		quiet("another number", "year,anomaly\n2001,3\n2002,-8\n"),
	})
}

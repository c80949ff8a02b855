package catalog_test

import (
	"fmt"
	"log"

	"github.com/pecten-engine/pecten/catalog"
)

func Example() {
	c, err := catalog.Open("../cmd/pecten/testdata/format1/catalog")
	check(err)
	run, err := c.Run("first") // a label
	check(err)
	check(run.Err())

	abundance, err := run.Output("abundance")
	check(err)
	millions, err := abundance.Number()
	check(err)
	fmt.Println(millions, abundance.Unit)

	means, flags, err := run.Table("input.means")
	check(err)
	fmt.Println(means.Column("n_per_tow").Number(means.Len()-1), "per tow;", flags[0].Text)
	// Output:
	// 500 millions
	// 200 per tow; simulated data
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

func ExampleCatalog_Runs() {
	c, err := catalog.Open("../cmd/pecten/testdata/format1/catalog")
	check(err)
	ids, err := c.Runs()
	check(err)
	for _, id := range ids { // newest first
		run, err := c.Run(id)
		check(err)
		abundance, err := run.Output(run.Outputs()[0])
		check(err)
		fmt.Println(abundance.Name, abundance, run.Tables()[0])
	}
	// Output:
	// abundance 400 millions [simulated] input.means
	// abundance 500 millions [simulated] input.means
}

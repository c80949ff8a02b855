// Command embedded runs the scallop assessment in the folder that it is given.
package main

import (
	"context"
	"fmt"
	"log"
	"os"

	"github.com/pecten-engine/pecten/catalog"
	"github.com/pecten-engine/pecten/hcl"
	"github.com/pecten-engine/pecten/runner"
	"github.com/pecten-engine/pecten/stages"
)

func main() {
	p := must(hcl.Load(os.Args[1], stages.All(), hcl.Var("published_only", "true")))
	c := must(catalog.Open(".pecten"))
	wanted := runner.Targets("biomass")
	fmt.Println(len(must(runner.Plan(p, c, wanted))), "stages")
	must(runner.Run(context.Background(), p, c, wanted, runner.Label("base")))

	run := must(c.Run("base"))
	fmt.Println("biomass", must(run.Output("biomass")))
	years, flags, err := run.Table("stage.whole.years")
	fmt.Println(must(years, err).Len(), "years,", len(flags), "flags")
}

func must[T any](v T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return v
}

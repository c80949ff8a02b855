package runner_test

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

func Example() {
	dir, err := os.MkdirTemp("", "catalog")
	check(err)
	defer func() { check(os.RemoveAll(dir)) }()
	c, err := catalog.Open(dir)
	check(err)

	for _, efficiency := range []string{"0.4", "0.5"} {
		p, err := hcl.Load("../testdata/survey", stages.All(), hcl.Var("efficiency", efficiency))
		check(err)
		steps, err := runner.Plan(p, c)
		check(err)
		fmt.Println(steps[0].Action, steps[0].Address, steps[0].Reasons)

		run, err := runner.Run(context.Background(), p, c, runner.Jobs(1))
		check(err)
		abundance, err := run.Output("abundance")
		check(err)
		fmt.Println(abundance)
	}
	// Output:
	// run stage.stock [new]
	// 500 millions [simulated]
	// run stage.stock [efficiency 0.4 -> 0.5]
	// 400 millions [simulated]
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

package pecten_test

import (
	"context"
	"fmt"

	"github.com/pecten-engine/pecten"
	"github.com/pecten-engine/pecten/stages/expand"
)

// 200 per tow of 0.001 nm², over 1,000 nm² at an efficiency of 0.4, are 500 million.
func ExampleCall() {
	args := pecten.Defaults[expand.Args]()
	args.Means = []expand.Mean{{Year: 2013, NPerTow: new(200.0), NCV: new(0.1)}}
	args.Area = new(1000.0)
	args.TowArea = 0.001
	args.Efficiency = new(0.4)
	result, _, err := pecten.Call[expand.Result](context.Background(), expand.Kind, args)
	if err == nil {
		fmt.Printf("%.0f million\n", *result.Index[0].Abundance)
	}

	args.Means[0].NPerTow = new(-1.0)
	_, _, err = pecten.Call[expand.Result](context.Background(), expand.Kind, args)
	fmt.Println(err)
	// Output:
	// 500 million
	// Value out of range: means[0].n_per_tow is -1, but must be at least 0.
}

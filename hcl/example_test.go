package hcl_test

import (
	"fmt"

	"github.com/pecten-engine/pecten/hcl"
	"github.com/pecten-engine/pecten/stages"
)

func ExampleLoad() {
	_, err := hcl.Load("../testdata/survey", stages.All(), hcl.Var("efficiency", "0.5"))
	fmt.Println(err)

	_, err = hcl.Load("../testdata/survey", stages.All(), hcl.Var("eficiency", "0.5"))
	fmt.Println(err)
	// Output:
	// <nil>
	// Error: Unknown variable [variable.unknown]
	// --var sets "eficiency", which the pipeline does not declare. Did you mean "efficiency"?
	// Its variables are efficiency.
}

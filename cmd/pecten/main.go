// Command pecten runs stock assessments that are declared in HCL.
package main

import (
	"github.com/pecten-engine/pecten"
	_ "github.com/pecten-engine/pecten/internal/cli/heap"
)

func main() { pecten.Main() }

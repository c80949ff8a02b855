package source

import (
	"github.com/pecten-engine/pecten/internal/engine/graph"
	"github.com/pecten-engine/pecten/pipeline"
)

// Request says what to load.
type Request struct {
	Source Source
	Kinds  []*pipeline.Kind
	// Variables are set in this order, and a later value wins.
	Recorded      []graph.Variable
	VariableFiles []string
	Overrides     []Override
	// Inputs stand in for the files of the input blocks with these addresses.
	Inputs map[string]*graph.Input
	// Numbers, if set, gets the pipeline's numbers, and makes each an origin.
	Numbers *Numbers
	// Modules stand in for the *.hcl files of the module blocks with these addresses.
	Modules map[string][]byte
	// RemotesOnly loads the remote blocks and what they use, and reads no input.
	RemotesOnly bool
}

// Override gives a variable a value from outside the pipeline.
type Override struct {
	Name  string
	Text  string // an HCL expression
	Bare  bool   // typed on the command line, where text has no quotes
	SetBy string
	Path  string // of its file, if it has one
}

// Definition is one declaration, in a form that can be compared with another pipeline's or copied into it.
type Definition struct {
	Text    string // a whole block
	Meaning string // the tokens that can change a number: no comments or layout
	Written string // as it stands in the source
	Besides string // the tokens of what an output says besides its value, such as its se
}

// Package foreign is how a kind that starts programs tells the runner what its
// results depend on, beyond its arguments.
package foreign

import (
	"context"
	"reflect"
	"sync"

	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/pipeline"
)

// Kind describes a kind that starts programs.
type Kind struct {
	// BuiltIn is the kind itself. An outside kind may have the same type of arguments.
	BuiltIn *pipeline.Kind
	// Revision gives the number that is in a call's key in place of the digest of Pecten's code.
	Revision func(args reflect.Value) int
	// Unkeyed are the arguments that cannot change a result.
	Unkeyed []string
	// Inspect gives further lines for the key, which describe what the program will
	// find on this machine. A line has no value if it needs a probe that has not run.
	Inspect func(m *Machine, args reflect.Value) ([]schema.Line, error)
	// Strays finds the paths that lead the program to files that it is not given.
	Strays func(dir string, args reflect.Value) []Stray
}

// Found starts the name of each line that [Kind.Inspect] gives.
const Found = "found."

// Machine is this machine as one run or plan sees it. It remembers what has been looked up.
type Machine struct {
	Context context.Context // nil in a plan, which starts no program
	Dir     string          // the pipeline's folder
	found   sync.Map
}

// Once looks a thing up once for all the stages that ask.
func (m *Machine) Once(name string, look func() (string, error)) (string, error) {
	stored, _ := m.found.LoadOrStore(name, sync.OnceValues(look))
	once, _ := stored.(func() (string, error))
	return once()
}

// Stray is an absolute path among a stage's arguments. It may lead the program to
// a file that is not in the stage's key.
type Stray struct {
	Path    string
	Where   string // where it was found, such as env["K"]
	Inside  bool   // it leads into the pipeline's folder
	Watched bool   // it is a file or a folder whose changes can be followed
}

var kinds = map[reflect.Type]Kind{}

// Register describes the kind whose arguments are an A. Call it from init.
func Register[A any](f Kind) { kinds[reflect.TypeFor[A]()] = f }

// Of finds the description of the kind with these arguments.
func Of(args reflect.Value) (Kind, bool) {
	f, ok := kinds[args.Type()]
	return f, ok
}

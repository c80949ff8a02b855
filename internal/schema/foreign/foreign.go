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

// Kind describes one such kind.
type Kind struct {
	// BuiltIn is the kind itself.
	BuiltIn *pipeline.Kind
	// Revision is in its keys in place of the digest of Pecten's code.
	Revision int
	// Unkeyed are the arguments that cannot change a result.
	Unkeyed []string
	// Survey gives further lines for the key, which describe what the program will
	// find on this machine. A line without a value has yet to be probed.
	Survey func(s *Surveyor, args reflect.Value) ([]schema.Line, error)
	// Strays finds the paths that lead the program to files that it is not given.
	Strays func(dir string, args reflect.Value) []Stray
}

// Found starts the names of a survey's lines.
const Found = "found."

// Surveyor serves one run or plan.
type Surveyor struct {
	Context context.Context // nil in a plan, which starts no program
	Dir     string          // the pipeline's folder
	found   sync.Map
}

// Once looks a thing up once for all the stages that ask.
func (s *Surveyor) Once(name string, look func() (string, error)) (string, error) {
	first, _ := s.found.LoadOrStore(name, sync.OnceValues(look))
	look, _ = first.(func() (string, error))
	return look()
}

// Stray is an absolute path among a stage's arguments.
type Stray struct {
	Path    string
	Where   string // such as env["K"]
	Inside  bool   // the pipeline's folder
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

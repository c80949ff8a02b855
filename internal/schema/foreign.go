package schema

import (
	"context"
	"reflect"
	"sync"
)

// Foreign is what the runner must know of a kind that starts programs, whose
// results depend on more than its arguments say.
type Foreign struct {
	// Unkeyed are the arguments that cannot change a result.
	Unkeyed []string
	// Survey gives further lines for the key, which describe what the program will
	// find on this machine. A line without a value has yet to be probed.
	Survey func(s *Surveyor, args reflect.Value) ([]Line, error)
	// Strays finds the paths that lead the program to files that it is not given.
	Strays func(dir string, args reflect.Value) []Stray
}

// The names of a survey's lines start with this.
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

var foreigns = map[reflect.Type]Foreign{}

// RegisterForeign describes the kind whose arguments are an A. Call it from init.
func RegisterForeign[A any](f Foreign) { foreigns[reflect.TypeFor[A]()] = f }

// ForeignOf finds the description of the kind with these arguments.
func ForeignOf(args reflect.Value) (Foreign, bool) {
	f, ok := foreigns[args.Type()]
	return f, ok
}

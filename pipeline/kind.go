package pipeline

import (
	"reflect"
)

// Cost tells an executor where a stage is worth running.
type Cost int

const (
	// Small stages always run in the calling process.
	Small Cost = iota
	// Heavy stages go to a cluster as one job.
	Heavy
	// Replicated stages spend their time in [Replicate], which a cluster splits into a job array.
	Replicated
)

// Spec describes a kind, beyond its arguments and results.
type Spec struct {
	Name    string // as in stage "survey" "dredge"
	Doc     string // a few sentences; the first stands alone in lists
	Cost    Cost
	Figures []Figure
	Tables  []Listing
	// Foreign marks a kind that runs programs which the pipeline supplies.
	// Recomputing an imported run that holds one needs the user's consent.
	Foreign bool
	// CheckModel may refuse a model argument by its kind, before any stage runs.
	// It is for a stage that accepts several kinds; for one kind, use the model tag.
	CheckModel func(modelKind string) error `json:"-"`
}

// Kind is a method that a stage can run.
type Kind struct {
	Spec
	args, result reflect.Type
	run          func(*Env, reflect.Value) (reflect.Value, error)
}

// Define makes a kind from a pure function: one that reads no file, clock,
// environment or global random source. The tags of A and R are the kind's only
// description. Decoding, range checks, the cache key and the reference derive
// from them.
//
// Every field of A has one of these tags, or is an embedded struct of such fields:
//
//	arg:"name"            a required argument
//	arg:"name,optional"   may be left out; use a pointer to tell absent from zero
//	block:"name"          a nested block: a struct, a pointer to one, or a slice
//	label:"name"          a block's label; labelled blocks arrive sorted by it
//
// An argument is a bool, int, float64, string, *[Table], [Model], [File],
// [Program], a struct of arguments (an HCL object, or a table of one row), or
// a slice or string-keyed map of these. A slice of structs whose fields are
// tagged col:"name" is a table with those columns. A pointer field allows
// nulls, and col:"name,optional" allows the column to be absent. A float64
// tagged null:"nan" allows nulls too, and holds them as NaN. A number column
// tagged clock:"true" also takes ISO 8601 dates and times, as seconds since 1970.
//
// Further tags: doc (required), unit, default (JSON, or bare text), min, max,
// above, below (exclusive limits) and oneof (a comma-separated list). If *A has
// a method Check() error, it runs before any stage does where it can. Give every
// count a max. An int named year, first_year or last_year that has no limits of
// its own may have at most six digits.
//
// An argument or an input column tagged alias:"name" may be given under either
// name. Keys and records keep the first name, and the reference shows the alias.
// A text column of a result tagged labels:"alias=label" lets a filter or a join name that
// label by its alias. To accept a list or a single value for one argument,
// declare two adjacent optional fields with that name, of which one is a slice.
//
// An argument whose numbers are the edges of bins is tagged use:"edges". Then
// pecten influence does not vary a number that is given under that name.
//
// The engine reports the columns that a kind does not read. A column of a *[Table]
// counts as read once the kind has asked for it. The user is warned of an unread
// column whose name is almost that of an absent one or contains its words, that continues a series
// such as n40, n45, or that an omitted argument of the same block would take. An optional column may be tagged like:"word,word" to warn of
// names with those words too, or like:"-" to warn of none. A column tagged
// ignores:"*_cv,pattern" warns of unread columns with such names, and gives the
// advice in its tag instead.
//
// The engine also compares the column year of each table argument with that of the
// result named years or, if there is none, of all the results. It notes the other
// years, and warns of later ones unless the argument last_year cuts them off on
// purpose. Tag a table years:"needed" if the stage cannot go beyond its last year, and
// years:"any" if its later rows are no cause for a warning. A value or a column
// named cv or *_cv gets a warning if it looks like a percentage.
//
// Every field of R is tagged out:"name" and doc, and is a slice of row structs,
// a *[Table], a [Model], or a string-keyed map of *[Table] or of [File]. A result
// named log may differ from run to run, and is not compared when one is recomputed.
// A result's column tagged unit_from:"records.catch/records.effort" is taken to have
// the unit that follows from those columns of a *[Table] argument.
//
// A result tagged model:"kind" is always a [Model] of that kind, and an argument
// with that tag accepts no other. Where both are tagged, a wrong model is reported
// before any stage runs. The stage must still check the kind, as [OpenModel] does.
func Define[A, R any](spec Spec, run func(*Env, A) (R, error)) *Kind {
	return &Kind{
		Spec: spec, args: reflect.TypeFor[A](), result: reflect.TypeFor[R](),
		run: func(env *Env, args reflect.Value) (reflect.Value, error) {
			a, _ := reflect.TypeAssert[A](args)
			r, err := run(env, a)
			return reflect.ValueOf(r), err
		},
	}
}

// Types returns the types of the kind's arguments and results.
func (k *Kind) Types() (args, result reflect.Type) { return k.args, k.result }

// Call runs the kind on a value of its argument type. A panic becomes an error.
func (k *Kind) Call(env *Env, args reflect.Value) (result reflect.Value, err error) {
	defer catchPanic(&err)
	return k.run(env, args)
}

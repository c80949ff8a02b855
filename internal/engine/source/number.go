package source

import (
	"strconv"
	"strings"

	"github.com/pecten-engine/pecten/internal/engine/graph"
)

// Number is a number that is written in a pipeline, the value of a variable, or a default of a stage.
type Number struct {
	Name  string // var.m_ma, or stage.fit.survey["dredge"].q_prior.cv
	At    graph.Range
	Value float64
	SE    *float64 // that its variable declares
	// IsDefault means that the number is an argument of a stage that the user did not give.
	IsDefault bool
	// IsText means that the number is written as text, such as "0.4". It may be only a label.
	IsText bool
	// Move changes a request so that the pipeline loads with another value for this number.
	Move func(r *Request, to float64)
}

// Numbers collects a pipeline's numbers while it loads. Every value that depends on one
// of them then lists it among the variables of its origins, under the name that [Tag] gives.
type Numbers struct {
	List []Number
	// MovedDefaults has other values for some defaults. Their Move sets it.
	MovedDefaults map[string]float64
}

// Use is the role that a number plays in computing a value. One number may have several.
type Use string

// The uses of a number.
const (
	Amount   Use = ""
	Stepped  Use = "stepped" // rounded, or compared with another
	Matched  Use = "matched" // tested for equality
	Key      Use = "a key"   // picks rows, items or instances
	Count    Use = "a count" // must be whole
	Year     Use = "a year"
	Seed     Use = "a seed"
	Edge     Use = "a bin edge"
	Grid     Use = "a limit or step of a range"
	Constant Use = "part of a formula" // the 1 of 1 − x, or the 2 of a square

	Label       Use = "a label"
	Position    Use = "a position"
	Tolerance   Use = "a tolerance"
	Fixed       Use = "no nearby value is allowed"
	ZeroDefault Use = "a default of zero"    // its elasticity can only be 0
	Unset       Use = "not set"              // the kind does without it, or derives it from other arguments
	NoNumber    Use = "not used as a number" // a variable that gives only text, truth values or its length
	File        Use = "a file"               // that a stage reads for itself, such as a script
)

// Tag names a use of the i-th number. No variable can have such a name.
func Tag(i int, use Use) string { return "#" + strconv.Itoa(i) + ":" + string(use) }

// Untag is the inverse of [Tag]. ok is false for a variable's name.
func Untag(name string) (i int, use Use, ok bool) {
	rest, tagged := strings.CutPrefix(name, "#")
	digits, text, _ := strings.Cut(rest, ":")
	i, err := strconv.Atoi(digits)
	return i, Use(text), tagged && err == nil
}

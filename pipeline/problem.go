package pipeline

import (
	"errors"
	"fmt"
)

// Problem is an error that a user can act on. The engine adds the stage's
// place in the HCL. Return several with [errors.Join].
type Problem struct {
	Summary  string // a few words: "Stratum has no tows"
	Detail   string // whole sentences: what is wrong, and what to do
	Argument string // the argument to point at, such as survey["dredge"].index; may be empty
	Invalid  bool   // the arguments or data are wrong (exit 2), as against a failed computation (exit 1)
	Code     string // such as survey.unsampled-stratum; if empty, stage.invalid or stage.failed is shown
}

func (p *Problem) Error() string { return p.Summary + ": " + p.Detail }

// Invalidf reports a wrong argument or wrong data.
func Invalidf(argument, summary, format string, a ...any) error {
	return &Problem{Summary: summary, Detail: fmt.Sprintf(format, a...), Argument: argument, Invalid: true}
}

// Failf reports a computation that gave no trustworthy answer.
func Failf(summary, format string, a ...any) error {
	return &Problem{Summary: summary, Detail: fmt.Sprintf(format, a...)}
}

// Problems flattens joined errors. An error of another type becomes a failure.
func Problems(err error) []*Problem {
	if err == nil {
		return nil
	}
	if joined, ok := err.(interface{ Unwrap() []error }); ok {
		var all []*Problem
		for _, e := range joined.Unwrap() {
			all = append(all, Problems(e)...)
		}
		return all
	}
	if p, ok := errors.AsType[*Problem](err); ok {
		return []*Problem{p}
	}
	return []*Problem{{Summary: "Stage failed", Detail: err.Error()}}
}

// At sets the argument of each problem in err that does not have one yet.
func At(argument string, err error) error {
	var all []error
	for _, p := range Problems(err) {
		located := *p
		if located.Argument == "" {
			located.Argument = argument
		}
		all = append(all, &located)
	}
	return errors.Join(all...)
}

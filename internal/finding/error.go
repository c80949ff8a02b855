package finding

import (
	"fmt"
	"slices"

	"github.com/pecten-engine/pecten/pipeline"
)

// Error is a finding that stops a stage or a command. It cannot be accepted.
type Error struct {
	doc *Doc
}

// NewError declares an error. Call it only to initialise a package's variable.
func NewError(d Doc) Error {
	d.Severity = errorSeverity
	declare(d)
	return Error{doc: &d}
}

// Code is the error's code.
func (e Error) Code() string { return e.doc.Code }

// Invalidf reports a wrong argument or wrong data (exit code 2). The argument may be empty.
func (e Error) Invalidf(argument, format string, a ...any) error {
	return &pipeline.Problem{Code: e.doc.Code, Summary: e.doc.Summary, Detail: fmt.Sprintf(format, a...), Argument: argument, Invalid: true}
}

// Failf reports a computation that gave no trustworthy answer (exit code 1).
func (e Error) Failf(format string, a ...any) error {
	return &pipeline.Problem{Code: e.doc.Code, Summary: e.doc.Summary, Detail: fmt.Sprintf(format, a...)}
}

// Is reports whether any problem in err has this code.
func (e Error) Is(err error) bool {
	return slices.ContainsFunc(pipeline.Problems(err), func(p *pipeline.Problem) bool { return p.Code == e.doc.Code })
}

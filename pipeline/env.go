package pipeline

import (
	"context"
	"fmt"
	"runtime/debug"
	"sync"
	"sync/atomic"
)

// Host is what an executor lends to a running stage. The zero Host runs
// everything on the calling goroutine.
type Host struct {
	// Cores holds a token for each busy core, the calling stage's included.
	Cores chan struct{}
	// Progress, if set, is told how many of a loop's steps are done.
	Progress func(done, total int)
	// Split, if set, computes n replicates in other processes. call counts the stage's
	// calls to [Replicate], from 1. It returns the results of compute for consecutive ranges.
	Split func(call, n int, compute func(from, to int) ([]byte, error)) ([][]byte, error)
}

// Env is a running stage's only link to the engine.
type Env struct {
	ctx  context.Context
	host Host

	mu      sync.Mutex
	remarks Remarks

	depth atomic.Int32 // how many calls to Each are in progress
	calls int          // how many calls to Replicate have been split
}

// NewEnv makes the environment for one call of a kind.
func NewEnv(ctx context.Context, host Host) *Env { return &Env{ctx: ctx, host: host} }

// Context is cancelled on an interrupt. Long loops test it several times a second.
func (e *Env) Context() context.Context { return e.ctx }

// Warnf records something the user should look at, under the code stage.warning.
// Call it outside parallel loops, so that the order is fixed.
func (e *Env) Warnf(format string, a ...any) {
	e.Report(Finding{Code: "stage.warning", Text: fmt.Sprintf(format, a...)})
}

// Flagf records a warning that every number downstream carries too, such as
// a fit that did not converge. Its code is stage.flag.
func (e *Env) Flagf(format string, a ...any) {
	e.Report(Finding{Code: "stage.flag", Text: fmt.Sprintf(format, a...), Flag: true})
}

// Report records a warning or a flag that has a code of its own.
func (e *Env) Report(f Finding) {
	e.mu.Lock()
	defer e.mu.Unlock()
	e.remarks.Report(f)
}

// Notef records a fact for the provenance, such as the convergence verdict.
func (e *Env) Notef(format string, a ...any) {
	e.mu.Lock()
	defer e.mu.Unlock()
	e.remarks.Notes = append(e.remarks.Notes, fmt.Sprintf(format, a...))
}

// Remarks returns the messages that the stage has given so far.
func (e *Env) Remarks() Remarks {
	e.mu.Lock()
	defer e.mu.Unlock()
	return e.remarks
}

// Panic is a defect in a stage's code, caught so that other stages can finish.
type Panic struct {
	Value string
	Stack string
}

func (p *Panic) Error() string {
	return "The stage's code has a defect (" + p.Value + "). Please report it; --verbose logs where."
}

// catchPanic turns a panic into an error. Call it with defer.
func catchPanic(err *error) {
	if r := recover(); r != nil {
		*err = &Panic{Value: fmt.Sprint(r), Stack: string(debug.Stack())}
	}
}

// Package autodiff differentiates a function of whole vectors in reverse mode.
//
// A model is written once, as operations on [Vec] values. Each operation
// computes its result at once and notes on a [Tape] how to pass derivatives
// back. The tape is written afresh at every evaluation, so ordinary Go branches
// and loops are safe, and its memory is reused, so only the first evaluations allocate.
package autodiff

import "slices"

// Vec is a vector on a tape. A scalar is a Vec of length 1. It is valid until
// the tape is reset. It takes only two machine words, since a model copies thousands of them.
type Vec struct {
	*memory
	from, to uint32
}

// memory is one block of a tape.
type memory struct {
	tape             *Tape
	values, adjoints []float64
	used             int
}

// Len is the number of elements.
func (v Vec) Len() int { return int(v.to - v.from) }

// Values are the elements themselves, not a copy.
func (v Vec) Values() []float64 {
	if v.memory == nil {
		return nil
	}
	return v.values[v.from:v.to:v.to]
}

// Value is the one element of a scalar.
func (v Vec) Value() float64 {
	if v.Len() != 1 {
		panic("autodiff: not a scalar")
	}
	return v.values[v.from]
}

// Adjoints are the derivatives of the output with respect to each element.
// They are complete after [Tape.Backward].
func (v Vec) Adjoints() []float64 { return v.adjoints[v.from:v.to:v.to] }

// Tape is the tape that v is on.
func (v Vec) Tape() *Tape { return v.tape }

// Tape records one evaluation. The zero Tape is ready, for one goroutine.
type Tape struct {
	blocks   []*memory
	begun    int     // how many of them are in use since the reset
	current  *memory // the last of those
	steps    []step
	operands []Vec
}

// step is one recorded operation.
type step struct {
	backward func(v []Vec)
	from, to int // in operands
}

// Reset forgets the evaluation and keeps its memory.
func (t *Tape) Reset() {
	for _, m := range t.blocks[:t.begun] {
		clear(m.values[:m.used])
		clear(m.adjoints[:m.used])
		m.used = 0
	}
	t.begun, t.current = 0, nil
	t.steps, t.operands = t.steps[:0], t.operands[:0]
}

// advance begins the next block, which must have room for n numbers.
func (t *Tape) advance(n int) {
	const usual = 4096
	if t.begun == len(t.blocks) {
		t.blocks = append(t.blocks, &memory{tape: t})
	}
	t.current = t.blocks[t.begun]
	t.begun++
	if size := max(n, usual); len(t.current.values) < size {
		t.current.values, t.current.adjoints = make([]float64, size), make([]float64, size)
	}
}

// Zeros is a new vector, whose Values the caller may fill: a constant, the
// output of an operation given to [Tape.Record], or scratch space.
func (t *Tape) Zeros(n int) Vec {
	if t.current == nil || t.current.used+n > len(t.current.values) {
		t.advance(n)
	}
	m := t.current
	m.used += n
	return Vec{m, uint32(m.used - n), uint32(m.used)}
}

// Vector copies parameters or data onto the tape.
func (t *Tape) Vector(x []float64) Vec {
	v := t.Zeros(len(x))
	copy(v.Values(), x)
	return v
}

// Scalar copies one number onto the tape.
func (t *Tape) Scalar(x float64) Vec {
	v := t.Zeros(1)
	v.values[v.from] = x
	return v
}

// Record adds an operation with a hand-written adjoint. The caller has made its
// outputs with [Tape.Zeros] and filled them. On the way back, backward
// is given the same operands, and must add to (never set) the Adjoints of the
// inputs, given those of the outputs. A top-level function, or a method value
// made once and kept, costs no allocation.
func (t *Tape) Record(backward func(v []Vec), operands ...Vec) {
	from, to := len(t.operands), len(t.operands)+len(operands)
	if to > cap(t.operands) {
		t.operands = slices.Grow(t.operands, len(operands))
	}
	t.operands = t.operands[:to]
	kept := t.operands[from:][:len(operands)]
	for i, v := range operands {
		// Most are as in the last evaluation, and storing a pointer is slow during a garbage collection.
		if kept[i] != v {
			kept[i] = v
		}
	}
	t.steps = append(t.steps, step{backward, from, to})
}

// Backward finds the derivatives of the scalar y. Call it once per evaluation.
func (t *Tape) Backward(y Vec) {
	if y.Len() != 1 {
		panic("autodiff: the output is not a scalar")
	}
	y.Adjoints()[0] = 1
	for i := len(t.steps) - 1; i >= 0; i-- {
		s := t.steps[i]
		s.backward(t.operands[s.from:s.to])
	}
}

// Gradient turns a model into a function that returns its value at x and fills
// grad, unless grad is nil. The function owns a tape, so it serves one
// goroutine; the vectors of a call stay valid until the next.
func Gradient(model func(x Vec) Vec) func(x, grad []float64) float64 {
	t := new(Tape)
	return func(x, grad []float64) float64 {
		t.Reset()
		in := t.Vector(x)
		y := model(in)
		if grad != nil {
			t.Backward(y)
			copy(grad, in.Adjoints())
		}
		return y.Value()
	}
}

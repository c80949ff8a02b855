// Package autodiff differentiates a function of whole vectors in reverse mode.
//
// A model is written once, as operations on [Vec] values. Each operation
// computes its result at once and notes on a [Tape] how to pass derivatives
// back. The tape is written afresh at every evaluation, so ordinary Go branches
// and loops are safe, and its memory is reused, so a warm tape allocates nothing.
package autodiff

// Vec is a vector on a tape. A scalar is a Vec of length 1. It is valid until
// the tape is reset.
type Vec struct {
	tape           *Tape
	value, adjoint []float64
}

// Len is the number of elements.
func (v Vec) Len() int { return len(v.value) }

// Values are the elements themselves, not a copy.
func (v Vec) Values() []float64 { return v.value }

// Value is the one element of a scalar.
func (v Vec) Value() float64 {
	if len(v.value) != 1 {
		panic("autodiff: not a scalar")
	}
	return v.value[0]
}

// Adjoints are the derivatives of the output with respect to each element.
// They are complete after [Tape.Backward].
func (v Vec) Adjoints() []float64 { return v.adjoint }

// Tape is the tape that v is on.
func (v Vec) Tape() *Tape { return v.tape }

// Tape records one evaluation. The zero Tape is ready, for one goroutine.
type Tape struct {
	values, adjoints []float64 // the current block of memory
	used, needed     int       // of that block, and of all blocks since the reset
	steps            []step
	operands         []Vec
}

type step struct {
	backward func(v []Vec)
	from, to int // in operands
}

// Reset forgets the evaluation and keeps its memory.
func (t *Tape) Reset() {
	if t.needed > len(t.values) {
		t.values, t.adjoints = make([]float64, t.needed), make([]float64, t.needed)
	} else {
		clear(t.values[:t.used])
		clear(t.adjoints[:t.used])
	}
	t.used, t.needed, t.steps, t.operands = 0, 0, t.steps[:0], t.operands[:0]
}

// Zeros is a new vector, whose Values the caller may fill: a constant, the
// output of a block given to [Tape.Record], or scratch space.
func (t *Tape) Zeros(n int) Vec {
	if t.used+n > len(t.values) {
		size := max(n, 2*len(t.values), 256)
		t.values, t.adjoints, t.used = make([]float64, size), make([]float64, size), 0
	}
	from, to := t.used, t.used+n
	t.used, t.needed = to, t.needed+n
	return Vec{t, t.values[from:to:to], t.adjoints[from:to:to]}
}

// Vector copies parameters or data onto the tape.
func (t *Tape) Vector(x []float64) Vec {
	v := t.Zeros(len(x))
	copy(v.value, x)
	return v
}

// Scalar copies one number onto the tape.
func (t *Tape) Scalar(x float64) Vec {
	v := t.Zeros(1)
	v.value[0] = x
	return v
}

// Record adds a block with a hand-written adjoint. The caller has made the
// block's outputs with [Tape.Zeros] and filled them. On the way back, backward
// is given the same operands, and must add to (never set) the Adjoints of the
// inputs, given those of the outputs. A top-level function, or a method value
// made once and kept, costs no allocation.
func (t *Tape) Record(backward func(v []Vec), operands ...Vec) {
	from := len(t.operands)
	t.operands = append(t.operands, operands...)
	t.steps = append(t.steps, step{backward, from, len(t.operands)})
}

// Backward finds the derivatives of the scalar y. Call it once per evaluation.
func (t *Tape) Backward(y Vec) {
	if y.Len() != 1 {
		panic("autodiff: the output is not a scalar")
	}
	y.adjoint[0] = 1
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
			copy(grad, in.adjoint)
		}
		return y.Value()
	}
}

package autodiff

import (
	"gonum.org/v1/gonum/floats"

	"github.com/pecten-engine/pecten/stages/internal/numeric/vector"
)

// Slice is the elements [from, to). It shares their memory and costs nothing.
func (v Vec) Slice(from, to int) Vec {
	if from < 0 || to < from || to > v.Len() {
		panic("autodiff: slice is out of range")
	}
	return Vec{v.memory, v.from + uint32(from), v.from + uint32(to)}
}

// At is element i, as a scalar.
func (v Vec) At(i int) Vec { return v.Slice(i, i+1) }

// Gather is the elements at the given positions, which may repeat.
func (v Vec) Gather(positions []int) Vec {
	y := v.tape.Zeros(len(positions))
	kept := v.tape.Zeros(len(positions)) // the positions, as an operand for the way back
	for k, i := range positions {
		y.Values()[k] = v.Values()[i]
		kept.Values()[k] = float64(i)
	}
	v.tape.Record(gatherBackward, y, v, kept)
	return y
}

func gatherBackward(o []Vec) {
	y, v, positions := o[0], o[1], o[2]
	for k, i := range positions.Values() {
		v.Adjoints()[int(i)] += y.Adjoints()[k]
	}
}

// Concat joins vectors end to end.
func (t *Tape) Concat(parts ...Vec) Vec {
	n := 0
	for _, part := range parts {
		n += part.Len()
	}
	y := t.Zeros(n)
	filled := 0
	for _, part := range parts {
		place := y.Slice(filled, filled+part.Len())
		copy(place.Values(), part.Values())
		t.Record(copyBackward, place, part)
		filled += part.Len()
	}
	return y
}

func copyBackward(o []Vec) {
	y, v := o[0], o[1]
	v.addAdjoints(y, 1)
}

// Sum is the total of the elements.
func (v Vec) Sum() Vec {
	y := v.tape.Scalar(floats.Sum(v.Values()))
	v.tape.Record(sumBackward, y, v)
	return y
}

func sumBackward(o []Vec) {
	y, v := o[0], o[1]
	floats.AddConst(y.Adjoints()[0], v.Adjoints())
}

// Mean is the average of the elements.
func (v Vec) Mean() Vec { return v.Sum().Scale(1 / float64(v.Len())) }

// Max is the greatest element.
func (v Vec) Max() Vec { return v.At(floats.MaxIdx(v.Values())) }

// Dot is Σ v × w, for equal lengths.
func (v Vec) Dot(w Vec) Vec {
	y := v.tape.Scalar(floats.Dot(v.Values(), w.Values()))
	v.tape.Record(dotBackward, y, v, w)
	return y
}

func dotBackward(o []Vec) {
	y, v, w := o[0], o[1], o[2]
	vector.AddCrossed(v.Adjoints(), w.Adjoints(), v.Values(), w.Values(), y.Adjoints()[0])
}

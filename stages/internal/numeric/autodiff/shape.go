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
	y, at := v.tape.Zeros(len(positions)), v.tape.Zeros(len(positions))
	for k, i := range positions {
		y.Values()[k], at.Values()[k] = v.Values()[i], float64(i)
	}
	v.tape.Record(func(o []Vec) {
		for k, i := range o[2].Values() {
			o[1].Adjoints()[int(i)] += o[0].Adjoints()[k]
		}
	}, y, v, at)
	return y
}

// Concat joins vectors end to end.
func (t *Tape) Concat(parts ...Vec) Vec {
	n := 0
	for _, part := range parts {
		n += part.Len()
	}
	y, rest := t.Zeros(n), 0
	for _, part := range parts {
		place := y.Slice(rest, rest+part.Len())
		rest += copy(place.Values(), part.Values())
		t.Record(func(o []Vec) { o[1].collect(o[0], 1) }, place, part)
	}
	return y
}

// Sum is the total of the elements.
func (v Vec) Sum() Vec {
	y := v.tape.Scalar(floats.Sum(v.Values()))
	v.tape.Record(func(o []Vec) { floats.AddConst(o[0].Adjoints()[0], o[1].Adjoints()) }, y, v)
	return y
}

// Mean is the average of the elements.
func (v Vec) Mean() Vec { return v.Sum().Scale(1 / float64(v.Len())) }

// Max is the greatest element.
func (v Vec) Max() Vec { return v.At(floats.MaxIdx(v.Values())) }

// Dot is Σ v × w, for equal lengths.
func (v Vec) Dot(w Vec) Vec {
	y := v.tape.Scalar(floats.Dot(v.Values(), w.Values()))
	v.tape.Record(func(o []Vec) {
		vector.AddCrossed(o[1].Adjoints(), o[2].Adjoints(), o[1].Values(), o[2].Values(), o[0].Adjoints()[0])
	}, y, v, w)
	return y
}

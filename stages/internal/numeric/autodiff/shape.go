package autodiff

import "gonum.org/v1/gonum/floats"

// Slice is the elements [from, to). It shares their memory and costs nothing.
func (v Vec) Slice(from, to int) Vec {
	return Vec{v.tape, v.value[from:to:to], v.adjoint[from:to:to]}
}

// At is element i, as a scalar.
func (v Vec) At(i int) Vec { return v.Slice(i, i+1) }

// Gather is the elements at the given positions, which may repeat.
func (v Vec) Gather(positions []int) Vec {
	y, at := v.tape.Zeros(len(positions)), v.tape.Zeros(len(positions))
	for k, i := range positions {
		y.value[k], at.value[k] = v.value[i], float64(i)
	}
	v.tape.Record(func(o []Vec) {
		for k, i := range o[2].value {
			o[1].adjoint[int(i)] += o[0].adjoint[k]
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
		rest += copy(place.value, part.value)
		t.Record(func(o []Vec) { o[1].collect(o[0], 1) }, place, part)
	}
	return y
}

// Sum is the total of the elements.
func (v Vec) Sum() Vec {
	y := v.tape.Scalar(floats.Sum(v.value))
	v.tape.Record(func(o []Vec) { floats.AddConst(o[0].adjoint[0], o[1].adjoint) }, y, v)
	return y
}

// Mean is the average of the elements.
func (v Vec) Mean() Vec { return v.Sum().Scale(1 / float64(v.Len())) }

// Max is the greatest element.
func (v Vec) Max() Vec { return v.At(floats.MaxIdx(v.value)) }

// Dot is Σ v × w, for equal lengths.
func (v Vec) Dot(w Vec) Vec {
	y := v.tape.Scalar(floats.Dot(v.value, w.value))
	v.tape.Record(func(o []Vec) {
		floats.AddScaled(o[1].adjoint, o[0].adjoint[0], o[2].value)
		floats.AddScaled(o[2].adjoint, o[0].adjoint[0], o[1].value)
	}, y, v, w)
	return y
}

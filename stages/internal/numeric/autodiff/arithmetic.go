package autodiff

import (
	"fmt"

	"github.com/pecten-engine/pecten/stages/internal/numeric/vector"
)

// Operations on two vectors go element by element. A scalar on either side
// stands for a vector of its value.
//
// A backward function receives the operands that were given to [Tape.Record],
// in the same order: the result first, and then the inputs.

// Add is v + w.
func (v Vec) Add(w Vec) Vec {
	y, i, j := broadcast(v, w)
	into := y.Values()
	a, b := v.Values(), w.Values()
	if i == j && len(into) > 1 {
		vector.AddScaled(into, a, b, 1)
	} else {
		for k := range into {
			into[k] = a[k*i] + b[k*j]
		}
	}
	v.tape.Record(addBackward, y, v, w)
	return y
}

func addBackward(o []Vec) {
	y, v, w := o[0], o[1], o[2]
	v.addAdjoints(y, 1)
	w.addAdjoints(y, 1)
}

// Sub is v − w.
func (v Vec) Sub(w Vec) Vec {
	y, i, j := broadcast(v, w)
	into := y.Values()
	a, b := v.Values(), w.Values()
	if i == j && len(into) > 1 {
		vector.AddScaled(into, a, b, -1)
	} else {
		for k := range into {
			into[k] = a[k*i] - b[k*j]
		}
	}
	v.tape.Record(subBackward, y, v, w)
	return y
}

func subBackward(o []Vec) {
	y, v, w := o[0], o[1], o[2]
	v.addAdjoints(y, 1)
	w.addAdjoints(y, -1)
}

// Mul is v × w.
func (v Vec) Mul(w Vec) Vec {
	y, i, j := broadcast(v, w)
	into := y.Values()
	a, b := v.Values(), w.Values()
	if i == j && len(into) > 1 {
		vector.Mul(into, a, b)
	} else {
		for k := range into {
			into[k] = a[k*i] * b[k*j]
		}
	}
	v.tape.Record(chain, y, v, w, w, v)
	return y
}

// Div is v / w.
func (v Vec) Div(w Vec) Vec {
	return v.Map2(w, func(a, b float64) (y, da, db float64) { return a / b, 1 / b, -a / b / b })
}

// Map2 applies a function that gives its value and both its partial derivatives.
func (v Vec) Map2(w Vec, f func(a, b float64) (y, da, db float64)) Vec {
	y, i, j := broadcast(v, w)
	dv, dw := v.tape.Zeros(y.Len()), v.tape.Zeros(y.Len())
	into := y.Values()
	a, b := v.Values(), w.Values()
	slopeV, slopeW := dv.Values(), dw.Values()
	for k := range into {
		into[k], slopeV[k], slopeW[k] = f(a[k*i], b[k*j])
	}
	v.tape.Record(chain, y, v, dv, w, dw)
	return y
}

// Scale is c × v.
func (v Vec) Scale(c float64) Vec {
	y := v.tape.Zeros(v.Len())
	vector.Scale(y.Values(), v.Values(), c)
	v.tape.Record(scaleBackward, y, v, v.tape.Scalar(c))
	return y
}

func scaleBackward(o []Vec) {
	y, v, c := o[0], o[1], o[2]
	v.addAdjoints(y, c.Values()[0])
}

// Shift is v + c.
func (v Vec) Shift(c float64) Vec { return v.Add(v.tape.Scalar(c)) }

// Neg is −v.
func (v Vec) Neg() Vec { return v.Scale(-1) }

// broadcast makes the result of an operation on v and w, and gives their strides: 0 for a
// scalar that stands for a vector, and otherwise 1.
func broadcast(v, w Vec) (y Vec, i, j int) {
	switch {
	case v.Len() == w.Len():
		return v.tape.Zeros(v.Len()), 1, 1
	case v.Len() == 1:
		return v.tape.Zeros(w.Len()), 0, 1
	case w.Len() == 1:
		return v.tape.Zeros(v.Len()), 1, 0
	}
	panic(fmt.Sprintf("autodiff: lengths %d and %d do not match", v.Len(), w.Len()))
}

// stride is 0 for a scalar, whose one element serves every position, and else 1.
func (v Vec) stride() int {
	if v.Len() == 1 {
		return 0
	}
	return 1
}

// addAdjoints adds c times the adjoints of y to those of v.
func (v Vec) addAdjoints(y Vec, c float64) {
	into := v.Adjoints()
	if len(into) > 1 {
		vector.AddScaled(into, into, y.Adjoints(), c)
		return
	}
	for _, a := range y.Adjoints() {
		into[0] += c * a
	}
}

// chain is the chain rule for an elementwise result o[0], followed by pairs of
// an input and the partial derivatives with respect to it. An element that the
// output does not use passes nothing back, even where its slope is infinite.
func chain(o []Vec) {
	for p := 1; p < len(o); p += 2 {
		adjoint, slope := o[p].Adjoints(), o[p+1].Values()
		i, j := o[p].stride(), o[p+1].stride()
		if i == 1 && j == 1 {
			vector.Chain(adjoint, o[0].Adjoints(), slope)
			continue
		}
		for k, a := range o[0].Adjoints() {
			if a != 0 {
				adjoint[k*i] += a * slope[k*j]
			}
		}
	}
}

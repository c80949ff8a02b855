// Package vector contains the loops that take most of a fit's time, and runs them
// four numbers at a time where the processor has AVX2 and FMA.
//
// Each loop is written once, as plain Go in loops.go. The generator translates
// it to assembly operation by operation, so the two give the same bits, and
// writes the exported function that chooses between them. The variable wide
// says whether the assembly is used.
package vector

//go:generate go run ./generate

// Width is how many sums [Combine] finds.
const Width = 16

// Combine sets sums[i] to Σ weights[j] × rows[j×stride + i], added in the order of j.
// The sums may overlap the weights.
func Combine(sums *[Width]float64, rows []float64, stride int, weights []float64) {
	if len(weights) > 0 && (stride < 0 || len(rows) < (len(weights)-1)*stride+Width) {
		panic(tooShort)
	}
	if wide {
		combineWide(sums, rows, stride, weights)
		return
	}
	combine(sums, rows, stride, weights)
}

// combine is the plain form. It finds four sums at a time, which stay in registers.
func combine(sums *[Width]float64, rows []float64, stride int, weights []float64) {
	var found [Width]float64
	for i := 0; i < Width; i += 4 {
		var a, b, c, d float64
		for j, w := range weights {
			row := rows[j*stride+i:][:4]
			a += w * row[0]
			b += w * row[1]
			c += w * row[2]
			d += w * row[3]
		}
		found[i], found[i+1], found[i+2], found[i+3] = a, b, c, d
	}
	*sums = found
}

const tooShort = "vector: a slice is too short"

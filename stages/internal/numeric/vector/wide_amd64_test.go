//go:build !amd64.v3

// At GOAMD64=v3 the compiler fuses the plain loops' products, but every such machine runs the assembly.

package vector

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func same(a, b float64) bool {
	return math.Float64bits(a) == math.Float64bits(b) || (math.IsNaN(a) && math.IsNaN(b))
}

func awkward(random *rand.Rand) float64 {
	edges := []float64{0, math.Copysign(0, -1), math.Inf(1), math.Inf(-1), math.NaN(), smallZ, 5e-324, 709.5, -709.5, 745, -745, 1e300}
	if random.IntN(8) == 0 {
		return edges[random.IntN(len(edges))]
	}
	return random.NormFloat64() * math.Pow(10, float64(random.IntN(8)-5))
}

func TestAssemblyGivesTheBitsOfPlainGo(t *testing.T) {
	if !wide {
		t.Skip("this processor has no AVX2")
	}
	defer func() { wide = true }()
	type vectors = [9][]float64
	for name, loop := range map[string]func(v vectors, c []float64){
		"Exps":               func(v vectors, c []float64) { Exps(v[0], v[1], c[0]) },
		"Scale":              func(v vectors, c []float64) { Scale(v[0], v[1], c[0]) },
		"Mul":                func(v vectors, _ []float64) { Mul(v[0], v[1], v[2]) },
		"AddScaled":          func(v vectors, c []float64) { AddScaled(v[0], v[0], v[1], c[0]) },
		"AddTwoScaled":       func(v vectors, c []float64) { AddTwoScaled(v[0], v[1], v[2], c[0], c[1]) },
		"AddCrossed":         func(v vectors, c []float64) { AddCrossed(v[0], v[0], v[1], v[2], c[0]) },
		"Chain":              func(v vectors, _ []float64) { Chain(v[0], v[1], v[2]) },
		"SurvivorsAt":        func(v vectors, c []float64) { SurvivorsAt(v[0], v[1], v[2], v[3], c[0]) },
		"SurvivorsAtBack":    func(v vectors, c []float64) { SurvivorsAtBack(v[0], v[1], v[2], v[3], v[4], c[0]) },
		"ApplyMortality":     func(v vectors, _ []float64) { ApplyMortality(v[0], v[1], v[2], v[3], v[4]) },
		"ApplyLowMortality":  func(v vectors, c []float64) { ApplyLowMortality(v[0], v[1], v[2], v[3], v[4], c[0], c[1]) },
		"ApplyMortalityBack": func(v vectors, _ []float64) { ApplyMortalityBack(v[0], v[1], v[2], v[3], v[4], v[5], v[6], v[7], v[8]) },
		"BinEquilibrium": func(v vectors, c []float64) {
			BinEquilibrium(v[0], v[1], v[2], v[3], v[4], v[5], v[6], c[0], c[1], c[2], c[3], c[4])
		},
		"Combine": func(v vectors, c []float64) {
			if n := len(v[0]); n >= Width {
				Combine((*[Width]float64)(v[0]), v[1], 3, c[:min((n-Width)/3, len(c))])
			}
		},
	} {
		random := rand.New(rand.NewPCG(1, 2))
		for trial := range 800 {
			n := trial % 40
			start := make([]float64, 9*(n+1)+5) // a number after each vector shows a write beyond its end
			for i := range start {
				start[i] = awkward(random)
			}
			run := func(assembly bool) []float64 {
				memory, v := slices.Clone(start), vectors{}
				for i := range v {
					v[i] = memory[i*(n+1):][:n]
				}
				wide = assembly
				loop(v, memory[9*(n+1):])
				return memory
			}
			if got, want := run(true), run(false); !slices.EqualFunc(got, want, same) {
				t.Fatalf("%s of %d elements gives\n%v, and plain Go\n%v", name, n, got, want)
			}
		}
	}
}

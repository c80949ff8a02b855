package quadrature_test

import (
	"math"
	"testing"

	"github.com/pecten-engine/pecten/stages/internal/numeric/quadrature"
)

// ∫ exp(a x − eˣ) dx is Γ(a). The rule starts far from each integrand.
func TestFindsTheGammaFunction(t *testing.T) {
	for shape, tolerance := range map[float64]float64{0.6: 2e-3, 3: 1e-5, 40: 1e-5, 5000: 1e-4} {
		var rule quadrature.Rule
		rule.Place(-4, 0.2)
		var got float64
		for moves, moved := 0, true; moved; moves++ {
			if moves > quadrature.MaxMoves {
				t.Fatalf("the rule does not settle for shape %g", shape)
			}
			terms := make([]float64, len(rule.Nodes))
			for i, x := range rule.Nodes {
				terms[i] = rule.LogWeights[i] + shape*x - math.Exp(x)
			}
			got = quadrature.Normalize(terms)
			moved = rule.Follow(terms)
		}
		if want, _ := math.Lgamma(shape); !(math.Abs(got-want) <= tolerance) {
			t.Errorf("ln Γ(%g) = %.8f, want %.8f", shape, got, want)
		}
	}
}

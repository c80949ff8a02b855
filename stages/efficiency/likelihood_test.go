package efficiency

import (
	"math"
	"testing"

	"github.com/pecten-engine/pecten/stages/internal/ranking"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/numeric/autodiff/gradtest"
)

func station(bottom int, caught, swept float64, images ...[3]float64) pair {
	p := pair{bottom: bottom, caught: caught, swept: swept}
	for _, image := range images {
		p.images = append(p.images, Image{Area: image[0], Count: int(image[1]), Images: int(image[2])})
	}
	p.camera = summarize(p.images)
	return p
}

// The expected values are from R, by brute force: dpois, dnbinom and qgamma on
// a grid of 2,801 × 2,801 × 121 normal scores. The second station, where the
// camera saw nothing, is the hardest kind.
func TestLikelihoodAndGradient(t *testing.T) {
	pairs := []pair{
		station(0, 37, 400, [][3]float64{{.5, 0, 9}, {.7, 1, 4}, {.9, 0, 6}, {1.4, 3, 1}, {1.1, 0, 12}, {.62, 0, 7}, {2, 1, 2}}...),
		station(0, 2, 350, [][3]float64{{.8, 0, 20}, {1, 0, 15}}...),
		station(1, 410, 420, [][3]float64{{.6, 0, 5}, {.6, 4, 8}, {1, 2, 9}, {1, 11, 4}, {1.3, 7, 6}, {.9, 25, 1}}...),
	}
	values := map[string]float64{
		"q": 0.4, "q[sand]": 0.4, "q[gravel]": 0.25, "density[sand]": 0.5, "density[gravel]": 5,
		"density_shape": 0.7, "density_shape[dredge]": 0.6, "density_shape[camera]": 0.8,
		"correlation": (1 + 0.9) / (1 - 0.9), "image_shape": 3, "image_shape_shape": 0.9,
	}
	for name, want := range map[string]float64{"M1": -149.245883, "M2": -127.911239, "M3": -128.199800, "M4": -128.252538, "M5": -127.459107} {
		m := newModel(structures[name], []string{"sand", "gravel"}, pairs)
		var x []float64
		for _, p := range m.parameters {
			x = append(x, math.Log(values[p.Name]))
		}
		objective := m.objective(pairs, false)
		got := -objective(x, make([]float64, len(x)))
		if !(math.Abs(got-want) <= 3.1e-4) {
			t.Errorf("%s has a log-likelihood of %.6f, want %.6f", name, got, want)
		}
		gradtest.Check(t, objective, x)
	}
}

// The few area nodes stand for images of any area: the sum agrees with that of
// the negative binomial's own formula over every image.
func TestAreaNodesStandForEveryImage(t *testing.T) {
	random := pipeline.Stream(1, 0)
	for _, spread := range []float64{0, 0.1, 1.5} {
		images := make([]Image, 300)
		for i := range images {
			area := math.Exp(spread * random.NormFloat64())
			images[i] = Image{Area: area, Count: int(distuv.Poisson{Lambda: 2 * area, Src: random}.Rand()), Images: 1}
		}
		c := summarize(images)
		for _, shape := range []float64{0.05, 2, 300} {
			var got, slope [1]float64
			c.negativeBinomial(got[:], slope[:], []float64{math.Log(2)}, shape)
			var want float64
			for _, image := range images {
				n, mean := float64(image.Count), 2*image.Area
				want += lgamma(n+shape) - lgamma(shape) - lgamma(n+1) + n*math.Log(mean/(mean+shape)) + shape*math.Log(shape/(mean+shape))
			}
			if !(math.Abs(got[0]/want-1) <= 1e-9) {
				t.Errorf("spread %g and shape %g give %.10f, want %.10f", spread, shape, got[0], want)
			}
		}
	}
}

func lgamma(x float64) float64 {
	value, _ := math.Lgamma(x)
	return value
}

func TestRoughIntegralIsWarnedOf(t *testing.T) {
	for quadratureError, want := range map[float64]string{0.05: "", 0.2: "efficiency.rough-integral[M3]"} {
		env := stagetest.Env(t, 1)
		newCandidate(env, ranking.Row{Name: "M3"}, quadratureError)
		stagetest.WantWarning(t, env.Remarks(), want)
	}
}

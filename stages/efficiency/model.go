package efficiency

import (
	"math"
	"slices"

	"github.com/pecten-engine/pecten/stages/internal/numeric/minimize"
)

// variation is how the density varies among a station's images.
type variation int

const (
	even      variation = iota // not at all: counts are Poisson
	common                     // as a gamma with one shape at every station
	byStation                  // as a gamma whose shape is itself gamma among stations
)

// structure is one of the paper's models.
type structure struct {
	images      variation
	shapeByGear bool // the dredge's and the camera's densities have their own shapes
	qByBottom   bool
}

var structures = map[string]structure{
	"M1": {images: even},
	"M2": {images: common},
	"M3": {images: byStation},
	"M4": {images: byStation, shapeByGear: true},
	"M5": {images: byStation, qByBottom: true},
}

// model is a structure with the place of each parameter in the vector x. All are
// logs, but for the correlation ρ = −1 + 2/(1 + e^−x).
type model struct {
	structure
	parameters []minimize.Parameter

	q, density               []int // by bottom
	dredgeShape, cameraShape int   // σ_δ
	correlation              int   // ρ_δ
	imageShape, shapeShape   int   // σ_H and σ_σH
}

// Bounds stand in for the limits at which a model becomes a simpler one, and
// keep the integrals within reach of the quadrature.
const (
	leastShape, mostShape = 0.02, 1000
	mostCorrelation       = 0.995
)

// newModel lays out the parameters, starting from the stations' mean densities.
func newModel(s structure, bottoms []string, pairs []pair) *model {
	m := &model{structure: s}
	add := func(p minimize.Parameter) int {
		m.parameters = append(m.parameters, p)
		return len(m.parameters) - 1
	}
	shape := func(name string) int {
		return add(minimize.Parameter{Name: name, Lower: math.Log(leastShape), Upper: math.Log(mostShape)})
	}

	stations, camera, dredge := make([]float64, len(bottoms)), make([]float64, len(bottoms)), make([]float64, len(bottoms))
	for _, p := range pairs {
		stations[p.bottom]++
		camera[p.bottom] += (p.camera.total + 0.5) / p.camera.area
		dredge[p.bottom] += (p.caught + 0.5) / p.swept
	}
	if s.qByBottom {
		for b, bottom := range bottoms {
			m.q = append(m.q, add(minimize.Parameter{Name: "q[" + bottom + "]", Start: math.Log(dredge[b] / camera[b])}))
		}
	} else {
		m.q = slices.Repeat([]int{add(minimize.Parameter{Name: "q", Start: math.Log(dredge[0] / camera[0])})}, len(bottoms))
	}
	for b, bottom := range bottoms {
		m.density = append(m.density, add(minimize.Parameter{Name: "density[" + bottom + "]", Start: math.Log(camera[b] / stations[b])}))
	}
	if s.shapeByGear {
		m.dredgeShape, m.cameraShape = shape("density_shape[dredge]"), shape("density_shape[camera]")
	} else {
		m.dredgeShape = shape("density_shape")
		m.cameraShape = m.dredgeShape
	}
	limit := 2 * math.Atanh(mostCorrelation)
	m.correlation = add(minimize.Parameter{Name: "correlation", Start: 2, Lower: -limit, Upper: limit})
	if s.images != even {
		m.imageShape = shape("image_shape")
	}
	if s.images == byStation {
		m.shapeShape = shape("image_shape_shape")
	}
	return m
}

// natural undoes the transform of the i-th parameter, and gives its slope.
func (m *model) natural(i int, x float64) (value, slope float64) {
	if i == m.correlation {
		rho := math.Tanh(x / 2)
		return rho, (1 - rho*rho) / 2
	}
	return math.Exp(x), math.Exp(x)
}

// distributions are those of the random effects at a station.
type distributions struct {
	camera      logGamma // the density under the camera, δ_H
	dredge      logGamma // the density that the dredge catches, q δ_D
	correlation float64  // of their normal scores
	imageShape  logGamma // σ_Hi; only its mean counts if the shape is common
}

func (m *model) distributions(x []float64, bottom int) distributions {
	d := distributions{
		camera: newLogGamma(x[m.density[bottom]], x[m.cameraShape]),
		dredge: newLogGamma(x[m.q[bottom]]+x[m.density[bottom]], x[m.dredgeShape]),
	}
	d.correlation, _ = m.natural(m.correlation, x[m.correlation])
	if m.images != even {
		d.imageShape.logMean = x[m.imageShape]
	}
	if m.images == byStation {
		d.imageShape = newLogGamma(x[m.imageShape], x[m.shapeShape])
	}
	return d
}

// objective returns the negative marginal log-likelihood of the stations. With
// fine, it takes twice the nodes in each dimension.
func (m *model) objective(pairs []pair, fine bool) func(x, grad []float64) float64 {
	integrals := make([]integral, len(pairs))
	for i := range pairs {
		integrals[i].start(&pairs[i], m.images, fine)
	}
	byBottom, work := make([]distributions, len(m.density)), new(workspace)
	return func(x, grad []float64) (total float64) {
		for b := range byBottom {
			byBottom[b] = m.distributions(x, b)
		}
		_, byLogit := m.natural(m.correlation, x[m.correlation])
		for i, p := range pairs {
			logLikelihood, g, ok := integrals[i].evaluate(&byBottom[p.bottom], work)
			if !ok {
				integrals[i].start(&pairs[i], m.images, fine)
				return math.Inf(1)
			}
			total -= logLikelihood
			grad[m.q[p.bottom]] -= g.dredge.mean
			grad[m.density[p.bottom]] -= g.dredge.mean + g.camera.mean
			grad[m.dredgeShape] -= g.dredge.shape
			grad[m.cameraShape] -= g.camera.shape
			grad[m.correlation] -= g.correlation * byLogit
			if m.images != even {
				grad[m.imageShape] -= g.imageShape.mean
			}
			if m.images == byStation {
				grad[m.shapeShape] -= g.imageShape.shape
			}
		}
		return total
	}
}

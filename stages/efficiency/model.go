package efficiency

import (
	"math"
	"slices"

	"github.com/pecten-engine/pecten/stages/internal/numeric/minimize"
)

// patchiness is how the density varies among a station's images.
type patchiness int

const (
	noPatchiness      patchiness = iota // it does not vary, so counts are Poisson
	commonPatchiness                    // it is gamma, with one shape at every station
	stationPatchiness                   // it is gamma, and its shape is itself gamma among stations
)

// structure is one of the paper's models.
type structure struct {
	images      patchiness
	shapeByGear bool // the dredge's and the camera's densities have their own shapes
	qByBottom   bool
}

var structures = map[string]structure{
	"M1": {images: noPatchiness},
	"M2": {images: commonPatchiness},
	"M3": {images: stationPatchiness},
	"M4": {images: stationPatchiness, shapeByGear: true},
	"M5": {images: stationPatchiness, qByBottom: true},
}

// model is a structure with the index of each parameter in the vector x. All are
// logs, except for the correlation ρ = −1 + 2/(1 + e^−x).
type model struct {
	structure
	parameters []minimize.Parameter

	q, density               []int // the efficiency and the mean density, by bottom type
	dredgeShape, cameraShape int   // σ_δ, the gamma shape of the density among stations
	correlation              int   // ρ_δ, between the densities that the two gears meet
	imageShape               int   // σ_H, the mean gamma shape of the density among a station's images
	imageShapeShape          int   // σ_σH, the gamma shape of that shape among stations
}

// At a shape of infinity or a correlation of 1, a model becomes a simpler one. These
// bounds stop short of that, so that the quadrature can still do the integrals.
const (
	minShape, maxShape = 0.02, 1000
	maxCorrelation     = 0.995
)

// newModel lays out the parameters, starting from the stations' mean densities.
func newModel(s structure, bottoms []string, pairs []pair) *model {
	m := &model{structure: s}
	add := func(p minimize.Parameter) int {
		m.parameters = append(m.parameters, p)
		return len(m.parameters) - 1
	}
	shape := func(name string) int {
		return add(minimize.Parameter{Name: name, Lower: math.Log(minShape), Upper: math.Log(maxShape)})
	}

	// These sum each gear's densities by bottom type. Half a scallop keeps them above zero.
	stations := make([]float64, len(bottoms))
	camera := make([]float64, len(bottoms))
	dredge := make([]float64, len(bottoms))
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
		shared := add(minimize.Parameter{Name: "q", Start: math.Log(dredge[0] / camera[0])})
		m.q = slices.Repeat([]int{shared}, len(bottoms))
	}
	for b, bottom := range bottoms {
		m.density = append(m.density, add(minimize.Parameter{Name: "density[" + bottom + "]", Start: math.Log(camera[b] / stations[b])}))
	}
	if s.shapeByGear {
		m.dredgeShape = shape("density_shape[dredge]")
		m.cameraShape = shape("density_shape[camera]")
	} else {
		m.dredgeShape = shape("density_shape")
		m.cameraShape = m.dredgeShape
	}
	limit := 2 * math.Atanh(maxCorrelation)
	m.correlation = add(minimize.Parameter{Name: "correlation", Start: 2, Lower: -limit, Upper: limit})
	if s.images != noPatchiness {
		m.imageShape = shape("image_shape")
	}
	if s.images == stationPatchiness {
		m.imageShapeShape = shape("image_shape_shape")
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
	if m.images != noPatchiness {
		d.imageShape.logMean = x[m.imageShape]
	}
	if m.images == stationPatchiness {
		d.imageShape = newLogGamma(x[m.imageShape], x[m.imageShapeShape])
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
	byBottom := make([]distributions, len(m.density))
	work := new(workspace)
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
			if m.images != noPatchiness {
				grad[m.imageShape] -= g.imageShape.mean
			}
			if m.images == stationPatchiness {
				grad[m.imageShapeShape] -= g.imageShape.shape
			}
		}
		return total
	}
}

// Package habcamsim simulates patchy scallop beds and towed-camera surveys of
// them, after NEFSC (2014), appendix B6, section 5.2. It gives gam_krige a
// known truth, and the habcam example its data.
package habcamsim

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/dsp/fourier"
	"gonum.org/v1/gonum/floats"

	"github.com/pecten-engine/pecten/stages/internal/numeric/stats"
)

// The simulated ground is 50 km from west to east and 100 km from south to
// north, in pixels of 100 m.
const (
	Width         = 50_000  // m
	Length        = 100_000 // m
	pixel         = 100     // m
	columns, rows = Width / pixel, Length / pixel
)

// Millions is the number of scallops in every population: 0.2 per m².
const Millions = 1000

// Pattern describes how scallops are distributed. The report gives the form of each part but not its values.
type Pattern struct {
	Band   float64 // m: width of the strip of good ground along the middle
	Range  float64 // m: of the spherical covariance that makes the patches; at most margin
	Nugget float64 // share of that field's variance that is noise
}

// Patterns are the report's eight kinds: a narrow or wide band, small or large
// patches, little or much noise.
func Patterns() []Pattern {
	var all []Pattern
	for _, band := range []float64{12_500, 25_000} {
		for _, patchRange := range []float64{2000, 5000} {
			for _, nugget := range []float64{0.1, 0.5} {
				all = append(all, Pattern{Band: band, Range: patchRange, Nugget: nugget})
			}
		}
	}
	return all
}

// Population is scallops per m² in each pixel, row by row.
type Population []float64

// NewPopulation keeps the top tenth of a Gaussian field as patches, and
// multiplies them by a double logistic trend from west to east.
func NewPopulation(p Pattern, random *rand.Rand) Population {
	density := gaussianField(p, random)
	threshold := stats.KthSmallest(append([]float64(nil), density...), len(density)*9/10)
	for i, z := range density {
		density[i] = 0
		if z > threshold {
			offset := (float64(i%columns)+0.5)*pixel - Width/2 // m east of the middle
			density[i] = z * (logistic((offset+p.Band/2)/bandEdge) - logistic((offset-p.Band/2)/bandEdge))
		}
	}
	floats.Scale(Millions*1e6/(pixel*pixel)/floats.Sum(density), density)
	return density
}

// bandEdge is the scale in m over which the good ground fades.
const bandEdge = 2500

func logistic(x float64) float64 { return 1 / (1 + math.Exp(-x)) }

// At is the density at a position on the ground.
func (p Population) At(x, y float64) float64 {
	row := min(int(y/pixel), rows-1)
	column := min(int(x/pixel), columns-1)
	return p[row*columns+column]
}

// Depth is a shelf that slopes to the east, with gentle banks.
func Depth(x, y float64) float64 {
	return 30 + 60*x/Width + 3*math.Sin(y/9000)*math.Cos(x/13_000)
}

// The field is made on a torus that is wider than the ground by a margin.
const (
	margin                  = 8000 // m
	torusColumns, torusRows = 600, rows + margin/pixel
)

// gaussianField filters white noise by the root of the covariance's spectrum.
func gaussianField(p Pattern, random *rand.Rand) []float64 {
	field := make([]complex128, torusColumns*torusRows)
	for i := range field {
		column, row := i%torusColumns, i/torusColumns
		dx, dy := float64(min(column, torusColumns-column)), float64(min(row, torusRows-row))
		if h := math.Sqrt(dx*dx+dy*dy) * pixel / p.Range; h < 1 {
			field[i] = complex((1-p.Nugget)*(1-1.5*h+0.5*h*h*h), 0)
		}
	}
	field[0] = 1 // the variance, which includes the nugget
	transform(field)
	for i, power := range field {
		amplitude := math.Sqrt(max(real(power), 0) / float64(len(field)))
		field[i] = complex(amplitude*random.NormFloat64(), amplitude*random.NormFloat64())
	}
	transform(field)
	values := make([]float64, columns*rows)
	for i := range values {
		values[i] = real(field[i/columns*torusColumns+i%columns])
	}
	return values
}

// transform is the two-dimensional Fourier transform, in place.
func transform(field []complex128) {
	across := fourier.NewCmplxFFT(torusColumns)
	along := fourier.NewCmplxFFT(torusRows)
	line := make([]complex128, torusRows)
	for row := range torusRows {
		values := field[row*torusColumns : (row+1)*torusColumns]
		across.Coefficients(values, values)
	}
	for column := range torusColumns {
		for row := range line {
			line[row] = field[row*torusColumns+column]
		}
		for row, value := range along.Coefficients(line, line) {
			field[row*torusColumns+column] = value
		}
	}
}

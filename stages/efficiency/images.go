package efficiency

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// counts is all that the likelihood needs of a station's images. Its size does
// not grow with their number.
type counts struct {
	total, area float64    // scallops, and m², in all the images
	constant    float64    // Σ n ln a − ln n!
	above       []float64  // above[k] images contain more than k scallops
	areas       []areaNode // stand for the images' areas in a sum
}

// areaNode is one area, with the shares of the images and of their scallops that it stands for.
type areaNode struct{ area, images, scallops float64 }

// summarize reduces a station's images to counts.
func summarize(images []Image) counts {
	var c counts
	for _, image := range images {
		alike, n := float64(image.Images), float64(image.Count)
		logFactorial, _ := math.Lgamma(n + 1)
		c.total += alike * n
		c.area += alike * image.Area
		c.constant += alike * (n*math.Log(image.Area) - logFactorial)
		for len(c.above) < image.Count {
			c.above = append(c.above, 0)
		}
		floats.AddConst(alike, c.above[:image.Count])
	}
	c.areas = areaNodes(images)
	return c
}

// areaNodes shares the images among a few areas, so that Σ ln(1 + t a) over the
// nodes equals that over the images to about 1 part in 10¹⁰, for any t > 0. The
// nodes are Chebyshev points in ln a, and an image's shares are its Lagrange
// weights. The function has no singularity within π of the real line, which
// sets how many nodes it takes (Trefethen 2013, theorem 8.2).
func areaNodes(images []Image) []areaNode {
	low, high := math.Inf(1), math.Inf(-1)
	for _, image := range images {
		low = min(low, image.Area)
		high = max(high, image.Area)
	}
	middle := math.Log(low*high) / 2
	halfWidth := math.Log(high/low) / 2
	// Each node divides the error by e^asinh(π/halfWidth), and e^−24 is below 10⁻¹⁰.
	n := 1 + int(24/math.Asinh(math.Pi/halfWidth))
	nodes := make([]areaNode, n)
	points := make([]float64, n)      // ln a
	barycentric := make([]float64, n) // the weights of the barycentric formula, whose signs alternate
	for k := range n {
		sin, cos := math.Sincos(math.Pi * (float64(k) + 0.5) / float64(n))
		points[k] = middle + halfWidth*cos
		barycentric[k] = sin
		if k%2 == 1 {
			barycentric[k] = -sin
		}
		nodes[k].area = math.Exp(points[k])
	}
	shares := make([]float64, n)
	for _, image := range images {
		x := math.Log(image.Area)
		if k := slices.Index(points, x); k >= 0 {
			clear(shares)
			shares[k] = 1
		} else {
			for k := range shares {
				shares[k] = barycentric[k] / (x - points[k])
			}
		}
		scale := float64(image.Images) / floats.Sum(shares)
		for k, share := range shares {
			nodes[k].images += scale * share
			nodes[k].scallops += scale * share * float64(image.Count)
		}
	}
	return nodes
}

// poisson is the log-likelihood of the images if each has the density e^x.
func (c *counts) poisson(x float64) float64 { return c.constant + c.total*x - c.area*math.Exp(x) }

// negativeBinomial gives, for each log density in xs, the log-likelihood of the
// images if their densities are gamma with that mean δ and shape σ, and its
// derivative with respect to ln σ. One image of area a with n scallops has
//
//	n ln(δa) − ln n! + Σ_{k<n} ln(1 + k/σ) − (n + σ) ln(1 + δa/σ)
func (c *counts) negativeBinomial(values, slopes, xs []float64, shape float64) {
	// rising is the sum over k in the formula, for all the images.
	var rising, risingSlope float64
	for k, images := range c.above {
		rising += images * math.Log1p(float64(k)/shape)
		risingSlope -= images * float64(k) / (shape + float64(k))
	}
	for i, x := range xs {
		value := c.constant + c.total*x + rising
		slope := risingSlope
		densityOverShape := math.Exp(x) / shape
		for _, node := range c.areas {
			t := densityOverShape * node.area
			weight := node.scallops + shape*node.images
			log := math.Log1p(t)
			value -= weight * log
			slope += weight*t/(1+t) - shape*node.images*log
		}
		values[i], slopes[i] = value, slope
	}
}

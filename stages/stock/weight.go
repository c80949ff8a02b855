package stock

import "math"

// Weight is a relation of meat weight W (g) to shell height H (mm) and depth D (m):
//
//	ln W = intercept + slope ln H + depth ln D + height_depth ln H ln D
type Weight struct {
	Intercept   float64 `arg:"intercept" doc:"Log meat weight in g at a height of 1 mm."`
	Slope       float64 `arg:"slope" doc:"Coefficient of log height."`
	Depth       float64 `arg:"depth" default:"0" doc:"Coefficient of log depth in m."`
	HeightDepth float64 `arg:"height_depth" default:"0" doc:"Coefficient of log height times log depth."`
	InterceptSE float64 `arg:"intercept_se" default:"0" min:"0" doc:"Standard error of the intercept."`
	SlopeSE     float64 `arg:"slope_se" default:"0" min:"0" doc:"Standard error of the slope."`
	Correlation float64 `arg:"correlation" default:"0" min:"-1" max:"1" doc:"Correlation of the intercept and the slope."`
}

// NeedsDepth reports whether the relation has a depth term. A stage that knows
// no depth must refuse such a relation.
func (w Weight) NeedsDepth() bool { return w.Depth != 0 || w.HeightDepth != 0 }

// At is the meat weight at a height, for a relation without depth.
func (w Weight) At(height float64) float64 { return w.AtDepth(height, 1) }

// AtDepth is the meat weight at a height and depth.
func (w Weight) AtDepth(height, depth float64) float64 {
	h, d := math.Log(height), math.Log(depth)
	return math.Exp(w.Intercept + w.Slope*h + w.Depth*d + w.HeightDepth*h*d)
}

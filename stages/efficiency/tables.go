package efficiency

import (
	"cmp"
	"math"
	"slices"

	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/codes"
	"github.com/pecten-engine/pecten/stages/internal/ranking"
)

// Estimate is the efficiency on one bottom type.
type Estimate struct {
	Bottom    string   `col:"bottom" doc:"Bottom type."`
	Q         float64  `col:"q" doc:"The share of the scallops in its path that the dredge catches."`
	SE        *float64 `col:"q_se" doc:"Standard error of q."`
	Low       *float64 `col:"q_low" doc:"Lower end of its 95% interval."`
	High      *float64 `col:"q_high" doc:"Upper end of its 95% interval."`
	Density   float64  `col:"density" doc:"Mean scallops per m²."`
	DensitySE *float64 `col:"density_se" doc:"Standard error of the density."`
	Stations  int      `col:"stations" doc:"Stations on this bottom type."`
	Candidate string   `col:"candidate" doc:"The model that the estimate comes from."`
}

// Candidate is one model's fit.
type Candidate struct {
	ranking.Row
	QuadratureError *float64 `col:"quadrature_error" doc:"How far the log-likelihood moves with twice the nodes in each integral."`
}

// Parameter is one parameter of one model.
type Parameter struct {
	Candidate string   `col:"candidate" doc:"The model."`
	Parameter string   `col:"parameter" doc:"q, density, density_shape, correlation, image_shape or image_shape_shape, with its bottom type or gear in brackets."`
	Estimate  float64  `col:"estimate" doc:"The estimate."`
	SE        *float64 `col:"se" doc:"Standard error; null at a bound."`
	Low       *float64 `col:"low" doc:"Lower end of the 95% interval."`
	High      *float64 `col:"high" doc:"Upper end of the 95% interval."`
}

// Densities are one station's scallops per m².
type Densities struct {
	Station  string  `col:"station" doc:"The station."`
	Bottom   string  `col:"bottom" doc:"Bottom type."`
	Images   int     `col:"images" doc:"Images."`
	Camera   float64 `col:"camera_density" doc:"Scallops seen per m² of images."`
	Dredge   float64 `col:"dredge_density" doc:"Scallops caught per m² swept."`
	Scaled   float64 `col:"scaled_density" doc:"The camera's density times q."`
	Residual float64 `col:"residual" doc:"The dredge's normal score given the camera's, in SDs. Where counts are low it also holds their noise."`
}

func newCandidate(env *pipeline.Env, row ranking.Row, quadratureError float64) Candidate {
	c := Candidate{Row: row}
	if !math.IsInf(quadratureError, 0) {
		c.QuadratureError = &quadratureError
	}
	if quadratureError > 0.1 {
		roughIntegral.About(row.Name).Warnf(env, "The log-likelihood of %s changes by %.2g with a finer integration, so its AIC and estimates are approximate.\n"+
			"Do not rely on small differences in AIC, and compare the efficiencies of the candidates.", row.Name, quadratureError)
	}
	return c
}

// estimates tabulates the chosen fit by bottom type, and warns of values that suggest a wrong unit.
func (a *Args) estimates(env *pipeline.Env, f fit, pairs []pair) []Estimate {
	estimates := make([]Estimate, len(a.Bottoms))
	for b, bottom := range a.Bottoms {
		q := f.parameter(f.q[b])
		density := f.parameter(f.density[b])
		estimates[b] = Estimate{
			Bottom:    bottom,
			Q:         q.Estimate,
			SE:        q.SE,
			Low:       q.Low,
			High:      q.High,
			Density:   density.Estimate,
			DensitySE: density.SE,
			Candidate: f.name,
		}
		if density.Estimate > 200 || density.Estimate < 1e-4 {
			codes.SuspectUnit.About("density "+bottom).Warnf(env, "The density on %s is %.3g per m².\nCheck that both areas are in m².", bottom, density.Estimate)
		}
		switch {
		case q.Estimate < 0.05: // a swept area in ft² turns 0.4 into 0.04
			codes.SuspectUnit.About("q "+bottom).Warnf(env, "The efficiency on %s is only %.3g.\n"+
				"Check that both areas are in m², and that both gears count the same sizes.", bottom, q.Estimate)
		case q.Estimate > 1:
			codes.SuspectUnit.About("q "+bottom).Warnf(env, "The efficiency on %s is %.3g: the dredge caught more than the camera saw.\n"+
				"Check that both areas are in m².", bottom, q.Estimate)
		}
	}
	for _, p := range pairs {
		estimates[p.bottom].Stations++
	}
	if !f.qByBottom && len(a.Bottoms) > 1 {
		if a.Use == "" && slices.Contains(a.Candidates, "M5") {
			pooledBottoms.Warnf(env, "%s has the lowest AIC, and gives all bottom types one efficiency.\n"+
				"For one each, set use = \"M5\". To keep a single efficiency, set use = %[1]q.", f.name)
		} else {
			env.Notef("%s has one efficiency for all bottom types.", f.name)
		}
	}
	return estimates
}

// densities lists the stations from the sparsest to the densest.
func (a *Args) densities(env *pipeline.Env, f fit, pairs []pair) []Densities {
	rows := make([]Densities, len(pairs))
	var outliers []string
	for i, p := range pairs {
		camera := p.camera.total / p.camera.area
		q := math.Exp(f.X[f.q[p.bottom]])
		rows[i] = Densities{
			Station:  a.Stations[i].Station,
			Bottom:   a.Bottoms[p.bottom],
			Camera:   camera,
			Dredge:   p.caught / p.swept,
			Scaled:   camera * q,
			Residual: f.residual(p),
		}
		for _, image := range p.images {
			rows[i].Images += image.Images
		}
		// With low counts, a large residual can be sampling error alone.
		hasHighCount := max(p.caught, p.camera.total) >= 50
		if hasHighCount && math.Abs(rows[i].Residual) > 4.5 {
			outliers = append(outliers, rows[i].Station)
		}
	}
	if outliers != nil {
		codes.Outlier.Warnf(env, "The two gears disagree far more than the model allows at these stations: %s. They are still in the fit.\n"+
			"Check for a fouled tow or a wrong count.", words.List(outliers, 8))
	}
	slices.SortStableFunc(rows, func(a, b Densities) int { return cmp.Compare(a.Camera, b.Camera) })
	return rows
}

package efficiency

import (
	"context"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/capacity"
	"github.com/pecten-engine/pecten/stages/internal/numeric/stats"
)

// Behaviour is how one parameter's estimator did over the simulations.
type Behaviour struct {
	Parameter string   `col:"parameter" doc:"The parameter."`
	Value     float64  `col:"value" doc:"The value simulated from."`
	Fits      int      `col:"fits" doc:"Fits that converged with the parameter inside its bounds."`
	Bias      *float64 `col:"relative_bias" doc:"Mean estimate over the value, less 1."`
	SD        *float64 `col:"sd" doc:"SD of the estimates."`
	SEBias    *float64 `col:"se_relative_bias" doc:"Mean standard error over that SD, less 1."`
	Coverage  *float64 `col:"coverage" doc:"Share of the 95% intervals that hold the value."`
}

// Replicate is the outcome of one simulation.
type Replicate struct {
	Replicate int     `col:"replicate" doc:"Its number, from 1."`
	Converged bool    `col:"converged" doc:"Whether the fit of the chosen model converged."`
	Best      *string `col:"best" doc:"The converged candidate with the lowest AIC; null without simulate_selection."`
}

// outcome is the result of one simulation.
type outcome struct {
	Converged bool    // the fit of the chosen model converged
	Best      string  // the candidate with the lowest AIC, with simulate_selection
	Trials    []trial // by parameter, if the fit converged
}

// trial is the estimate of one parameter in one simulation.
type trial struct {
	Estimate, SE float64
	Interior     bool // it is inside its bounds, and has an interval
	Covers       bool // that interval contains the true value
}

// study fits data simulated from the chosen fit.
func (a *Args) study(env *pipeline.Env, truth fit, pairs []pair) ([]Behaviour, []Replicate, error) {
	images := 0
	for _, image := range a.Images {
		images += image.Images
	}
	if err := capacity.Count("images", images, 10_000_000, "images to simulate"); err != nil {
		return nil, nil, err
	}
	outcomes, err := pipeline.Replicate(env, a.Simulations, func() func(int) (outcome, error) {
		return func(i int) (outcome, error) {
			simulated := truth.simulate(pairs, pipeline.Stream(a.Seed, i))
			o := a.refit(env.Context(), truth, simulated)
			return o, env.Context().Err()
		}
	})
	if err != nil {
		return nil, nil, err
	}
	replicates := make([]Replicate, len(outcomes))
	failed := 0
	for i, o := range outcomes {
		replicates[i] = Replicate{Replicate: i + 1, Converged: o.Converged}
		if o.Best != "" {
			replicates[i].Best = &o.Best
		}
		if !o.Converged {
			failed++
		}
	}
	if failed > 0 {
		failedSimulations.Warnf(env, "%d of %d simulated fits did not converge, and the study leaves them out.\n"+
			"Raise max_iterations, or set use to a simpler candidate.", failed, len(outcomes))
	} else {
		env.Notef("All %d simulated fits converged.", len(outcomes))
	}

	study := make([]Behaviour, len(truth.X))
	for j := range study {
		study[j] = behaviour(truth.parameter(j), j, outcomes)
	}
	return study, replicates, nil
}

// simulate draws new counts for the same stations and images.
func (f fit) simulate(design []pair, random *rand.Rand) []pair {
	poisson := func(mean float64) float64 { return distuv.Poisson{Lambda: mean, Src: random}.Rand() }
	gamma := func(mean, shape float64) float64 { return stats.Gamma(random, mean, mean/math.Sqrt(shape)) }
	pairs := make([]pair, len(design))
	for i, p := range design {
		d := f.distributions(f.X, p.bottom)
		u, v := stats.NormalPair(random, d.correlation)
		density := d.camera.fromScore(u)
		shape := math.Exp(d.imageShape.logMean)
		if f.images == stationPatchiness {
			shape = gamma(shape, d.imageShape.shape)
		}
		var images []Image
		for _, image := range p.images {
			for range image.Images {
				local := density
				if f.images != noPatchiness {
					local *= gamma(1, shape)
				}
				images = append(images, Image{Count: int(poisson(local * image.Area)), Area: image.Area, Images: 1})
			}
		}
		caught := poisson(d.dredge.fromScore(v) * p.swept)
		pairs[i] = pair{bottom: p.bottom, caught: caught, swept: p.swept, camera: summarize(images)}
	}
	return pairs
}

// refit fits simulated data from the usual start, and not from the truth.
func (a *Args) refit(ctx context.Context, truth fit, pairs []pair) (o outcome) {
	lowestAIC := math.Inf(1)
	for _, name := range a.Candidates {
		if name != truth.name && !a.SimulateSelection {
			continue
		}
		f, err := a.fit(ctx, name, pairs)
		if err != nil || !f.Verdict.Converged {
			continue
		}
		if aic := f.rank().AIC(); a.SimulateSelection && aic < lowestAIC {
			o.Best = name
			lowestAIC = aic
		}
		if name == truth.name {
			o.Converged = true
			o.Trials = f.trials(truth)
		}
	}
	return o
}

// trials compares each of a fit's parameters with the value that was simulated from.
func (f fit) trials(truth fit) []trial {
	trials := make([]trial, len(f.X))
	for j := range trials {
		p := f.parameter(j)
		if p.Low == nil {
			continue
		}
		value := truth.parameter(j).Estimate
		trials[j] = trial{Estimate: p.Estimate, SE: *p.SE, Interior: true, Covers: *p.Low <= value && value <= *p.High}
	}
	return trials
}

// behaviour summarises the estimates of the j-th parameter.
func behaviour(truth Parameter, j int, outcomes []outcome) Behaviour {
	var estimates, standardErrors []float64
	var covered float64
	for _, o := range outcomes {
		if !o.Converged || !o.Trials[j].Interior {
			continue
		}
		t := o.Trials[j]
		estimates = append(estimates, t.Estimate)
		standardErrors = append(standardErrors, t.SE)
		if t.Covers {
			covered++
		}
	}
	b := Behaviour{Parameter: truth.Parameter, Value: truth.Estimate, Fits: len(estimates)}
	if b.Fits > 1 {
		mean, sd := stat.MeanStdDev(estimates, nil)
		b.Bias = new(mean/b.Value - 1)
		b.SD = &sd
		b.SEBias = new(stat.Mean(standardErrors, nil)/sd - 1)
		b.Coverage = new(covered / float64(b.Fits))
	}
	return b
}

// Package mcmc samples every posterior, with the No-U-Turn sampler, and judges
// whether the chains can be trusted.
package mcmc

import (
	"cmp"
	"math/rand/v2"

	"gonum.org/v1/gonum/mat"

	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/capacity"
)

// Args are the arguments of every kind that samples a posterior. Embed them.
type Args struct {
	Chains       int     `arg:"chains,optional" default:"4" min:"2" max:"1000" doc:"Number of independent chains."`
	Warmup       int     `arg:"warmup,optional" default:"500" min:"20" max:"1000000" doc:"Iterations of each chain that tune the sampler and are then discarded."`
	Draws        int     `arg:"draws,optional" default:"1000" min:"20" max:"1000000" doc:"Draws kept from each chain."`
	Seed         int     `arg:"seed,optional" default:"1" doc:"Seed of the random numbers."`
	Metric       string  `arg:"metric,optional" default:"dense" oneof:"dense,diagonal" doc:"Whether the warm-up learns the correlations among parameters, or their scales alone."`
	TargetAccept float64 `arg:"target_accept,optional" default:"0.9" above:"0" below:"1" doc:"Mean acceptance that the step size is tuned to. Higher is slower, and diverges less."`
	MaxDepth     int     `arg:"max_depth,optional" default:"10" min:"1" max:"15" doc:"A trajectory doubles in length at most this many times."`

	MaxRHat           float64 `arg:"max_rhat,optional" default:"1.01" above:"1" doc:"The largest rank-normalised split R-hat that any quantity may have."`
	MinESS            float64 `arg:"min_ess,optional" default:"400" min:"0" doc:"The least bulk or tail effective sample size that any quantity may have."`
	MaxDivergences    int     `arg:"max_divergences,optional" min:"0" max:"100000000" doc:"The most divergent transitions allowed after the warm-up, over all chains."`
	AcceptUnconverged bool    `arg:"accept_unconverged,optional" doc:"Go on with chains that miss those limits. Every number that depends on them is then flagged."`
}

// Posterior is a density over unbounded coordinates.
type Posterior struct {
	// Names are those of the quantities that each draw reports.
	Names []string
	// NewDensity is called once for each chain.
	NewDensity func() Density
	// Start draws a chain's first point. It is tried again where the density is zero.
	Start func(*rand.Rand) []float64
	// Covariance, if known roughly, is the metric that the warm-up starts from.
	Covariance *mat.SymDense
}

// Density evaluates a posterior, for one goroutine.
type Density struct {
	// Log returns the log density at x, Jacobians included, and fills its
	// gradient, which arrives as zeros. NaN or −Inf means that x is impossible.
	Log func(x, grad []float64) float64
	// Report returns the named quantities. It is called straight after Log at
	// the same x, and may return the same slice each time. If nil, they are x.
	Report func(x []float64) []float64
}

// Chain is what one chain did after its warm-up.
type Chain struct {
	StepSize   float64
	Acceptance float64 // the mean
	Divergent  int     // transitions
	AtMaxDepth int     // transitions
	Gradients  int     // evaluations, the warm-up's included
}

// Result is a sample from the posterior, trustworthy or not.
type Result struct {
	Names  []string
	Draws  [][]float64 // by quantity, then chain after chain
	Mixing []Mixing    // by quantity
	Chains []Chain
}

// Sample runs the chains. Pass the result to [Args.Judge].
func (a Args) Sample(env *pipeline.Env, p Posterior) (*Result, error) {
	const perNumber = 24 // bytes: in its chain, in the result and in a summary
	chains, quantities := capacity.Of(a.Chains, "chains"), capacity.Of(len(p.Names), "quantities")
	if err := cmp.Or(
		capacity.Product("draws", perNumber, "Use fewer draws or chains.", chains, capacity.Of(a.Draws, "draws"), quantities),
		capacity.Product("warmup", perNumber, "Use a shorter warmup.", capacity.Of(a.Warmup, "iterations"), quantities),
	); err != nil {
		return nil, err
	}
	runs, err := pipeline.Replicate(env, a.Chains, func() func(int) (chainRun, error) {
		return func(chain int) (chainRun, error) {
			return a.run(env.Context(), p, pipeline.Stream(a.Seed, chain))
		}
	})
	if err != nil {
		return nil, err
	}
	n := len(p.Names)
	r := &Result{Names: p.Names, Draws: make([][]float64, n), Mixing: make([]Mixing, n)}
	for _, run := range runs {
		r.Chains = append(r.Chains, run.Chain)
	}
	return r, env.Each(n, func() func(int) error {
		d := newDiagnoser(a.Chains, a.Draws)
		return func(q int) error {
			r.Draws[q] = make([]float64, 0, a.Chains*a.Draws)
			for _, run := range runs {
				r.Draws[q] = append(r.Draws[q], run.Draws[q*a.Draws:][:a.Draws]...)
			}
			r.Mixing[q] = d.mixing(r.Draws[q])
			return nil
		}
	})
}

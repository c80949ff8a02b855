package minimize

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/codes"
)

// The defaults of the tags below, for a zero Args.
const (
	defaultIterations = 5000
	defaultTolerance  = 1e-3
)

// Args are the arguments of every kind that fits a model. Embed them.
type Args struct {
	AcceptUnconverged bool    `arg:"accept_unconverged,optional" doc:"Go on with a fit that did not converge. Every number that depends on it is then flagged."`
	MaxIterations     int     `arg:"max_iterations,optional" default:"5000" min:"1" max:"10000000" doc:"The most steps that the minimiser takes, over all phases."`
	Tolerance         float64 `arg:"tolerance,optional" default:"0.001" above:"0" max:"1" doc:"The largest absolute gradient that a converged fit may have."`
}

// Verdict says whether a fit converged, and if not, why.
type Verdict struct {
	Converged   bool
	MaxGradient float64
	// PositiveDefinite is also false if the Hessian was not computed.
	PositiveDefinite bool

	Steep        []string // parameters whose gradient is over the tolerance, the worst first
	Unidentified []string // parameters in a direction with no upward curvature, the worst first
	AtBounds     []string

	Estimated, Iterations, Evaluations int
	OutOfIterations                    bool
}

func (s *search) verdict(c *curvature) Verdict {
	v := Verdict{
		MaxGradient: s.current.maxGradient(), PositiveDefinite: c != nil && c.definite,
		Steep:     s.namesOver(s.current.g, s.tolerance),
		Estimated: len(s.free), Iterations: s.iterations, Evaluations: s.evaluations, OutOfIterations: s.iterations >= s.maxIterations,
	}
	v.Converged = v.MaxGradient <= s.tolerance && (c == nil || c.definite)
	if c != nil && !c.definite {
		v.Unidentified = s.namesOver(c.weak, floats.Max(c.weak)/10)
	}
	for _, i := range s.free {
		if p := &s.Parameters[i]; p.atBound(s.x[i]) {
			v.AtBounds = append(v.AtBounds, p.Name)
		}
	}
	return v
}

// namesOver names the estimated parameters whose absolute score is over a limit, the largest first.
func (s *search) namesOver(score []float64, limit float64) []string {
	var over []int
	for k := range score {
		if math.Abs(score[k]) > limit {
			over = append(over, k)
		}
	}
	slices.SortStableFunc(over, func(k, l int) int { return cmp.Compare(math.Abs(score[l]), math.Abs(score[k])) })
	var names []string
	for _, k := range over {
		names = append(names, s.Parameters[s.free[k]].Name)
	}
	return names
}

// String is the verdict in a sentence or two.
func (v Verdict) String() string {
	if v.Converged {
		text := fmt.Sprintf("Converged with %s: the largest gradient is %.2g", words.Count(v.Estimated, "parameter"), v.MaxGradient)
		if v.PositiveDefinite {
			text += " and the Hessian is positive definite"
		}
		return text + "."
	}
	text := fmt.Sprintf("After %s the largest gradient is %.2g", words.Count(v.Iterations, "iteration"), v.MaxGradient)
	if len(v.Steep) > 0 {
		text += ", and is too large for " + words.List(v.Steep, 5)
	}
	if len(v.Unidentified) > 0 {
		text += ". The Hessian is not positive definite: the fit does not determine " + words.List(v.Unidentified, 5)
	}
	return text + "."
}

// Judge records a verdict, and returns an error unless the fit converged or
// the arguments accept that it did not. The fit's name starts a sentence: "The fit".
func (a Args) Judge(env *pipeline.Env, name string, v Verdict) error {
	subject := strings.ReplaceAll(strings.TrimPrefix(name, "The "), `"`, "")
	remedy := "Give those parameters fixed values or other starts, or add data that inform them."
	if v.OutOfIterations {
		remedy = "Raise max_iterations."
	}
	switch {
	case v.Converged:
		env.Notef("%s: %s", name, v)
	case a.AcceptUnconverged:
		unconverged.About(subject).Flagf(env, "%s did not converge, and accept_unconverged is set. %s\n%s", name, v, remedy)
	default:
		return codes.NotConverged.Failf("%s did not converge. %s\n%s Or set accept_unconverged = true to go on with flagged results.", name, v, remedy)
	}
	for _, parameter := range v.AtBounds {
		atBound.About(subject+" "+parameter).Warnf(env, "%s has a parameter at a bound: %s.\n"+
			"Standard errors treat it as known. Check the data, or use a simpler model.", name, parameter)
	}
	return nil
}

package delaydiff

import (
	"cmp"
	"errors"
	"math"

	"github.com/pecten-engine/pecten/internal/finding"
	ad "github.com/pecten-engine/pecten/stages/internal/numeric/autodiff"
)

// Lognormal is a lognormal prior, cut off at its bounds.
type Lognormal struct {
	LogMean float64 `arg:"log_mean" json:"log_mean" doc:"Mean of the logarithm."`
	LogSD   float64 `arg:"log_sd" json:"log_sd" above:"0" doc:"SD of the logarithm: 1/sqrt(precision) in BUGS."`
	Lower   float64 `arg:"lower" json:"lower" default:"0" min:"0" doc:"Least value."`
	Upper   float64 `arg:"upper" json:"upper" above:"0" doc:"Greatest value."`
}

// InverseGamma is the prior of a quantity whose reciprocal has a gamma distribution.
type InverseGamma struct {
	Shape float64 `arg:"shape" json:"shape" above:"0" doc:"Shape of the gamma distribution."`
	Rate  float64 `arg:"rate" json:"rate" above:"0" doc:"Its rate. The prior mean of the quantity is rate/(shape − 1)."`
}

// Uniform is a flat prior.
type Uniform struct {
	Lower float64 `arg:"lower" json:"lower" above:"0" doc:"Least value."`
	Upper float64 `arg:"upper" json:"upper" max:"1" doc:"Greatest value."`
}

// Priors are the model's priors. The defaults are those of Smith and Lundy (2002, appendix 2).
type Priors struct {
	K        Lognormal `arg:"k" doc:"K, the expected biomass of the first year in t, which scales the states."`
	Recruits Lognormal `arg:"recruits" default:"{\"log_mean\":-1.9,\"log_sd\":1.4142135623730951,\"upper\":6}" doc:"Each year's recruit biomass as a multiple of K."`
	M        Lognormal `arg:"m" default:"{\"log_mean\":-1.9,\"log_sd\":1.4142135623730951,\"upper\":4}" doc:"Each year's natural mortality."`
	S        Uniform   `arg:"s" default:"{\"lower\":0.1,\"upper\":0.99}" doc:"Years that a clapper's hinge lasts."`

	QBiomass  InverseGamma `arg:"q_biomass" default:"{\"shape\":0.0001,\"rate\":0.0001}" doc:"Catchability of recruited scallops."`
	QRecruits InverseGamma `arg:"q_recruits" default:"{\"shape\":0.0001,\"rate\":0.0001}" doc:"Catchability of recruits."`

	QBiomassBeta  *Beta `arg:"q_biomass_beta,optional" json:",omitempty" doc:"A beta prior in place of q_biomass, for an index that is a swept-area biomass."`
	QRecruitsBeta *Beta `arg:"q_recruits_beta,optional" json:",omitempty" doc:"A beta prior in place of q_recruits."`

	MRecruits *Lognormal `arg:"m_recruits,optional" json:",omitempty" doc:"Gives recruits a natural mortality of their own in each year. With recruit_clappers they have one anyway, by default with the prior of m."`
	SRecruits *Uniform   `arg:"s_recruits,optional" json:",omitempty" doc:"Years that the hinge of a recruit's clapper lasts; by default the prior of s."`

	VarProcess  InverseGamma `arg:"var_process" default:"{\"shape\":3,\"rate\":0.44639}" doc:"Log-scale variance of the process error."`
	VarBiomass  InverseGamma `arg:"var_biomass" default:"{\"shape\":3,\"rate\":0.44639}" doc:"Log-scale variance of the biomass index, beyond that of its CVs."`
	VarRecruits InverseGamma `arg:"var_recruits" default:"{\"shape\":3,\"rate\":0.89258}" doc:"The same for the recruit index."`
	VarClappers InverseGamma `arg:"var_clappers" default:"{\"shape\":3,\"rate\":0.89258}" doc:"The same for the clappers."`
	VarNumbers  InverseGamma `arg:"var_numbers" default:"{\"shape\":3,\"rate\":0.44639}" doc:"The same for the live numbers."`

	VarRecruitClappers *InverseGamma `arg:"var_recruit_clappers,optional" json:",omitempty" doc:"The same for the recruits' clappers; by default the prior of var_clappers."`
	VarCPUE            *InverseGamma `arg:"var_cpue,optional" json:",omitempty" doc:"The same for the catch rates; by default the prior of var_biomass."`

	BiomassUpper float64 `arg:"biomass_upper" default:"5" above:"1" doc:"Greatest biomass, as a multiple of K."`
	BiomassFloor float64 `arg:"biomass_floor" default:"0.01" above:"0" below:"1" doc:"Least expected biomass, as a multiple of K, whatever the catch."`
	Renormalise  bool    `arg:"renormalise" default:"false" doc:"Rescale the process density for its cut at biomass_upper, as T() does in JAGS. I() in WinBUGS does not."`
}

func (p *Priors) check() error {
	ordered := func(name string, lower, upper float64) error {
		if lower < upper {
			return nil
		}
		return finding.OutOfRange.Invalidf("priors."+name, "The prior of %s has lower = %g and upper = %g.\nPut the lower below the upper.", name, lower, upper)
	}
	err := errors.Join(oneQPrior("q_biomass", p.QBiomass, p.QBiomassBeta), oneQPrior("q_recruits", p.QRecruits, p.QRecruitsBeta))
	if m := p.MRecruits; m != nil {
		err = errors.Join(err, ordered("m_recruits", m.Lower, m.Upper))
	}
	if s := p.SRecruits; s != nil {
		err = errors.Join(err, ordered("s_recruits", s.Lower, s.Upper))
	}
	return errors.Join(err, ordered("k", p.K.Lower, p.K.Upper), ordered("recruits", p.Recruits.Lower, p.Recruits.Upper),
		ordered("m", p.M.Lower, p.M.Upper), ordered("s", p.S.Lower, p.S.Upper))
}

func (p *Priors) sRecruits() Uniform { return *cmp.Or(p.SRecruits, &p.S) }

func (p Uniform) middle() float64 { return (p.Lower + p.Upper) / 2 }

// variance is the prior of any term's variance.
func (p *Priors) variance(term int) InverseGamma {
	switch term {
	case recruitClappers:
		return *cmp.Or(p.VarRecruitClappers, &p.VarClappers)
	case catchRate:
		return *cmp.Or(p.VarCPUE, &p.VarBiomass)
	}
	return p.variances()[term]
}

// start is a log variance near the prior's centre, but not an extreme one.
func (p InverseGamma) start() float64 { return min(max(math.Log(p.Rate/p.Shape), -4), 0) }

func (p *Priors) variances() [coreTerms]InverseGamma {
	return [coreTerms]InverseGamma{
		process: p.VarProcess, biomass: p.VarBiomass, recruits: p.VarRecruits, clappers: p.VarClappers, numbers: p.VarNumbers,
	}
}

// logDensity is that of the logarithms y, up to a constant.
func (p *Lognormal) logDensity(y ad.Vec) ad.Vec {
	precision := 1 / (p.LogSD * p.LogSD)
	return y.Map(func(y float64) (float64, float64) {
		slope := (p.LogMean - y) * precision
		return slope * (y - p.LogMean) / 2, slope
	}).Sum()
}

// logDensity is that of the logarithm y, up to a constant: −shape y − rate e^−y.
func (p InverseGamma) logDensity(y ad.Vec) ad.Vec {
	return y.Map(func(y float64) (float64, float64) {
		rateTerm := p.Rate * math.Exp(-y)
		return -p.Shape*y - rateTerm, rateTerm - p.Shape
	})
}

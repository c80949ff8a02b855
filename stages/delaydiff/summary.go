package delaydiff

import (
	"strings"

	"gonum.org/v1/gonum/stat"

	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/numeric/stats"
)

// Year is the posterior of one year's states.
type Year struct {
	Year         int      `col:"year" doc:"Year of the survey."`
	Biomass      float64  `col:"biomass" unit:"t" doc:"Median recruited biomass at the survey."`
	BiomassSE    float64  `col:"biomass_se" unit:"t" doc:"Its posterior SD."`
	BiomassLow   float64  `col:"biomass_low" unit:"t" doc:"Its 2.5% quantile."`
	BiomassHigh  float64  `col:"biomass_high" unit:"t" doc:"Its 97.5% quantile."`
	Recruits     float64  `col:"recruits" unit:"t" doc:"Median biomass that will recruit by the next survey, before its natural mortality."`
	RecruitsSE   float64  `col:"recruits_se" unit:"t" doc:"Its posterior SD."`
	RecruitsLow  float64  `col:"recruits_low" unit:"t" doc:"Its 2.5% quantile."`
	RecruitsHigh float64  `col:"recruits_high" unit:"t" doc:"Its 97.5% quantile."`
	M            float64  `col:"m" unit:"1/yr" doc:"Median natural mortality in the year before the survey."`
	MSE          float64  `col:"m_se" unit:"1/yr" doc:"Its posterior SD."`
	MLow         float64  `col:"m_low" unit:"1/yr" doc:"Its 2.5% quantile."`
	MHigh        float64  `col:"m_high" unit:"1/yr" doc:"Its 97.5% quantile."`
	Catch        *float64 `col:"catch" unit:"t" doc:"Catch in the year after the survey."`
	F            *float64 `col:"f" unit:"1/yr" doc:"Median fishing mortality of that catch: −ln(1 − catch/biomass), or as f_from says. Null where it is not finite."`
	FSE          *float64 `col:"f_se" unit:"1/yr" doc:"Its posterior SD; null if some draw has no finite F."`
	FLow         *float64 `col:"f_low" unit:"1/yr" doc:"Its 2.5% quantile."`
	FHigh        *float64 `col:"f_high" unit:"1/yr" doc:"Its 97.5% quantile."`
	PCatchOver   *float64 `col:"p_catch_over" doc:"Share of the draws in which the catch is above the biomass."`

	Exploitation     *float64 `col:"exploitation" doc:"Median of catch/(the next survey's biomass + catch), as in the Canadian Maritimes; null in the last year."`
	ExploitationSE   *float64 `col:"exploitation_se" doc:"Its posterior SD."`
	ExploitationLow  *float64 `col:"exploitation_low" doc:"Its 2.5% quantile."`
	ExploitationHigh *float64 `col:"exploitation_high" doc:"Its 97.5% quantile."`
	ExploitationF    *float64 `col:"exploitation_f" unit:"1/yr" doc:"−ln(1 − exploitation)."`

	MRecruits     *float64 `col:"m_recruits" unit:"1/yr" doc:"Median natural mortality of recruits in the year before the survey; null if they share m."`
	MRecruitsSE   *float64 `col:"m_recruits_se" unit:"1/yr" doc:"Its posterior SD."`
	MRecruitsLow  *float64 `col:"m_recruits_low" unit:"1/yr" doc:"Its 2.5% quantile."`
	MRecruitsHigh *float64 `col:"m_recruits_high" unit:"1/yr" doc:"Its 97.5% quantile."`
}

// Parameter is the posterior of a quantity that has no year.
type Parameter struct {
	Parameter string  `col:"parameter" doc:"Name."`
	Mean      float64 `col:"mean" doc:"Posterior mean."`
	SD        float64 `col:"sd" doc:"Posterior SD."`
	Low       float64 `col:"low" doc:"2.5% quantile."`
	Median    float64 `col:"median" doc:"Posterior median."`
	High      float64 `col:"high" doc:"97.5% quantile."`
}

// Mixing is how well the chains explored one quantity.
type Mixing struct {
	Quantity string  `col:"quantity" doc:"A parameter, or a state such as biomass[2001]."`
	RHat     float64 `col:"rhat" doc:"Rank-normalised split R-hat."`
	BulkESS  float64 `col:"ess_bulk" doc:"Effective sample size for the centre of the distribution."`
	TailESS  float64 `col:"ess_tail" doc:"Effective sample size for its 5% and 95% quantiles."`
}

// spread summarises draws by their median, SD and 95% interval.
func spread(draws []float64) (median, sd, low, high float64) {
	q := stats.Quantiles(draws, 0.5, 0.025, 0.975)
	return q[0], stat.StdDev(draws, nil), q[1], q[2]
}

func (d *data) yearRows(s *sample) []Year {
	rows := make([]Year, d.years)
	for t := range rows {
		y := &rows[t]
		y.Year = d.firstYear + t
		y.Biomass, y.BiomassSE, y.BiomassLow, y.BiomassHigh = spread(s.biomass[t])
		y.Recruits, y.RecruitsSE, y.RecruitsLow, y.RecruitsHigh = spread(s.recruits[t])
		y.M, y.MSE, y.MLow, y.MHigh = spread(s.m[t])
		if s.mRecruits != nil {
			y.MRecruits, y.MRecruitsSE, y.MRecruitsLow, y.MRecruitsHigh = finiteSpread(s.mRecruits[t])
		}
		if t < len(d.catch) {
			d.fishing(y, s, t)
		}
	}
	return rows
}

func (s *sample) parameter(q int) Parameter {
	p := Parameter{Parameter: s.Names[q], Mean: stat.Mean(s.Draws[q], nil)}
	p.Median, p.SD, p.Low, p.High = spread(s.Draws[q])
	return p
}

func (d *data) parameterRows(s *sample) (rows []Parameter) {
	for _, q := range d.parameters() {
		rows = append(rows, s.parameter(q))
	}
	return rows
}

func (s *sample) mixing() []Mixing {
	rows := make([]Mixing, len(s.Names))
	for q, m := range s.Mixing {
		rows[q] = Mixing{Quantity: s.Names[q], RHat: m.RHat, BulkESS: m.BulkESS, TailESS: m.TailESS}
	}
	return rows
}

// table returns the draws, with a column for each quantity.
func (s *sample) table() (*pipeline.Table, error) {
	chain, draw := make([]float64, s.size()), make([]float64, s.size())
	each := s.size() / len(s.Chains)
	for i := range chain {
		chain[i], draw[i] = float64(1+i/each), float64(1+i%each)
	}
	columns := []pipeline.Column{
		pipeline.NumberColumn("chain", chain, nil).Described("", "Chain, from 1."),
		pipeline.NumberColumn("draw", draw, nil).Described("", "Draw within the chain, from 1."),
	}
	units := map[string]string{"k": "t", "s": "yr", "biomass": "t", "recruits": "t", "m": "1/yr", "numbers": "millions", "s_recruits": "yr", "m_recruits": "1/yr"}
	for q, name := range s.Names {
		quantity, _, _ := strings.Cut(name, "[")
		columns = append(columns, pipeline.NumberColumn(pipeline.ColumnName(name), s.Draws[q], nil).Described(units[quantity], "A draw of "+name+"."))
	}
	return pipeline.NewTable(columns...)
}

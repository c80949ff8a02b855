package simulate

import (
	"bytes"
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/stat"
)

// AgeStock is the truth of a state-space stock with ages from 1, in thousands
// and kg. Every value is ours. Fish weigh 0.3 a^1.5 kg at age a, half are mature
// at 3, and M is 0.4 at age 1 and then 0.2.
type AgeStock struct {
	FirstYear, Years, Ages int
	NoPlusGroup            bool
	// Recruits is the median, given last year's recruits and SSB.
	Recruits                        func(last, ssb float64) float64
	RecruitSD, SurvivalSD, FSD, Rho float64 // Rho correlates the steps of ln F, by distance
	// Pull moves ln F back toward its first values by this share a year, so that the
	// stock survives a long series.
	Pull                      float64
	CatchSD, CatchCorrelation float64
	Unreported                map[int]float64 // by year: the true catch over that reported
	Surveys                   []AgeSurvey
}

// AgeSurvey counts ages 1 to Ages. If Ages is 0, it is an index of SSB.
type AgeSurvey struct {
	Name                     string
	Ages                     int
	Date, Q, SD, Correlation float64
	Power                    float64 // on the first age; 0 for none
	PlusGroup                bool
}

// AgeTruth is what happened, by year.
type AgeTruth struct{ SSB, Fbar, Recruits []float64 }

// ExampleAgeStock is that of examples/age-structured. Its last two ages share an F, and Fbar is over ages 3 to 5.
func ExampleAgeStock() AgeStock {
	return AgeStock{
		FirstYear: 1990, Years: 35, Ages: 7,
		Recruits:  func(_, ssb float64) float64 { return 4 * ssb / (1 + ssb/20000) },
		RecruitSD: 0.4, SurvivalSD: 0.1, FSD: 0.15, Rho: 0.8, CatchSD: 0.15,
		Surveys: []AgeSurvey{{Name: "Spring", Ages: 6, Date: 0.25, Q: 0.002, SD: 0.25}, {Name: "Autumn", Ages: 4, Date: 0.75, Q: 0.001, SD: 0.3}},
	}
}

// In these functions, a is the index of an age: 0 for age 1.
func weightAtAge(a int) float64    { return math.Round(300*math.Pow(float64(a+1), 1.5)) / 1000 }
func maturityAtAge(a int) float64  { return []float64{0, 0.1, 0.5, 0.9, 1}[min(a, 4)] }
func mortalityAtAge(a int) float64 { return []float64{0.4, 0.2}[min(a, 1)] }

// correlatedNormals draws standard normals whose neighbours have the given correlation.
func correlatedNormals(random *rand.Rand, n int, rho float64) []float64 {
	z := make([]float64, n)
	for i := range z {
		z[i] = random.NormFloat64()
		if i > 0 {
			z[i] = rho*z[i-1] + math.Sqrt(1-rho*rho)*z[i]
		}
	}
	return z
}

// Draw returns the stock's Lowestoft files by name, and its truth. The last year has surveys and no catch.
func (s AgeStock) Draw(random *rand.Rand) (map[string][]byte, AgeTruth) {
	n, f := s.firstYear()
	firstF := slices.Clone(f)
	var truth AgeTruth
	var catch bytes.Buffer
	indices := make([]bytes.Buffer, len(s.Surveys))
	for y := range s.Years {
		ssb := 0.0
		for a := range n {
			ssb += n[a] * weightAtAge(a) * maturityAtAge(a)
		}
		fAtAges3To5 := f[min(2, s.Ages-1):min(5, s.Ages)]
		truth.SSB = append(truth.SSB, ssb)
		truth.Recruits = append(truth.Recruits, n[0])
		truth.Fbar = append(truth.Fbar, stat.Mean(fAtAges3To5, nil))
		if y < s.Years-1 {
			s.drawCatch(random, &catch, y, n, f)
		}
		for i, survey := range s.Surveys {
			survey.draw(random, &indices[i], n, f, ssb)
		}
		s.advance(random, n, f, firstF, ssb)
	}
	return s.files(catch.Bytes(), indices), truth
}

// firstYear is the numbers and F at age in the first year: one cohort of 60,000 at that F.
func (s AgeStock) firstYear() (n, f []float64) {
	n = make([]float64, s.Ages)
	f = make([]float64, s.Ages)
	alive := 60000.0
	for a := range s.Ages {
		f[a] = []float64{0.05, 0.2, 0.35, 0.4}[min(a, 3, s.Ages-2)]
		n[a] = alive
		alive *= math.Exp(-f[a] - mortalityAtAge(a))
	}
	return n, f
}

// advance moves the numbers and F at age on by one year, with process error.
func (s AgeStock) advance(random *rand.Rand, n, f, firstF []float64, ssb float64) {
	recruits := s.Recruits(n[0], ssb) * math.Exp(s.RecruitSD*random.NormFloat64())
	next := []float64{recruits}
	for a := range n {
		next = append(next, n[a]*math.Exp(-f[a]-mortalityAtAge(a)))
	}
	if !s.NoPlusGroup {
		next[s.Ages-1] += next[s.Ages]
	}
	steps := correlatedNormals(random, s.Ages-1, s.Rho) // the last two ages share one
	for a := range n {
		n[a] = next[a]
		if a > 0 {
			n[a] *= math.Exp(s.SurvivalSD * random.NormFloat64())
		}
		f[a] *= math.Exp(s.FSD*steps[min(a, s.Ages-2)]) * math.Pow(firstF[a]/f[a], s.Pull)
	}
}

// drawCatch writes one year's reported catch at age, as a line of a Lowestoft file.
func (s AgeStock) drawCatch(random *rand.Rand, to *bytes.Buffer, y int, n, f []float64) {
	for a, e := range correlatedNormals(random, s.Ages, s.CatchCorrelation) {
		z := f[a] + mortalityAtAge(a)
		caught := n[a] * f[a] / z * (1 - math.Exp(-z))
		reported := caught * math.Exp(s.CatchSD*e) / cmp.Or(s.Unreported[s.FirstYear+y], 1)
		fmt.Fprintf(to, " %.5g", reported)
	}
	to.WriteByte('\n')
}

// draw writes one year's index at age, after an effort of 1.
func (v AgeSurvey) draw(random *rand.Rand, to *bytes.Buffer, n, f []float64, ssb float64) {
	to.WriteByte('1')
	for age, e := range correlatedNormals(random, max(v.Ages, 1), v.Correlation) {
		oldest := age
		if v.PlusGroup && age == v.Ages-1 {
			oldest = len(n) - 1
		}
		seen := 0.0
		for a := age; a <= oldest; a++ {
			seen += n[a] * math.Exp(-v.Date*(f[a]+mortalityAtAge(a)))
		}
		if v.Ages == 0 {
			seen = ssb
		} else if age == 0 && v.Power > 0 {
			seen = math.Pow(seen, v.Power)
		}
		fmt.Fprintf(to, " %.5g", v.Q*seen*math.Exp(v.SD*e))
	}
	to.WriteByte('\n')
}

func (s AgeStock) files(catch []byte, indices []bytes.Buffer) map[string][]byte {
	last := s.FirstYear + s.Years - 1
	byAge := func(title string, last int, value func(a int) float64) []byte {
		text := fmt.Appendf(nil, "Simulated %s\n1 1\n%d %d\n1 %d\n2\n", title, s.FirstYear, last, s.Ages)
		for a := range s.Ages {
			text = fmt.Appendf(text, " %g", value(a))
		}
		return append(text, '\n')
	}
	surveys := fmt.Appendf(nil, "Simulated surveys\n%d\n", 100+len(s.Surveys))
	for i, v := range s.Surveys {
		ages := fmt.Sprint("1 ", v.Ages)
		if v.Ages == 0 {
			ages = "-1 -1"
		}
		surveys = fmt.Appendf(surveys, "%s\n%d %d\n1 1 %g %[4]g\n%s\n%s", v.Name, s.FirstYear, last, v.Date, ages, indices[i].Bytes())
	}
	return map[string][]byte{
		"cn.dat":     fmt.Appendf(nil, "Simulated catch in numbers (thousands)\n1 2\n%d %d\n1 %d\n1\n%s", s.FirstYear, last-1, s.Ages, catch),
		"survey.dat": surveys,
		"nm.dat":     byAge("natural mortality", last, mortalityAtAge),
		"sw.dat":     byAge("stock weights (kg)", last, weightAtAge),
		"mo.dat":     byAge("maturity", last, maturityAtAge),
		"cw.dat":     byAge("catch weights (kg)", last-1, weightAtAge),
		"lf.dat":     byAge("landed fraction", last-1, func(a int) float64 { return []float64{0.2, 0.7, 1}[min(a, 2)] }),
	}
}

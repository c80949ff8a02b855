package simulate

import (
	"fmt"
	"math"
	"math/rand/v2"
)

// Region is the truth about one region's meats.
type Region struct {
	Name             string
	Intercept, Slope float64 // of the published relation (section B3)
	depth            float64 // m, at which that relation holds; ours

	// The anomaly is level + swing × season. These are ours, and positive in the
	// months that appendix B3 gives.
	level, swing, peak float64
}

// Regions are Georges Bank and the Mid-Atlantic.
var Regions = []Region{{"GB", -8.79, 2.55, 70, 0, 0.15, 4.5}, {"MA", -9.33, 2.66, 55, -0.05, 0.10, 5.5}}

// DepthEffect is the coefficient of log depth (appendix B3, table 5).
const DepthEffect = -0.38

// The variation is ours.
const (
	interceptSD = 0.15 // among stations, at 100 mm
	slopeSD     = 0.35
	meatShape   = 30
)

// Anomaly is the true anomaly of a month.
func (r Region) Anomaly(month int) float64 { return r.level + r.swing*season(month, r.peak) }

func (r Region) weight(height, depth float64) float64 {
	return math.Exp(r.Intercept + r.Slope*math.Log(height) + DepthEffect*math.Log(depth/r.depth))
}

func (r Region) drawDepth(random *rand.Rand) float64 {
	return math.Round(r.depth * math.Exp(0.2*random.NormFloat64()))
}

// station returns a function that draws shells from one new station.
func (r Region) station(random *rand.Rand, depth float64) func() (height, weight float64) {
	intercept, slope := interceptSD*random.NormFloat64(), slopeSD*random.NormFloat64()
	return func() (float64, float64) {
		height := float64(65 + random.IntN(86))
		return height, gamma(random, r.weight(height, depth)*math.Exp(intercept+slope*math.Log(height/100)), meatShape)
	}
}

// SurveyMeats draws six shells at each of a region's stations, spread over
// 2004-2013, and weighs them to the gram as the survey did.
func SurveyMeats(random *rand.Rand, stations int) []byte {
	csv := []byte("year,region,station,latitude,depth,height,weight\n")
	for i, r := range Regions {
		for s := range stations {
			depth, latitude := r.drawDepth(random), 40.5-3*float64(i)+1.5*random.Float64()
			shell := r.station(random, depth)
			for range 6 {
				height, weight := shell()
				csv = fmt.Appendf(csv, "%d,%s,%d,%.1f,%.0f,%.0f,%.0f\n", 2004+s%10, r.Name, 1+i*stations+s/10, latitude, depth, height, weight)
			}
		}
	}
	return csv
}

// fundyLayout draws Georges Bank shells under the headers of the Bay of Fundy
// survey's file. One in fifty was not weighed.
func fundyLayout(random *rand.Rand) []byte {
	csv, r := []byte("ID,HEIGHT,WET_MEAT_WGT,simulated\n"), Regions[0]
	for tow := range 60 {
		shell := r.station(random, r.depth)
		for range 15 {
			height, weight := shell()
			if csv = fmt.Appendf(csv, "SIM.%d,%.0f,", tow+1, height); random.IntN(50) > 0 {
				csv = fmt.Appendf(csv, "%.1f", weight)
			}
			csv = append(csv, ",true\n"...)
		}
	}
	return csv
}

// ObserverMeats draws cylinders of 100 meats, so many in each region and month.
// In one of five (ours), more shells were measured than went into the cylinder.
func ObserverMeats(random *rand.Rand, perMonth int) (samples, heights []byte) {
	samples, heights = []byte("sample,year,month,region,latitude,depth,volume\n"), []byte("sample,region,lower,upper,count\n")
	sample := 0
	for i, r := range Regions {
		for n := range 12 * perMonth {
			sample++
			month, depth, middle, shells := 1+n%12, r.drawDepth(random), 110+20*random.Float64(), 100
			if random.IntN(5) == 0 {
				shells += 1 + random.IntN(100)
			}
			var bins [40]int
			var grams float64
			for shell := range shells {
				height := middle + 6*random.NormFloat64()
				if bins[int(height/5)]++; shell < 100 {
					grams += r.weight(height, depth)
				}
			}
			volume := grams * (1 + r.Anomaly(month)) * math.Exp(0.05*random.NormFloat64()) / 1.05
			samples = fmt.Appendf(samples, "%d,%d,%d,%s,%.1f,%.0f,%.0f\n", sample, 2001+random.IntN(13), month, r.Name, 40.5-3*float64(i)+1.5*random.Float64(), depth, volume)
			for bin, count := range bins {
				if count > 0 {
					heights = fmt.Appendf(heights, "%d,%s,%d,%d,%d\n", sample, r.Name, 5*bin, 5*bin+5, count)
				}
			}
		}
	}
	return samples, heights
}

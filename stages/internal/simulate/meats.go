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
	depth            float64 // m, at which that relation applies; ours

	// The anomaly is mean + amplitude × season. These are ours, and make it positive
	// in the months that appendix B3 gives.
	mean, amplitude, peakMonth float64
}

// Regions are Georges Bank and the Mid-Atlantic.
var Regions = []Region{
	{Name: "GB", Intercept: -8.79, Slope: 2.55, depth: 70, mean: 0, amplitude: 0.15, peakMonth: 4.5},
	{Name: "MA", Intercept: -9.33, Slope: 2.66, depth: 55, mean: -0.05, amplitude: 0.10, peakMonth: 5.5},
}

// DepthEffect is the coefficient of log depth (appendix B3, table 5).
const DepthEffect = -0.38

// The variation is ours.
const (
	interceptSD = 0.15 // among stations, at 100 mm
	slopeSD     = 0.35
	meatShape   = 30
)

// Anomaly is the true anomaly of a month.
func (r Region) Anomaly(month int) float64 { return r.mean + r.amplitude*season(month, r.peakMonth) }

func (r Region) weight(height, depth float64) float64 {
	return math.Exp(r.Intercept + r.Slope*math.Log(height) + DepthEffect*math.Log(depth/r.depth))
}

func (r Region) drawDepth(random *rand.Rand) float64 {
	return math.Round(r.depth * math.Exp(0.2*random.NormFloat64()))
}

// drawLatitude takes the index of a region in Regions.
func drawLatitude(random *rand.Rand, region int) float64 {
	return 40.5 - 3*float64(region) + 1.5*random.Float64()
}

// station returns a function that draws shells from one new station.
func (r Region) station(random *rand.Rand, depth float64) func() (height, weight float64) {
	intercept := interceptSD * random.NormFloat64()
	slope := slopeSD * random.NormFloat64()
	return func() (float64, float64) {
		height := float64(65 + random.IntN(86))
		mean := r.weight(height, depth) * math.Exp(intercept+slope*math.Log(height/100))
		return height, gamma(random, mean, meatShape)
	}
}

// SurveyMeats draws six shells at each of a region's stations, spread over
// 2004-2013, and weighs them to the gram as the survey did.
func SurveyMeats(random *rand.Rand, stations int) []byte {
	csv := []byte("year,region,station,latitude,depth,height,weight\n")
	for i, r := range Regions {
		for s := range stations {
			depth := r.drawDepth(random)
			latitude := drawLatitude(random, i)
			year := 2004 + s%10
			number := 1 + i*stations + s/10 // it starts again each year
			shell := r.station(random, depth)
			for range 6 {
				height, weight := shell()
				csv = fmt.Appendf(csv, "%d,%s,%d,%.1f,%.0f,%.0f,%.0f\n", year, r.Name, number, latitude, depth, height, weight)
			}
		}
	}
	return csv
}

// fundyLayout draws Georges Bank shells under the headers of the Bay of Fundy
// survey's file. One in fifty was not weighed.
func fundyLayout(random *rand.Rand) []byte {
	csv := []byte("ID,HEIGHT,WET_MEAT_WGT,simulated\n")
	r := Regions[0]
	for tow := range 60 {
		shell := r.station(random, r.depth)
		for range 15 {
			height, weight := shell()
			csv = fmt.Appendf(csv, "SIM.%d,%.0f,", tow+1, height)
			if random.IntN(50) > 0 {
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
	samples = []byte("sample,year,month,region,latitude,depth,volume\n")
	heights = []byte("sample,region,lower,upper,count\n")
	sample := 0
	for i, r := range Regions {
		for n := range 12 * perMonth {
			sample++
			month := 1 + n%12
			depth := r.drawDepth(random)
			meanHeight := 110 + 20*random.Float64()
			shells := 100
			if random.IntN(5) == 0 {
				shells += 1 + random.IntN(100)
			}
			var bins [40]int
			var grams float64
			for shell := range shells {
				height := meanHeight + 6*random.NormFloat64()
				bins[int(height/5)]++
				if shell < 100 {
					grams += r.weight(height, depth)
				}
			}
			const density = 1.05 // g per ml
			volume := grams * (1 + r.Anomaly(month)) * math.Exp(0.05*random.NormFloat64()) / density
			year := 2001 + random.IntN(13)
			latitude := drawLatitude(random, i)
			samples = fmt.Appendf(samples, "%d,%d,%d,%s,%.1f,%.0f,%.0f\n", sample, year, month, r.Name, latitude, depth, volume)
			for bin, count := range bins {
				if count > 0 {
					heights = fmt.Appendf(heights, "%d,%s,%d,%d,%d\n", sample, r.Name, 5*bin, 5*bin+5, count)
				}
			}
		}
	}
	return samples, heights
}

package simulate

import (
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/pecten-engine/pecten/stages/internal/numeric/stats"
)

// Bottom is the truth about one bottom type.
type Bottom struct {
	Name     string
	Q        float64
	density  float64 // per m²
	stations int
}

// Bottoms are model M5's estimates (appendix B4, table 2).
var Bottoms = []Bottom{
	{Name: "sand", Q: 0.400, density: 0.458, stations: 88},
	{Name: "gravel", Q: 0.243, density: 5.771, stations: 22},
}

// The rest of M5 (appendix B4, table 3), and the range of images at a station.
const (
	densityShape, densityCorrelation = 0.630, 0.912
	imageShape, imageShapeShape      = 3.42, 0.880
	fewestImages, mostImages         = 95, 1669
)

// PairedTows draws 110 stations from model M5. The areas are ours: an 8 ft
// dredge towed for about 1 nm, and images of 0.6, 0.8 or 1 m². So is the spread
// of the number of images, which is even on the log scale.
func PairedTows(random *rand.Rand) (tows, images []byte) {
	tows = []byte("station,bottom,count,area\n")
	images = []byte("station,area,count,images\n")
	poisson := func(mean float64) int { return int(distuv.Poisson{Lambda: mean, Src: random}.Rand()) }
	station := 0
	for _, b := range Bottoms {
		densities := distuv.Gamma{Alpha: densityShape, Beta: densityShape / b.density}
		for range b.stations {
			station++
			u, v := stats.NormalPair(random, densityCorrelation)
			camera := densities.Quantile(distuv.UnitNormal.CDF(u))
			dredge := densities.Quantile(distuv.UnitNormal.CDF(v))
			swept := math.Round(4516 * (0.9 + 0.2*random.Float64()))
			tows = fmt.Appendf(tows, "%d,%s,%d,%.0f\n", station, b.Name, poisson(b.Q*dredge*swept), swept)

			shape := gamma(random, imageShape, imageShapeShape)
			n := int(math.Round(fewestImages * math.Pow(float64(mostImages)/fewestImages, random.Float64())))
			areas := []float64{0.6, 0.8, 1}
			for i, area := range areas {
				imagesByCount := map[int]int{}
				for image := i; image < n; image += len(areas) {
					density := gamma(random, camera, shape)
					imagesByCount[poisson(density*area)]++
				}
				for _, count := range slices.Sorted(maps.Keys(imagesByCount)) {
					images = fmt.Appendf(images, "%d,%g,%d,%d\n", station, area, count, imagesByCount[count])
				}
			}
		}
	}
	return tows, images
}

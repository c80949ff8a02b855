package habcamsim

//go:generate go run ./write ../../../examples/habcam/data

import (
	"fmt"

	"github.com/pecten-engine/pecten/pipeline"
)

// The example's ground lies at this UTM position, in cells of one square nautical mile.
const (
	west, south  = 600_000, 4_300_000
	nauticalMile = 1852
)

// Files returns the habcam example's data by file name, with the column names
// of NEFSC's files and one more that marks them as simulated under any name.
// The population has a narrow band of small, smooth patches.
func Files() map[string][]byte {
	random := pipeline.Stream(2013, 0)
	segments := []byte("decmal year,x utm,y utm,bottom depth(m),Scallops per sq m,simulated\n")
	for _, s := range NewPopulation(Pattern{Band: 12_500, Range: 2000, Nugget: 0.1}, random).Survey(random) {
		segments = fmt.Appendf(segments, "2013.5,%.0f,%.0f,%.1f,%.3g,true\n", west+s.X, south+s.Y, s.Depth, s.Density)
	}
	grid := []byte("UTM_X,UTM_Y,DEPTH,simulated\n")
	for _, c := range Grid(nauticalMile) {
		grid = fmt.Appendf(grid, "%.0f,%.0f,%.1f,true\n", west+c.X, south+c.Y, c.Depth)
	}
	return map[string][]byte{"simulated_segments.csv": segments, "simulated_grid.csv": grid}
}

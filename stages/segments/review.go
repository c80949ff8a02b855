package segments

import (
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/numeric/stats"
)

// review looks for slips of units in a year's images, and for tracks that may not have been annotated.
func (a *Args) review(env *pipeline.Env, count Count, frames []*frame) {
	var views, steps []float64 // against the altitude, and the image's side
	images, rows := map[string]int{}, map[string]int{}
	tallest, all := 0.0, 0
	for i, f := range frames {
		views = append(views, f.FieldOfView/(f.Altitude*f.Altitude))
		if i > 0 {
			steps = append(steps, f.point().Distance(frames[i-1].point())/math.Sqrt(f.FieldOfView))
		}
		images[f.Track]++
		rows[f.Track], all = rows[f.Track]+len(f.scallops), all+min(len(f.scallops), 1)
		for _, s := range f.scallops {
			if s.Height != nil || s.Width != nil {
				tallest = max(tallest, a.height(s))
			}
		}
	}
	// A lens of 120° sees 12 times the altitude squared, and one of 6° a hundredth.
	if view := stats.Quantiles(views, 0.5)[0]; view > 15 || view < 0.005 {
		env.Flagf("%d: the field of view is typically %.2g times the altitude squared, which no lens gives. Check that they are in m2 and m.", count.Year, view)
	} else if len(steps) > 20 && stat.Mean(steps, nil) < 0.1 {
		env.Warnf("%d: the images are on average under a tenth of their own width apart. Check that x and y are in m.", count.Year)
	}
	if count.Scallops > 0 && (tallest < 25 || tallest > 500) {
		env.Warnf("%d: the largest scallop is %.4g mm. Check that sizes are in mm.", count.Year, tallest)
	}
	if count.Segments > 0 && count.HighImages > count.Images {
		env.Warnf("%d: %d of %d images are left out as above max_altitude (%g m). Check that altitudes are in m.", count.Year, count.HighImages, len(frames), a.MaxAltitude)
	}
	var bare []string
	for _, track := range slices.Sorted(maps.Keys(images)) {
		// At the other tracks' rate it would have a hundred images with scallops.
		if n := images[track]; rows[track] == 0 && all > 0 && n*all >= 100*(len(frames)-n) {
			bare = append(bare, track)
		}
	}
	if bare != nil {
		env.Warnf("%d: track %s has no row in scallops, so its density is zero. Leave out its images if they were not annotated; if it was bare, add a row with the number 0.", count.Year, words.List(bare, 10))
	}
}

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

// reviewUnits warns if a year's images or scallops seem to be in other units.
func (a *Args) reviewUnits(env *pipeline.Env, count Count, frames []*frame) {
	var views []float64 // each field of view over the altitude squared
	var steps []float64 // each distance from the previous image over the image's side
	tallest := 0.0
	for i, f := range frames {
		views = append(views, f.FieldOfView/(f.Altitude*f.Altitude))
		if i > 0 {
			steps = append(steps, f.point().Distance(frames[i-1].point())/math.Sqrt(f.FieldOfView))
		}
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
}

// warnOfBareTracks warns of tracks without any row in scallops, which may not have been annotated.
func warnOfBareTracks(env *pipeline.Env, year int, frames []*frame) {
	images, annotated := map[string]int{}, map[string]int{} // by track: all images, and those with a row in scallops
	allAnnotated := 0
	for _, f := range frames {
		images[f.Track]++
		if len(f.scallops) > 0 {
			annotated[f.Track]++
			allAnnotated++
		}
	}
	var bare []string
	for _, track := range slices.Sorted(maps.Keys(images)) {
		// A track is suspect if, at the other tracks' rate, 100 or more of its images would have scallops.
		otherImages := len(frames) - images[track]
		expectsMany := allAnnotated > 0 && images[track]*allAnnotated >= 100*otherImages
		if annotated[track] == 0 && expectsMany {
			bare = append(bare, track)
		}
	}
	if bare != nil {
		env.Warnf("%d: track %s has no row in scallops, so its density is zero. Leave out its images if they were not annotated; if it was bare, add a row with the number 0.", year, words.List(bare, 10))
	}
}

package segments

import (
	"fmt"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/codes"
	"github.com/pecten-engine/pecten/stages/internal/numeric/stats"
	"github.com/pecten-engine/pecten/stages/internal/plausible"
)

// review warns of a year whose images or scallops look wrong.
func (a *Args) review(env *pipeline.Env, count Count, frames []*frame) {
	year := count.Year
	if count.Scallops == 0 {
		noScallops.InYear(year).Warnf(env, "No scallop counts in %d, so every density is zero (%d are below min_size, %g mm).\n"+
			"Check that the sizes are in mm, and that scallops has that year.", year, count.Small, a.MinSize)
	} else {
		a.warnOfSizes(env, year, frames)
	}
	if count.Segments > 0 && count.HighImages > count.Images {
		finding.UnusedRows.About(fmt.Sprint("images ", year)).Warnf(env, "In %d, %d of %d images are left out because they are above max_altitude (%g m).\n"+
			"Check that the altitudes are in m.", year, count.HighImages, len(frames), a.MaxAltitude)
	}
	if count.Gaps > len(frames)/10 {
		manyGaps.InYear(year).Warnf(env, "In %d, %d of %d images are more than %g m from the one before.\n"+
			"If the rows are not in the order of the track, add a column time.", year, count.Gaps, len(frames), a.MaxGap)
	}
	warnOfPositions(env, year, frames)
	warnOfBareTracks(env, year, frames)
}

// warnOfSizes warns if the largest scallop of a year cannot be in mm.
func (a *Args) warnOfSizes(env *pipeline.Env, year int, frames []*frame) {
	largest := 0.0
	for _, f := range frames {
		for _, s := range f.scallops {
			if s.Height != nil || s.Width != nil {
				largest = max(largest, a.height(s))
			}
		}
	}
	subject := fmt.Sprint("the largest size in ", year)
	plausible.LargestSize(env, subject, largest)
	if largest > 500 {
		codes.SuspectUnit.About(subject).Warnf(env, "The largest scallop in %d is %.4g mm.\nCheck that the sizes are in mm.", year, largest)
	}
}

// warnOfPositions warns if the images are too close together for their positions to be in m.
func warnOfPositions(env *pipeline.Env, year int, frames []*frame) {
	var steps []float64 // each distance from the previous image over the image's side
	for i, f := range frames[1:] {
		steps = append(steps, f.point().Distance(frames[i].point())/math.Sqrt(f.FieldOfView))
	}
	if len(steps) > 20 && stat.Mean(steps, nil) < 0.1 && isPossibleView(typicalView(frames)) {
		codes.SuspectUnit.About(fmt.Sprint("position ", year)).Warnf(env, "In %d, the images are on average less than a tenth of their own width apart.\n"+
			"Check that x and y are in m.", year)
	}
}

// flagImpossibleViews flags the years whose fields of view do not fit their altitudes.
func flagImpossibleViews(env *pipeline.Env, years map[int][]*frame) {
	var impossible []string
	for _, year := range slices.Sorted(maps.Keys(years)) {
		if view := typicalView(years[year]); !isPossibleView(view) {
			impossible = append(impossible, fmt.Sprintf("%.2g in %d", view, year))
		}
	}
	if impossible != nil {
		codes.SuspectUnit.About("field_of_view").Flagf(env, "The field of view divided by the altitude squared is typically %s, which no lens gives.\n"+
			"Check that field_of_view is in m2 and altitude is in m.", words.List(impossible, 6))
	}
}

// typicalView is the median of the field of view over the altitude squared.
func typicalView(frames []*frame) float64 {
	views := make([]float64, len(frames))
	for i, f := range frames {
		views[i] = f.FieldOfView / (f.Altitude * f.Altitude)
	}
	return stats.Quantiles(views, 0.5)[0]
}

// isPossibleView reports whether a lens can give that ratio. It is 12 for a lens of 120°, and 0.01 for one of 6°.
func isPossibleView(view float64) bool { return 0.005 <= view && view <= 15 }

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
	for _, track := range slices.Sorted(maps.Keys(images)) {
		// A track is suspect if, at the other tracks' rate, 100 or more of its images would have scallops.
		otherImages := len(frames) - images[track]
		expectsMany := allAnnotated > 0 && images[track]*allAnnotated >= 100*otherImages
		if annotated[track] == 0 && expectsMany {
			bareTrack.About(fmt.Sprint(year, " ", track)).Warnf(env, "In %d, track %s has no row in scallops, so its density is zero.\n"+
				"Remove its images if they were not annotated. If it had no scallops, add a row with the number 0.", year, track)
		}
	}
}

package survey

import (
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/codes"
	"github.com/pecten-engine/pecten/stages/internal/population"
)

// heightsAreMeasured reports whether the heights in catches are the animals' own
// sizes, rather than labels of bins. It matters only where min_size or max_size cuts a bin.
func (s *survey) heightsAreMeasured(env *pipeline.Env) bool {
	if s.Heights != "" || !slices.ContainsFunc(s.classes, func(c sizeClass) bool { return c.share < 1 }) {
		return s.Heights == "measured"
	}
	// Labels lie at one distance from their bins' lower edges, or at their midpoints.
	offset := math.NaN() // of the first height from its bin's lower edge
	sameOffset, midpoints := true, true
	for _, c := range s.Catches {
		if c.Height == nil {
			continue
		}
		if bin := population.BinOf(*s.Bins, *c.Height); bin >= 0 && bin < len(s.Bins.Edges)-1 {
			if math.IsNaN(offset) {
				offset = *c.Height - s.Bins.Edges[bin]
			}
			sameOffset = sameOffset && math.Abs(*c.Height-s.Bins.Edges[bin]-offset) < 1e-6
			midpoints = midpoints && math.Abs(*c.Height-s.Bins.Middle(bin)) <= 0.5
		}
	}
	if sameOffset || midpoints {
		env.Notef("The heights lie at one point of each bin, so a bin that a size limit cuts is prorated. If they are the animals' own, set heights = \"measured\".")
		return false
	}
	env.Notef("The heights are taken as measured, so the size limits cut exactly. If they only name bins, set heights = \"binned\".")
	return true
}

// reviewHeights warns if the largest animal of a year suggests that sizes are not in mm.
func (s *survey) reviewHeights(env *pipeline.Env, largest map[int]float64) {
	if s.Bins == nil {
		return
	}
	top := s.Bins.Edges[len(s.Bins.Edges)-1]
	var small []int
	for _, y := range slices.Sorted(maps.Keys(largest)) {
		suspect := codes.SuspectUnit.About(fmt.Sprint("sizes ", y))
		switch height := largest[y]; {
		case height == 0: // nothing was caught
		case height < top/6 || height < s.MinSize/2:
			small = append(small, y)
		case height > 5*top && len(s.Bins.Edges) > 2:
			suspect.Warnf(env, "The largest animal of %d is %g mm, which is over five times the last bin edge.\nCheck that sizes are in mm.", y, height)
		case height < s.MinSize:
			suspect.Warnf(env, "Every animal of %d is below min_size, so the estimate is zero.\nCheck that sizes are in mm.", y)
		}
	}
	if len(small) > 0 {
		codes.SuspectUnit.About("sizes").Flagf(env, "The largest animal of %s is far too small for the bins and min_size (%g mm in %d).\nCheck that sizes are in mm.",
			words.Years(small), largest[small[0]], small[0])
	}
}

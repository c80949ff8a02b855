package trackdesign

import (
	"math"
	"sort"

	"github.com/pecten-engine/pecten/stages/internal/numeric/kdtree"
)

// fewestTransects is the smallest track: two long transects with a short one between.
const fewestTransects = 3

// track is transects across the area, in order along it. X is the distance
// from the midline, and Y that from the lower end.
type track struct {
	short      float64        // the length of a short transect, as a share of the width
	ratio      float64        // the density of transects in the upper zone over that in the lower
	points     []kdtree.Point // each transect's start and end
	continuous bool           // whether the legs between transects are towed too
}

// lay spaces n transects evenly within each zone, ratio times as densely in the upper.
//
// Parallel transects are centred on the midline, and every other one is short.
// Towing from the end of one to the start of the next would use up all that
// the short ones save. So a continuous track saves by turning short instead:
// its turns are at the right edge, short on the left, short on the right, and
// at the left edge.
func (a *Args) lay(n int, short, ratio float64) track {
	t := track{short: short, ratio: ratio, continuous: a.Layout != "parallel"}
	lower := a.ZoneBoundary
	turns := [4]float64{-1, 1, -short, short} // in half widths from the midline
	for i := range n {
		// The transects are evenly spaced on a scale that stretches the upper zone by the ratio.
		along := (float64(i) + 0.5) / float64(n) * (lower + ratio*(1-lower))
		if along > lower {
			along = lower + (along-lower)/ratio
		}
		var from, to float64
		switch {
		case t.continuous:
			from, to = turns[i%4], turns[(i+1)%4]
		case i%2 == 0:
			from, to = -1, 1
		default:
			from, to = short, -short
		}
		t.points = append(t.points, kdtree.Point{X: from * a.Width / 2, Y: along * a.Length}, kdtree.Point{X: to * a.Width / 2, Y: along * a.Length})
	}
	return t
}

func (t track) transects() int { return len(t.points) / 2 }

// towed reports whether the camera is down on the leg to a point.
func (t track) towed(to int) bool { return to > 0 && (t.continuous || to%2 == 1) }

// length is the distance towed.
func (t track) length() (sum float64) {
	for i, p := range t.points {
		if t.towed(i) {
			sum += p.Distance(t.points[i-1])
		}
	}
	return sum
}

// samples are the middles of equal segments of the distance towed.
func (t track) samples(segment float64) (samples []kdtree.Point) {
	next := segment / 2
	for i, to := range t.points {
		if !t.towed(i) {
			continue
		}
		from := t.points[i-1]
		leg := from.Distance(to)
		for ; next < leg; next += segment {
			samples = append(samples, kdtree.Point{X: from.X + (to.X-from.X)*next/leg, Y: from.Y + (to.Y-from.Y)*next/leg})
		}
		next -= leg
	}
	return samples
}

// mostTransects is the largest number of transects that fit in track_length.
func (a *Args) mostTransects(short, ratio float64) int {
	return fewestTransects + sort.Search(3*maxWidths, func(extra int) bool {
		return a.lay(fewestTransects+extra+1, short, ratio).length() > a.TrackLength
	})
}

// allLong is the track of as many long transects as fit. It may leave some length unused.
func (a *Args) allLong(ratio float64) track { return a.lay(a.mostTransects(1, ratio), 1, ratio) }

// tracks returns the candidates at one density ratio: the track of long transects, and tracks
// with more transects, whose short ones are chosen to use track_length exactly. A track's
// length is linear in that of its short transects, so interpolation finds it.
func (a *Args) tracks(ratio float64) []track {
	tracks := []track{a.allLong(ratio)}
	fewest := tracks[0].transects()
	extra := a.mostTransects(0, ratio) - fewest
	steps := min(extra, a.Steps-1)
	for step := 1; step <= steps; step++ {
		n := fewest + int(math.Round(float64(step*extra)/float64(steps)))
		least, most := a.lay(n, 0, ratio).length(), a.lay(n, 1, ratio).length()
		tracks = append(tracks, a.lay(n, (a.TrackLength-least)/(most-least), ratio))
	}
	return tracks
}

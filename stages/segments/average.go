package segments

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/stages/internal/codes"
)

// averageYear adds a year's segments and heights to the result.
func (a *Args) averageYear(year int, frames []*frame, out *Result) (Count, error) {
	count := Count{Year: year}
	for _, piece := range a.cut(frames, &count) {
		if usable := a.usable(piece, &count); len(usable) > 0 {
			count.Segments++
			if err := a.average(usable, &count, out); err != nil {
				return count, err
			}
		}
	}
	if count.Segments == 0 {
		return count, finding.NoRows.Invalidf("images", "No image of %d can be used: %d are poor and %d are above max_altitude (%g m).\n"+
			"Check that the altitudes are in m.", year, count.PoorImages, count.HighImages, a.MaxAltitude)
	}
	return count, nil
}

// cut divides the images at each multiple of the length along a track. Images
// that will be left out still trace the track.
func (a *Args) cut(frames []*frame, count *Count) [][]*frame {
	var pieces [][]*frame
	start := 0   // the first image of the current piece
	along := 0.0 // m since the last multiple of the length
	for i := 1; i < len(frames); i++ {
		step := frames[i].point().Distance(frames[i-1].point())
		along += step
		switch {
		case frames[i].Track != frames[i-1].Track:
			along = 0
		case step > a.MaxGap:
			along = 0
			count.Gaps++
		case along >= a.Length:
			along = math.Mod(along, a.Length)
		default:
			continue
		}
		pieces = append(pieces, frames[start:i])
		start = i
	}
	return append(pieces, frames[start:])
}

// usable returns the images that are neither poor nor too high, and counts the others.
func (a *Args) usable(frames []*frame, count *Count) []*frame {
	var kept []*frame
	for _, f := range frames {
		switch {
		case f.Poor:
			count.PoorImages++
		case f.Altitude > a.MaxAltitude:
			count.HighImages++
		default:
			kept = append(kept, f)
			continue
		}
		for _, s := range f.scallops {
			count.Unseen += s.Number
		}
	}
	count.Images += len(kept)
	return kept
}

// average makes the year's latest segment. Weighting each image's density by
// its field of view gives all the scallops over all the area (equation 5.16).
func (a *Args) average(frames []*frame, count *Count, out *Result) error {
	n := len(frames)
	areas, depths := make([]float64, n), make([]float64, n)
	x, y := make([]float64, n), make([]float64, n)
	numbers, grams := make([]float64, n), make([]float64, n) // per m2
	for i, f := range frames {
		areas[i] = f.FieldOfView
		depths[i] = f.Depth
		x[i], y[i] = f.X, f.Y
		for _, s := range f.scallops {
			included, err := a.admit(s, count)
			if err != nil {
				return err
			}
			if included {
				height := a.height(s)
				out.Heights = append(out.Heights, Height{Year: count.Year, Segment: count.Segments, Height: height, Number: s.Number})
				numbers[i] += float64(s.Number) / f.FieldOfView
				grams[i] += float64(s.Number) * a.meatWeight(height, f.Image) / f.FieldOfView
			}
		}
	}
	segment := Segment{
		Year: count.Year, Segment: count.Segments, Images: n, Area: floats.Sum(areas),
		X: stat.Mean(x, areas), Y: stat.Mean(y, areas), Depth: stat.Mean(depths, areas),
		Density: stat.Mean(numbers, areas), DensitySD: sdOrZero(numbers),
	}
	if a.Weight != nil {
		segment.BiomassDensity = new(stat.Mean(grams, areas))
		segment.BiomassSD = new(sdOrZero(grams))
	}
	out.Segments = append(out.Segments, segment)
	return nil
}

// admit counts a row of scallops, and reports whether they go into the density.
func (a *Args) admit(s *Scallop, count *Count) (bool, error) {
	unmeasured := s.Height == nil && s.Width == nil
	switch {
	case s.Number == 0:
	case unmeasured && a.Unmeasured == "error":
		return false, finding.BadCell.Invalidf("scallops", "%v has no height and no width.\nIf such scallops were too small to measure, set unmeasured = \"small\".", s.Place)
	case unmeasured:
		count.Unmeasured += s.Number
	case a.height(s) <= 0:
		return false, codes.Impossible.Invalidf("scallops", "%v has a width of %g mm, which width_to_height turns into a height of %.4g mm.\n"+
			"Correct the width or the coefficients.", s.Place, *s.Width, a.height(s))
	case a.height(s) < a.MinSize:
		count.Small += s.Number
	default:
		count.Scallops += s.Number
		if s.Height == nil {
			count.FromWidth += s.Number
		}
		return true, nil
	}
	return false, nil
}

// sdOrZero is the sample standard deviation, or zero for a single value.
func sdOrZero(values []float64) float64 {
	if len(values) < 2 {
		return 0
	}
	return stat.StdDev(values, nil)
}

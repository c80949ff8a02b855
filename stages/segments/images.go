package segments

import (
	"cmp"
	"math"
	"slices"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/numeric/kdtree"
)

// frame is an image with its scallops.
type frame struct {
	*Image
	scallops []*Scallop
}

func (f *frame) point() kdtree.Point { return kdtree.Point{X: f.X, Y: f.Y} }

// imageKey identifies an image.
type imageKey struct {
	year  int
	image string
}

// readImages returns each year's images, with their scallops, in the order of their tracks.
func (a *Args) readImages() (map[int][]*frame, error) {
	if len(a.Images) == 0 {
		return nil, finding.NoRows.Invalidf("images", "The table of images has no rows.\nCheck the filters that lead to it.")
	}
	years := map[int][]*frame{}
	named := make(map[imageKey]*frame, len(a.Images))
	points := make([]kdtree.Point, len(a.Images))
	for i := range a.Images {
		f := &frame{Image: &a.Images[i]}
		k := imageKey{f.Year, f.Image.Image}
		switch {
		case named[k] != nil:
			return nil, finding.RepeatedRow.Invalidf("images", "%v and %v are both image %q of %d.\nRemove or rename one of them.", named[k].Place, f.Place, k.image, k.year)
		case len(years[f.Year]) > 0 && (f.Time == nil) != (years[f.Year][0].Time == nil):
			return nil, finding.BadCell.Invalidf("images", "Only one of %v and %v has a time.\n"+
				"Give one for all images of %d, or for none.", years[f.Year][0].Place, f.Place, f.Year)
		case a.WeightLatitude != 0 && f.Latitude == nil:
			return nil, finding.BadCell.Invalidf("images", "%v has no latitude, which weight_latitude needs.\nGive the latitude of every image.", f.Place)
		}
		named[k] = f
		years[f.Year] = append(years[f.Year], f)
		points[i] = f.point()
	}
	if kdtree.InDegrees(points) {
		return nil, finding.WrongUnit.Invalidf("images", "Every x and y is within ±360, so they look like longitudes and latitudes.\n"+
			"Give projected positions in m, such as UTM.")
	}
	if err := a.attachScallops(named); err != nil {
		return nil, err
	}
	for _, frames := range years {
		slices.SortStableFunc(frames, compareTrackAndTime)
	}
	return years, nil
}

func compareTrackAndTime(a, b *frame) int {
	if a.Track != b.Track || a.Time == nil {
		return cmp.Compare(a.Track, b.Track)
	}
	return cmp.Compare(*a.Time, *b.Time)
}

// attachScallops adds each row of scallops to its image.
func (a *Args) attachScallops(named map[imageKey]*frame) error {
	var strays []pipeline.Place
	for i := range a.Scallops {
		s := &a.Scallops[i]
		if f := named[imageKey{s.Year, s.Image}]; f != nil {
			f.scallops = append(f.scallops, s)
		} else {
			strays = append(strays, s.Place)
		}
	}
	if len(strays) > 0 {
		return finding.MissingRow.Invalidf("scallops", "The year and image match no image in %s: %s.\n"+
			"Correct them, or filter both tables alike.", words.Count(len(strays), "row"), words.List(strays, 3))
	}
	return nil
}

// height is a scallop's measured height, or else the one its width gives (equation 4.1).
func (a *Args) height(s *Scallop) float64 {
	if s.Height != nil {
		return *s.Height
	}
	// Horner's rule evaluates the polynomial in the width.
	width := *s.Width
	height := 0.0
	for _, coefficient := range slices.Backward(a.WidthToHeight) {
		height = height*width + coefficient
	}
	return height
}

// meatWeight is in g, and zero without a relation (equations 5.14 and 5.15).
func (a *Args) meatWeight(height float64, image *Image) float64 {
	switch {
	case a.Weight == nil:
		return 0
	case a.WeightLatitude == 0:
		return a.Weight.AtDepth(height, image.Depth)
	}
	return a.Weight.AtDepth(height, image.Depth) * math.Pow(*image.Latitude, a.WeightLatitude)
}

package segments

import (
	"cmp"
	"math"
	"slices"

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
		return nil, pipeline.Invalidf("images", "No images", "The table has no rows. Check the filter that made it.")
	}
	years := map[int][]*frame{}
	named := make(map[imageKey]*frame, len(a.Images))
	points := make([]kdtree.Point, len(a.Images))
	for i := range a.Images {
		f := &frame{Image: &a.Images[i]}
		k := imageKey{f.Year, f.Image.Image}
		switch {
		case named[k] != nil:
			return nil, pipeline.Invalidf("images", "Image is repeated", "%v and %v are both image %q of %d. Remove or rename one.", named[k].Place, f.Place, k.image, k.year)
		case len(years[f.Year]) > 0 && (f.Time == nil) != (years[f.Year][0].Time == nil):
			return nil, pipeline.Invalidf("images", "Some images have no time", "Only one of %v and %v has a time. Give one for all of %d, or for none.", years[f.Year][0].Place, f.Place, f.Year)
		case a.WeightLatitude != 0 && f.Latitude == nil:
			return nil, pipeline.Invalidf("images", "Image has no latitude", "%v has no latitude, which weight_latitude needs.", f.Place)
		}
		named[k] = f
		years[f.Year] = append(years[f.Year], f)
		points[i] = f.point()
	}
	if kdtree.InDegrees(points) {
		return nil, pipeline.Invalidf("images", "Positions are not in metres", "Every x and y lies within ±360, as longitudes and latitudes do. Give projected metres, such as UTM.")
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
		return pipeline.Invalidf("scallops", "Scallops have no image", "The year and image match no image in %s: %s. Correct them, or filter both tables alike.",
			words.Count(len(strays), "row"), words.List(strays, 3))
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

package efficiency

import (
	"errors"
	"fmt"
	"slices"

	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/pipeline"
)

// pairs puts each station's images beside its tow.
func (a *Args) pairs() ([]pair, error) {
	pairs := make([]pair, len(a.Stations))
	index := map[string]int{}
	var repeated, unlisted, unmatched, copies, withoutImages []string
	for i, s := range a.Stations {
		pairs[i] = pair{bottom: slices.Index(a.Bottoms, s.Bottom), caught: float64(s.Count), swept: s.Area}
		if pairs[i].bottom < 0 {
			unlisted = append(unlisted, fmt.Sprintf("%q at %v", s.Bottom, s.Place))
		}
		if first, ok := index[s.Station]; ok {
			repeated = append(repeated, fmt.Sprintf("%s at %v and %v", s.Station, a.Stations[first].Place, s.Place))
			continue
		}
		index[s.Station] = i
	}
	seen := map[[2]string]bool{}
	for _, image := range a.Images {
		i, ok := index[image.Station]
		if !ok {
			unmatched = append(unmatched, fmt.Sprintf("%s at %v", image.Station, image.Place))
			continue
		}
		pairs[i].images = append(pairs[i].images, image)
		if id := [2]string{image.Station, image.Image}; image.Image != "" {
			if seen[id] {
				copies = append(copies, fmt.Sprintf("%s at %v", image.Image, image.Place))
			}
			seen[id] = true
		}
	}
	for i, s := range a.Stations {
		if pairs[i].images == nil && index[s.Station] == i {
			withoutImages = append(withoutImages, fmt.Sprintf("station %s at %v", s.Station, s.Place))
		}
	}
	empty := slices.DeleteFunc(slices.Clone(a.Bottoms), func(bottom string) bool {
		return slices.ContainsFunc(a.Stations, func(s Station) bool { return s.Bottom == bottom })
	})
	if err := errors.Join(
		schema.BadRows("stations", "Duplicated station", "These stations have two rows: %s. Give each tow a label of its own.", repeated),
		schema.BadRows("stations", "Bottom type is not listed", "The argument bottoms lacks %s. Correct the label, or list it.", unlisted),
		schema.BadRows("bottoms", "Bottom type has no stations", "No station is on %s, so its efficiency cannot be estimated. Add stations, or take it out of bottoms.", empty),
		schema.BadRows("images", "Images have no station", "These stations are not in stations: %s. Correct the labels, or filter both tables alike.", unmatched),
		schema.BadRows("images", "Duplicated image", "These images repeat an earlier one of their station: %s. Delete the copies.", copies),
		schema.BadRows("stations", "Station has no images", "There is no image for %s. Add the images, or leave such stations out.", withoutImages),
	); err != nil {
		return nil, err
	}
	for i := range pairs {
		pairs[i].camera = summarize(pairs[i].images)
	}
	return pairs, a.checkSeen(pairs)
}

// checkSeen refuses a bottom type on which one gear found nothing. Its
// efficiency would be zero or infinite.
func (a *Args) checkSeen(pairs []pair) error {
	for b, bottom := range a.Bottoms {
		caught := slices.ContainsFunc(pairs, func(p pair) bool { return p.bottom == b && p.caught > 0 })
		seen := slices.ContainsFunc(pairs, func(p pair) bool { return p.bottom == b && p.camera.total > 0 })
		if !caught || !seen {
			return pipeline.Invalidf("stations", "Bottom type has no scallops",
				"On %s, the dredge or the camera found nothing at any station. Merge it with another bottom type, or leave it out.", bottom)
		}
	}
	return nil
}

package efficiency

import (
	"errors"
	"fmt"
	"slices"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/stages/internal/badrows"
	"github.com/pecten-engine/pecten/stages/internal/codes"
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
		badrows.Error(finding.RepeatedRow, "stations", "These stations have two rows: %s.\nGive each tow a label of its own.", repeated),
		badrows.Error(finding.NoMatch, "stations", "The argument bottoms does not list %s.\nCorrect the label, or add it to bottoms.", unlisted),
		badrows.Error(finding.NoMatch, "bottoms", "No station is on %s, so its efficiency cannot be estimated.\nAdd stations, or remove it from bottoms.", empty),
		badrows.Error(finding.MissingRow, "images", "These stations are in images, but not in stations: %s.\nCorrect the labels, or filter both tables alike.", unmatched),
		badrows.Error(finding.RepeatedRow, "images", "These images repeat an earlier one of their station: %s.\nDelete the copies.", copies),
		badrows.Error(finding.MissingRow, "stations", "There is no image for %s.\nAdd the images, or remove those stations.", withoutImages),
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
			return codes.NotDetermined.Invalidf("stations", "On %s, the dredge or the camera found nothing at any station.\n"+
				"Merge it with another bottom type, or remove it.", bottom)
		}
	}
	return nil
}

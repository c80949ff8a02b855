package trackdesign

import "github.com/pecten-engine/pecten/internal/finding"

var (
	fewNeighbours = finding.NewWarning(finding.Doc{
		Code:    "track-design.few-neighbours",
		Summary: "Kriging uses one transect only",
		Meaning: "Each point is kriged from its nearest samples. Those cover a shorter distance than the spacing of the transects, so " +
			"nearly all are on one transect, although the next one is within the range of the variogram. The variances are too " +
			"high, and may rank the tracks wrongly.",
		Remedy: "Raise neighbours or segment until their product is larger than the spacing of the transects.",
	})
	narrowSearch = finding.NewWarning(finding.Doc{
		Code:    "track-design.narrow-search",
		Summary: "A better track may not have been tried",
		Meaning: "Only the ratios in density_ratios are tried. Either evenly spaced transects are better than all of them, or the best " +
			"ratio is the most uneven one in the list. The best track may have a ratio outside the list.",
		Remedy: "Add 1 to density_ratios, and add ratios beyond the best one.",
	})
)

package segments

import "github.com/pecten-engine/pecten/internal/finding"

var (
	noScallops = finding.NewWarning(finding.Doc{
		Code:    "segments.no-scallops",
		Summary: "No scallop counts in a year",
		Subject: "the year",
		Meaning: "The year has images, but no scallop in them is measured and at least min_size, so every density is zero. Usually the " +
			"sizes are not in mm, or the table scallops lacks that year.",
		Remedy: "Check the unit of height and width, min_size, and the years in scallops. Remove the images of a year that was not " +
			"annotated.",
	})
	bareTrack = finding.NewWarning(finding.Doc{
		Code:    "segments.bare-track",
		Summary: "Track has no scallops",
		Subject: "the year and the track",
		Meaning: "No image of the track has a row in scallops, although at the rate of the other tracks 100 or more would. An image " +
			"without a row counts as empty, so a track that was not annotated lowers the estimate of the stock.",
		Remedy: "Remove the images of the track if they were not annotated. If the track had no scallops, add a row to scallops with " +
			"the number 0.",
	})
	manyGaps = finding.NewWarning(finding.Doc{
		Code:    "segments.many-gaps",
		Summary: "Track has many gaps",
		Subject: "the year",
		Meaning: "More than a tenth of the images are further than max_gap from the one before. A new segment starts at each gap, so the " +
			"segments are much shorter than length. Usually the rows are not in the order of the track.",
		Remedy: "Add a column time to images, or sort the rows. If the images are truly that far apart, raise max_gap.",
	})
)

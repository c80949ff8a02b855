package sym

import (
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/listing"
)

var listings = []pipeline.Listing{
	listing.Points("points", "From the trimmed mean curves. Each 95% interval is the middle 95% of the draws' own values.",
		"region", "Region", "f_msy", "F_MSY", "b_msy", "B_MSY", "msy", "MSY", "at_edge", "F_MSY is only a lower limit"),
}

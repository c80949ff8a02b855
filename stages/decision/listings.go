package decision

import (
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/listing"
)

var listings = []pipeline.Listing{
	listing.Options("options", "The probability that F is above its limit, or the stock below its limit, in at least one of the years that count, under each state of nature.",
		"state", "State of nature", "option", "Option", "p_over", "P(F over its limit)", "p_under", "P(stock under its limit)"),
}

package survey

import (
	"math"

	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/codes"
	"github.com/pecten-engine/pecten/stages/stock"
)

// sizeClass is the part of a data bin that lies between min_size and max_size.
type sizeClass struct {
	stock.Bin
	bin         int     // the position of that bin among the data's bins
	share       float64 // the fraction of that bin, taking sizes to be uniform in it
	height      float64 // mm, the midpoint
	selectivity float64
}

// minSelectivity keeps one small animal from standing for hundreds.
const minSelectivity = 0.01

// sizeClasses cuts the data's bins at min_size and max_size. It returns nil without bins.
func (a *Args) sizeClasses() ([]sizeClass, error) {
	if a.Bins == nil {
		return nil, nil
	}
	if err := a.Bins.Check(); err != nil {
		return nil, pipeline.At("bins", err)
	}
	edges := a.Bins.Edges
	top := math.Inf(1)
	if a.MaxSize != nil {
		top = *a.MaxSize
	}
	if a.MinSize > 0 && a.MinSize < edges[0] {
		return nil, codes.WrongBins.Invalidf("min_size", "min_size is %g mm, but the bins start at %g mm.\nRaise min_size, or add the smaller bins.", a.MinSize, edges[0])
	}
	last := edges[len(edges)-1]
	limitAboveLastEdge := a.MinSize > last || (a.MaxSize != nil && top > last)
	if a.Bins.Plus && limitAboveLastEdge {
		return nil, codes.WrongBins.Invalidf("bins", "The sizes from %g mm up are a plus group, which cannot be cut.\nKeep min_size and max_size at or below that size.", last)
	}

	var classes []sizeClass
	for i := range a.Bins.Len() {
		c := sizeClass{Bin: a.Bins.Bin(i), bin: i, share: 1, height: a.Bins.Middle(i), selectivity: 1}
		if c.Upper != nil {
			lower, upper := max(c.Lower, a.MinSize), min(*c.Upper, top)
			c.share = (upper - lower) / (*c.Upper - c.Lower)
			c.height = (lower + upper) / 2
			c.Bin = stock.Bin{Lower: lower, Upper: &upper}
		}
		if c.share <= 0 || c.Lower >= top {
			continue
		}
		if s := a.Selectivity; s != nil {
			c.selectivity = 1 / (1 + math.Exp(-math.Log(9)*(c.height-s.L50)/s.Range))
		}
		if c.selectivity < minSelectivity {
			return nil, lowSelectivity.Invalidf("selectivity",
				"At %g mm the selectivity is %.2g, so each animal would count %.3g times.\nRaise min_size.", c.height, c.selectivity, 1/c.selectivity)
		}
		classes = append(classes, c)
	}
	if len(classes) == 0 {
		return nil, codes.WrongBins.Invalidf("min_size", "No bin lies between min_size and max_size.\nCheck that both are in mm, and that min_size is the smaller.")
	}
	return classes, nil
}

package gamkrige

import "github.com/pecten-engine/pecten/internal/finding"

// Warnings.
var (
	repeatedPosition = finding.NewWarning(finding.Doc{
		Code:    "gam-krige.repeated-position",
		Summary: "Segments have the same position",
		Subject: "the year",
		Meaning: "Kriging needs distinct positions, so the segments at one position are averaged into one, weighted by area. Many " +
			"repeats suggest rounded positions, or rows that were given twice.",
		Remedy: "Remove any repeated rows, and give the positions to the nearest metre.",
	})
	fewAnimals = finding.NewWarning(finding.Doc{
		Code:    "gam-krige.few-animals",
		Summary: "Subregion has few or no animals",
		Subject: "the year, the subregion if there are several, and the quantity",
		Meaning: "The segments of a subregion have no animals, or so few that its cells add up to less than zero. Its estimate is " +
			"zero, or comes only from the segments outside it. The true stock there may be small but above zero.",
		Remedy: "Check the densities of its segments. Merge the subregion with another, or accept the finding if it is known to be " +
			"nearly empty.",
	})
	outsideDepths = finding.NewWarning(finding.Doc{
		Code:    "gam-krige.outside-depths",
		Summary: "Cells are outside the sampled depths",
		Subject: "the year, the subregion if there are several, and the quantity",
		Meaning: "Some cells are shallower or deeper than every segment, so their density depends on the argument outside_depths. The " +
			"result \"coverage\" has their share of the estimate.",
		Remedy: "If that share is large, limit the grid to the sampled depths, or compare the results for other values of " +
			"outside_depths.",
	})
	farCells = finding.NewWarning(finding.Doc{
		Code:    "gam-krige.far-cells",
		Summary: "Cells are far from the track",
		Subject: "the year, the subregion if there are several, and the quantity",
		Meaning: "Some cells are further than cutoff from every segment, so their density comes almost entirely from the trend. The " +
			"result \"coverage\" has their share of the estimate.",
		Remedy: "If that share is large, limit the grid to the area that was surveyed.",
	})
	extremeTrend = finding.NewWarning(finding.Doc{
		Code:    "gam-krige.extreme-trend",
		Summary: "Trend exceeds every observed density",
		Subject: "the year, the subregion if there are several, and the quantity",
		Meaning: "In some cells the trend is above the densest segment. A spline can rise without limit away from the data, so the " +
			"total may be far too high.",
		Remedy: "Use simpler formulas, keep outside_depths = \"hold\", or limit the grid to the area near the track.",
	})
	formulaFailed = finding.NewWarning(finding.Doc{
		Code:    "gam-krige.formula-failed",
		Summary: "Formula could not be fitted",
		Subject: "the year, the subregion if there are several, and the quantity",
		Meaning: "Some of the candidate formulas failed, so the trend was chosen among the others. The result \"formulas\" has the " +
			"reason for each.",
		Remedy: "Lower k in those formulas, or leave them out of formulas.",
	})
	constantTrend = finding.NewWarning(finding.Doc{
		Code:    "gam-krige.constant-trend",
		Summary: "Too few segments for the formula",
		Subject: "the year, the subregion if there are several, and the quantity, then the part of the model",
		Meaning: "The trend has two parts: presence, and the density where animals are present. One part has too few segments for the " +
			"chosen formula, so it is a constant. Kriging still follows the local differences.",
		Remedy: "Use formulas with a lower k, or set pooled = true so that the subregions share their segments.",
	})
	rivalFormulas = finding.NewWarning(finding.Doc{
		Code:    "gam-krige.rival-formulas",
		Summary: "Equally good formulas give other totals",
		Subject: "the year, the subregion if there are several, and the quantity",
		Meaning: "Cross-validation cannot distinguish some formulas from the chosen one, and their totals differ from it by more than " +
			"10%. Another seed may choose one of them. The CV does not include this uncertainty.",
		Remedy: "Compare the totals in the result \"formulas\", and report their range. Raise repeats so that the choice depends less " +
			"on the seed.",
	})
	poorVariogram = finding.NewWarning(finding.Doc{
		Code:    "gam-krige.poor-variogram",
		Summary: "Variogram is poorly determined",
		Subject: "the year, the subregion if there are several, and the quantity",
		Meaning: "The variogram of the residuals is still rising at the cutoff, or there are too few pairs of segments to fit one. " +
			"The CV depends on the variogram, so it is uncertain.",
		Remedy: "Try a longer cutoff or another lag, or give a variogram block.",
	})
	poorDepthStrata = finding.NewWarning(finding.Doc{
		Code:    "gam-krige.poor-depth-strata",
		Summary: "Depth strata do not suit the transect mean",
		Subject: "the year, the subregion if there are several, and the quantity",
		Meaning: "The transect mean is a cross-check that divides the cells by depth. Either the depths of those divisions could not " +
			"be found, or one stratum has no segments. The main estimate is not affected.",
		Remedy: "Set depth_breaks so that every stratum has segments, or set cross_checks = false.",
	})
	borrowedSizes = finding.NewWarning(finding.Doc{
		Code:    "gam-krige.borrowed-sizes",
		Summary: "Area takes its sizes from elsewhere",
		Subject: "the year, and the subregion if there are several",
		Meaning: "No animal was measured in a subregion, or in some of its strata. That area takes the size composition of other " +
			"areas. The total abundance is not affected.",
		Remedy: "Add the heights for that area, or merge it with a similar one.",
	})
	sizesOutsideBins = finding.NewWarning(finding.Doc{
		Code:    "gam-krige.sizes-outside-bins",
		Summary: "Some heights are outside the bins",
		Subject: "the year",
		Meaning: "Some measured animals are smaller or larger than the bins. They count in the index but not in the result \"sizes\", " +
			"so the two do not add up to the same total.",
		Remedy: "Widen the bins. If the index should leave those sizes out too, leave them out of the densities.",
	})
)

// Errors.
var (
	badFormula = finding.NewError(finding.Doc{
		Code:    "gam-krige.bad-formula",
		Summary: "Bad formula",
		Meaning: "A formula is a sum of terms such as depth, s(depth) or s(x, y, k = 15). Its variables are x, y, depth, x_plus_y, " +
			"x_plus_half_y and half_x_plus_y, and each may appear once.",
		Remedy: "Correct the term that the message names. The formula \"1\" is a constant trend.",
	})
	wrongPositions = finding.NewError(finding.Doc{
		Code:    "gam-krige.wrong-positions",
		Summary: "Positions do not fit",
		Meaning: "The positions look like degrees, or no segment of a year lies on the grid. The segments and the cells must be in " +
			"metres, in the same projection.",
		Remedy: "Project both tables alike, for example to one UTM zone, and check that they are of the same region.",
	})
	wrongCellArea = finding.NewError(finding.Doc{
		Code:    "gam-krige.wrong-cell-area",
		Summary: "Cell area does not fit the grid",
		Meaning: "The area of a cell differs from the square of the distance between cells. Every total is proportional to that area, " +
			"so it would be wrong by the same factor.",
		Remedy: "Give areas in km2 and positions in m. If the cells are not square, give the grid a column area in place of " +
			"cell_area.",
	})
)

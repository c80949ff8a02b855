package sams

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/codes"
	"github.com/pecten-engine/pecten/stages/stock"
)

// StartSize is one size bin of the starting stock.
type StartSize struct {
	Area      string `col:"area,optional" doc:"The area. Without it, the numbers are divided among the biology's areas by their shares."`
	Replicate int    `col:"replicate" default:"1" max:"100000000" doc:"The bootstrap replicate. Runs take the replicates in turn."`
	Year      *int   `col:"year,optional" doc:"The year of the survey, which must be the same in every row: first_year or the year before."`
	stock.Bin
	Number float64 `col:"number" unit:"millions" min:"0" doc:"Number in the bin."`
	Place  pipeline.Place
}

// start is the starting stock of the areas that share a biology.
type start struct {
	*biology
	areas      []int         // indices into Args.Areas
	replicates [][][]float64 // millions by replicate, area and bin
	cv         float64       // of an error that is common to the areas
	areaCVs    []float64     // of each area's own error
}

func newStart(env *pipeline.Env, a *Args, b *biology) (*start, error) {
	s := &start{biology: b, areas: a.areasOf(b.given.Name)}
	for _, i := range s.areas {
		s.areaCVs = append(s.areaCVs, a.Areas[i].StartCV)
	}
	if b.given.Start == nil {
		s.cv = b.NumbersCV
	}
	override(&s.cv, b.given.StartCV)
	if err := b.checkSurveyYear(env, a.FirstYear); err != nil {
		return nil, err
	}
	err := s.setNumbers(env, a)
	if n := len(s.replicates); n > 1 && n < a.Runs {
		reusedReplicates.About(b.given.Name).Warnf(env,
			"The start of %s has %d replicates for %d draws, so they are used more than once.\nMake more replicates, or lower draws.", b.given.Name, n, a.Runs)
	}
	return s, pipeline.At(biologyArgument(b.given.Name, "start"), err)
}

// setNumbers takes the replicates from the fit or from the table start. It then
// divides them among the areas, and scales them to start_biomass.
func (s *start) setNumbers(env *pipeline.Env, a *Args) error {
	byArea := slices.ContainsFunc(s.given.Start, func(row StartSize) bool { return row.Area != "" })
	var err error
	switch {
	case s.given.Start == nil:
		s.replicates = [][][]float64{{s.Numbers}}
	case byArea:
		var names []string
		for _, i := range s.areas {
			names = append(names, a.Areas[i].Name)
		}
		s.replicates, err = s.read(names)
	default:
		s.replicates, err = s.read([]string{""}) // one area without a name
	}
	if err != nil {
		return err
	}
	if err := s.divide(a, byArea); err != nil {
		return err
	}
	return s.rescale(env)
}

// checkSurveyYear keeps a survey of the wrong year from starting a projection.
func (b *biology) checkSurveyYear(env *pipeline.Env, firstYear int) error {
	var first *StartSize
	for _, row := range b.given.Start {
		switch {
		case row.Year == nil:
		case first == nil:
			first = &row
		case *row.Year != *first.Year:
			return b.invalid(codes.WrongYears, "start", "the starting stock has two years. %v is for %d, but %v is for %d.\nPick one year with where.",
				first.Place, *first.Year, row.Place, *row.Year)
		}
	}
	switch {
	case first == nil || *first.Year == firstYear:
	case *first.Year == firstYear-1:
		env.Notef("The sizes of %s in %d start %d as they are, with no growth or deaths in between.", b.given.Name, *first.Year, firstYear)
	default:
		return b.invalid(codes.WrongYears, "start", "%v is for %d, but first_year is %d.\n"+
			"Start from first_year or the year before. To use these sizes anyway, leave out the column year.", first.Place, *first.Year, firstYear)
	}
	return nil
}

// read sorts the rows into the model's bins. An area must have as many bins in
// each replicate as in the first, so that a missing row is not taken for a zero.
func (s *start) read(names []string) ([][][]float64, error) {
	grouped := map[int][][]StartSize{}
	for _, row := range s.given.Start {
		area, err := findArea(names, row.Area, row.Place)
		if err != nil {
			return nil, err
		}
		if grouped[row.Replicate] == nil {
			grouped[row.Replicate] = make([][]StartSize, len(names))
		}
		grouped[row.Replicate][area] = append(grouped[row.Replicate][area], row)
	}
	var replicates [][][]float64
	ids := slices.Sorted(maps.Keys(grouped))
	for _, r := range ids {
		byArea := make([][]float64, len(names))
		for area, rows := range grouped[r] {
			numbers, err := s.intoBins(rows)
			if err != nil {
				return nil, err
			}
			byArea[area] = numbers
			rowsInFirst := len(grouped[ids[0]][area])
			if len(rows) == 0 || len(rows) != rowsInFirst {
				return nil, s.invalid(finding.MissingRow, "start", "the starting stock is incomplete: replicate %d of %s has %s.\n"+
					"Give every area its bins in every replicate, with zeros where there are no scallops.",
					r, cmp.Or(names[area], "the stock"), words.Count(len(rows), "bin"))
			}
		}
		replicates = append(replicates, byArea)
	}
	if replicates == nil {
		return nil, s.invalid(finding.NoRows, "start", "the table start has no rows.\nGive a row for each size bin.")
	}
	return replicates, nil
}

// intoBins adds up rows, each of which must lie within one of the model's bins.
func (s *start) intoBins(rows []StartSize) ([]float64, error) {
	slices.SortStableFunc(rows, func(a, b StartSize) int { return cmp.Compare(a.Lower, b.Lower) })
	numbers := make([]float64, s.Bins.Len())
	for i, row := range rows {
		if i > 0 && (rows[i-1].Upper == nil || *rows[i-1].Upper != row.Lower) {
			return nil, s.invalid(codes.WrongBins, "start", "the bin from %g mm (%v) does not start where the bin from %g mm (%v) ends.\n"+
				"Give each bin once, and name any areas in a column called area.", row.Lower, row.Place, rows[i-1].Lower, rows[i-1].Place)
		}
		bin, onEdge := slices.BinarySearch(s.Bins.Edges, row.Lower)
		if !onEdge {
			bin--
		}
		if bin < 0 || bin >= len(numbers) || !within(row.Bin, s.Bins.Bin(bin)) {
			return nil, s.invalid(codes.WrongBins, "start", "the bin from %g mm (%v) does not lie within one of the model's bins.\n"+
				"Use bins that fit between the edges %v.", row.Lower, row.Place, s.Bins.Edges)
		}
		numbers[bin] += row.Number
	}
	return numbers, nil
}

// within reports whether a bin that starts in another ends there too.
func within(inner, outer stock.Bin) bool {
	return outer.Upper == nil || (inner.Upper != nil && *inner.Upper <= *outer.Upper)
}

// divide shares out a stock that is not given by area.
func (s *start) divide(a *Args, byArea bool) error {
	shares := make([]float64, len(s.areas))
	for i, index := range s.areas {
		area := a.Areas[index]
		switch {
		case area.Share != nil && byArea:
			return finding.ConflictingArguments.Invalidf("areas", "%s (%v) has a share, but its start is given by area.\nLeave the share empty.", area.Name, area.Place)
		case area.Share != nil:
			shares[i] = *area.Share
		case byArea || len(s.areas) == 1:
			shares[i] = 1
		default:
			return finding.BadCell.Invalidf("areas",
				"%s (%v) needs its share of the starting stock of %s.\nFill in the column share, or give start by area.", area.Name, area.Place, s.given.Name)
		}
	}
	if byArea {
		return nil
	}
	sum := floats.Sum(shares)
	if math.Abs(sum-1) > shareRounding {
		return finding.InconsistentRows.Invalidf("areas", "The shares of the areas with the biology %s sum to %g.\nCorrect them so that they sum to 1.", s.given.Name, sum)
	}
	for r, replicate := range s.replicates {
		whole := replicate[0]
		s.replicates[r] = make([][]float64, len(shares))
		for i, share := range shares {
			s.replicates[r][i] = floats.ScaleTo(make([]float64, len(whole)), share/sum, whole)
		}
	}
	return nil
}

// rescale multiplies all replicates by the one factor that gives start_biomass.
func (s *start) rescale(env *pipeline.Env) error {
	if s.given.StartBiomass == nil {
		return nil
	}
	mean := floats.Sum(s.biomasses())
	if mean == 0 {
		return s.invalid(finding.ConflictingArguments, "start_biomass",
			"the starting stock has no biomass, so it cannot be scaled to start_biomass.\nCheck the numbers in start, and min_size.")
	}
	factor := *s.given.StartBiomass / mean
	env.Notef("The starting numbers of %s are multiplied by %.4g to give start_biomass.", s.given.Name, factor)
	for _, numbers := range slices.Concat(s.replicates...) {
		floats.Scale(factor, numbers)
	}
	return nil
}

// biomasses is each area's mean over the replicates.
func (s *start) biomasses() []float64 {
	means := make([]float64, len(s.areas))
	for _, replicate := range s.replicates {
		for i, numbers := range replicate {
			means[i] += s.biomass(numbers) / float64(len(s.replicates))
		}
	}
	return means
}

// scaleCVs multiplies every CV by the one factor that gives the whole starting
// biomass a standard error. With biomasses Bᵢ that sum to B, area CVs cᵢ and a
// common CV c, a biology adds the variance
//
//	c²B² + (1 + c²) Σ cᵢ²Bᵢ²
//
// which is a quadratic in the factor's square.
func scaleCVs(env *pipeline.Env, starts []*start, se float64) error {
	var linear, quadratic float64 // the coefficients of factor² and factor⁴ in the variance
	for _, s := range starts {
		if len(s.replicates) > 1 {
			return finding.ConflictingArguments.Invalidf("start_biomass_se",
				"The start of %s has replicates, whose spread cannot be scaled to start_biomass_se.\nRemove start_biomass_se, or give one replicate.", s.given.Name)
		}
		biomasses := s.biomasses()
		own := 0.0 // Σ cᵢ²Bᵢ²
		for i, cv := range s.areaCVs {
			own += cv * cv * biomasses[i] * biomasses[i]
		}
		common := s.cv * floats.Sum(biomasses)
		linear += common*common + own
		quadratic += s.cv * s.cv * own
	}
	if linear == 0 {
		return finding.MissingArgument.Invalidf("start_biomass_se",
			"Every start_cv is zero, so they cannot be scaled to start_biomass_se.\nSet start_cv in the areas or the biologies.")
	}
	factor := math.Sqrt(2 * se * se / (linear + math.Sqrt(linear*linear+4*quadratic*se*se)))
	env.Notef("The starting CVs are multiplied by %.4g to give start_biomass_se.", factor)
	for _, s := range starts {
		s.cv *= factor
		floats.Scale(factor, s.areaCVs)
	}
	return nil
}

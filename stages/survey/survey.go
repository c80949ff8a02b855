package survey

import (
	"cmp"
	"math"
	"slices"

	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/stock"
)

const (
	m2PerNm2  = 1852 * 1852
	km2PerNm2 = m2PerNm2 / 1e6
)

// survey is the checked data, and what has been estimated from it so far.
type survey struct {
	*Args
	classes      []sizeClass
	strata       []*stratum    // those estimated, in the order of their labels
	labels       []string      // of every stratum in the table
	tows         []*tow        // every row of the table
	used         []*tow        // those in the strata estimated
	years        []*year       // with any of those tows, in order
	kept         []*year       // those that no policy has dropped
	hasWeights   bool          // whether the catches have weights, so that there is a biomass
	primary      int           // the quantity that fills unsampled strata: number, or kg if some tow was not counted
	bothHaveGaps bool          // whether some tows lack a number and some a weight, so that even primary has gaps
	standardArea float64       // nm2, the area of a standard tow or a quadrat
	towsNamePart bool          // whether the tows have the columns of within, which name their part of the stock
	factors      []sizeFactors // of each adjustment; empty unless it varies with size
}

type stratum struct {
	label, neighbour string
	area             float64 // nm2
	efficiency       float64
	stations         float64       // the number that could be sampled; 0 if not given
	weight           *stock.Weight // the height-weight relation, or nil
}

// catch contains what is estimated, per standard tow: the total number, the
// weight in kg, then the number in each size class. Every estimator is linear,
// so it treats them alike. What was not counted or not weighed is NaN, as are its sums.
type catch []float64

// The positions in a catch.
const (
	number = iota
	kg
	firstClass
)

type tow struct {
	row         int // in the table of tows
	year        int
	label       string
	stratum     *stratum    // nil unless it is one of those estimated
	outside     bool        // whether it lies in no stratum at all
	inOtherPart bool        // whether its own columns put it in a part of the stock that within leaves out
	rawCatch    float64     // the primary quantity, before standardising
	lacksSizes  bool        // whether its size columns are all empty
	depth       float64     // m; 1 unless the relation needs it
	swept       float64     // nm2
	excluded    []sizeCount // animals that were measured, but lie outside min_size and max_size
	grams       []float64   // the weight of one animal in each size class; nil without sizes or weights
	catch       catch
	adjustments []int // the positions in Adjustments of those that apply
}

// sizeCount is a number of animals of one height.
type sizeCount struct{ height, number float64 }

type year struct {
	year    int
	cells   []*cell // in the order of the strata
	omitted []*cell // those that unsampled = "omit" removed from cells
}

// cell is one stratum in one year.
type cell struct {
	*stratum
	area     float64 // nm2; differs from the stratum's on a grid of varying extent
	own      []*tow  // made there that year
	tows     []*tow  // own or borrowed
	source   string  // where the mean comes from: "sampled", or the policy that filled the cell
	mean     catch
	variance catch   // among tows
	fraction float64 // the fraction sampled, for the finite population correction
	partner  *string // the stratum that it was collapsed with

	// A cell without tows has only a prediction of the primary quantity per tow.
	predicted, predictedCV float64
}

// groupTows sorts the tows into cells, in an order that does not depend on the table's.
func (s *survey) groupTows() {
	slices.SortFunc(s.used, func(a, b *tow) int { return cmp.Or(cmp.Compare(a.year, b.year), cmp.Compare(a.label, b.label)) })
	for rest := s.used; len(rest) > 0; {
		y := &year{year: rest[0].year}
		byStratum := map[*stratum][]*tow{}
		for ; len(rest) > 0 && rest[0].year == y.year; rest = rest[1:] {
			byStratum[rest[0].stratum] = append(byStratum[rest[0].stratum], rest[0])
		}
		for _, h := range s.strata {
			c := &cell{stratum: h, area: h.area, own: byStratum[h]}
			if s.StationArea != nil {
				c.area = float64(len(c.own)) * *s.StationArea / km2PerNm2
			}
			if len(c.own) > 0 {
				c.use(c.own, "sampled")
			}
			if c.area > 0 {
				y.cells = append(y.cells, c)
			}
		}
		s.years = append(s.years, y)
	}
}

// availableQuantity is the primary quantity or, if the cell lacks that, the number.
func (c *cell) availableQuantity(primary int) int {
	if math.IsNaN(c.mean[primary]) {
		return number
	}
	return primary
}

// use makes the tows the cell's sample.
func (c *cell) use(tows []*tow, source string) {
	c.tows = tows
	c.source = source
	c.mean, c.variance = moments(tows)
}

// area is the area of the year's strata and of those with tows, in nm2.
func (y *year) area() (all, sampled float64) {
	for _, c := range slices.Concat(y.cells, y.omitted) {
		all += c.area
		if len(c.own) > 0 {
			sampled += c.area
		}
	}
	return all, sampled
}

// positiveTows counts the year's tows with some of quantity j.
func (y *year) positiveTows(j int) (positive, all int) {
	for _, c := range y.cells {
		all += len(c.own)
		for _, t := range c.own {
			if t.catch[j] > 0 || (j == number && t.catch[kg] > 0) {
				positive++
			}
		}
	}
	return positive, all
}

func (s *survey) place(t *tow) pipeline.Place { return s.Tows.Place(t.row) }

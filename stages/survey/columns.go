package survey

import (
	"fmt"
	"maps"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/codes"
)

// These patterns match what follows size_prefix in a column's name. A header loses its
// signs when it is read, so "n130+" has become n130, and "n>130" has become n_130.
var (
	// fromSize matches the sizes from one size up: 130, _130, 130plus, 130p, 130mm_and_over or _gt_130.
	fromSize = words.Pattern(`^_?(?:(?:over|above|from|plus|gt|gte|ge)_?)?(\d+(?:\.\d+)?)(?:_?mm)?(?:_?(?:plus|pl|p|(?:and_?|or_?)?(?:up|over|above|more|larger)))?(?:_?mm)?$`)
	// binSize matches a bin's lower edge, with or without its upper one: 130 or 130_139.
	binSize = words.Pattern(`^(\d+(?:\.\d+)?)(?:_\d+)?$`)
	// likeSize matches whatever may be a size, but not the rest of a word such as "number".
	likeSize = words.Pattern(`^(?:[_\d]|plus|over|above|under|below|large|small|[gl](?:t|te|e)_?\d)`)
)

// sizeIn returns the size in a text that matches binSize or fromSize.
func sizeIn(text string, pattern *regexp.Regexp) (mm float64, ok bool) {
	match := pattern.FindStringSubmatch(text)
	if match == nil {
		return 0, false
	}
	mm, err := strconv.ParseFloat(match[1], 64)
	return mm, err == nil
}

// sizeColumn is the usual name of a bin's column in the tows, such as n40.
func (s *survey) sizeColumn(bin int) string {
	return s.SizePrefix + pipeline.FormatNumber(s.Bins.Edges[bin])
}

// sizeColumns returns the names of each bin's columns in the tows. Only a plus group
// can have two. It reports every other column that looks like a size, since its catch is lost.
func (s *survey) sizeColumns(env *pipeline.Env) ([][]string, error) {
	columns := make([][]string, s.Bins.Len())
	for bin := range columns {
		columns[bin] = []string{s.sizeColumn(bin)}
	}
	others := s.otherSizeColumns()
	name, from := s.plusColumn(others)
	if name != "" {
		last := len(columns) - 1
		if from == s.Bins.Edges[last] {
			columns[last] = []string{name}
		} else {
			columns[last] = append(columns[last], name)
			s.reportPlusColumn(env, name, from)
		}
		delete(others, name)
	}
	for _, name := range slices.Sorted(maps.Keys(others)) {
		edge, isBin := sizeIn(others[name], binSize())
		if isBin && !slices.Contains(s.Bins.Edges[:s.Bins.Len()], edge) {
			return nil, codes.WrongBins.Invalidf("bins", "The tows have a column %q, but no bin starts at %g mm.\n"+
				"Give the bins of the data, and choose sizes with min_size and max_size.", name, edge)
		}
		column := s.Tows.Column(name) // the engine now takes it as read, and does not warn of it again
		if !s.isSumOfSizes(column.Name, columns) {
			finding.UnusedColumn.About(name).Warnf(env, "The tows' column %q is not used. It looks like a size column, but it is not the column of any bin.\n"+
				"Name a size column by the lower edge of its bin, as in %s, and add that edge to bins. Otherwise leave it out with select.", name, s.sizeColumn(0))
		}
	}
	return columns, nil
}

// otherSizeColumns finds the columns that look like sizes, but do not have the usual
// name of a bin's column. It maps each name to the part that follows size_prefix.
func (s *survey) otherSizeColumns() map[string]string {
	known := []string{s.Cluster, s.SweptArea, s.DepthColumn}
	if s.TowLength != nil {
		known = append(known, s.TowLength.Measured, s.TowLength.Nominal)
	}
	for bin := range s.Bins.Len() {
		known = append(known, s.sizeColumn(bin))
	}
	isRead := map[string]bool{}
	for _, name := range known {
		isRead[name] = true
		isRead[pipeline.ColumnName(name)] = true
	}
	others := map[string]string{}
	for _, name := range s.Tows.Names() {
		rest, hasPrefix := strings.CutPrefix(pipeline.ColumnName(name), pipeline.ColumnName(s.SizePrefix))
		isLikeSize := likeSize().MatchString(rest) || fromSize().MatchString(rest)
		if hasPrefix && isLikeSize && !isRead[name] {
			others[name] = rest
		}
	}
	return others
}

// plusColumn finds the one column among others that belongs in the plus group, and the size at
// which it starts. The name is empty if there is none. It is also empty if there are several,
// because then they may overlap, or the bins may stop short of the data by mistake.
func (s *survey) plusColumn(others map[string]string) (name string, from float64) {
	if !s.Bins.Plus {
		return "", 0
	}
	last := s.Bins.Len() - 1
	edge := s.Bins.Edges[last]
	hasUsualColumn := s.Tows.Column(s.sizeColumn(last)) != nil
	found := 0
	for other, rest := range others {
		size, ok := sizeIn(rest, fromSize())
		if !ok {
			continue
		}
		// Beside n120, a column n120plus may be a subtotal. A far larger number, as in n2013, is no size.
		if (size == edge && !hasUsualColumn) || (size > edge && size <= 2*edge) {
			name = other
			from = size
			found++
		}
	}
	if found != 1 {
		return "", 0
	}
	return name, from
}

// reportPlusColumn says that a column was added to the plus group. That is
// exact for the numbers, unless something depends on the animals' size.
func (s *survey) reportPlusColumn(env *pipeline.Env, name string, from float64) {
	last := s.Bins.Len() - 1
	text := fmt.Sprintf("The column %q is added to the plus group, which starts at %g mm.", name, s.Bins.Edges[last])
	isCounted := s.MaxSize == nil
	lostItsSign := name == pipeline.ColumnName(s.SizePrefix+" "+pipeline.FormatNumber(from)) // it was n>130, or else n<130
	switch {
	case lostItsSign:
		inPlusGroup.About(name).Warnf(env, "%s It is taken to be the animals of %g mm and up.\n"+
			"If so, name it %s%[2]gplus. If it is those below that size, leave it out with select.", text, from, s.SizePrefix)
	case isCounted && (s.hasWeightRelation() || s.correctsBySize()):
		inPlusGroup.About(name).Warnf(env, "%s Its animals are taken to be %g mm.\nAdd %g to the edges of bins.", text, s.Bins.Middle(last), from)
	default:
		env.Notef("%s", text)
	}
}

// isSumOfSizes reports whether a column such as n_total only repeats the sum of the size columns.
func (s *survey) isSumOfSizes(name string, columns [][]string) bool {
	lastWord := name[strings.LastIndex(name, "_")+1:]
	if !slices.Contains([]string{"total", "tot", "sum", "all", "measured"}, lastWord) {
		return false
	}
	sums := make([]float64, s.Tows.Len())
	for _, column := range slices.Concat(columns...) {
		counts, _ := s.amounts(column, "") // the caller reports a bad cell
		for row, n := range counts {
			if !math.IsNaN(n) {
				sums[row] += n
			}
		}
	}
	totals, err := s.amounts(name, "")
	return err == nil && slices.EqualFunc(totals, sums, func(total, sum float64) bool { return !differ(total, sum) })
}

// noteWideSizes says that the tows' size columns are not read, if catches is given too.
func (s *survey) noteWideSizes(env *pipeline.Env) {
	if s.Bins == nil {
		return
	}
	first := s.sizeColumn(s.classes[0].bin)
	if ifPresent(s.Tows, first) != nil {
		env.Notef("The sizes come from catches, and not from the tows' columns such as %s.", first)
	}
}

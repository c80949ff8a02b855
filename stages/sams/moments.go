package sams

import (
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/stages/internal/codes"
)

// moments are the mean and covariance of log recruitment, by area.
type moments struct {
	logMeans   []float64
	covariance [][]float64
}

func newMoments(areas int) moments {
	return moments{logMeans: make([]float64, areas), covariance: squareMatrix[float64](areas)}
}

// squareMatrix is an n × n matrix of zero values.
func squareMatrix[T any](n int) [][]T {
	rows := make([][]T, n)
	for i := range rows {
		rows[i] = make([]T, n)
	}
	return rows
}

// readCovariance reads the moments from a table with the whole matrix or one triangle.
func readCovariance(a *Args) (moments, error) {
	names := a.areaNames()
	m := newMoments(len(names))
	cells := squareMatrix[*RecruitCovariance](len(names))
	for r := range a.Recruitment.Covariance {
		row := &a.Recruitment.Covariance[r]
		i, err := findArea(names, row.Area, row.Place)
		if err != nil {
			return m, err
		}
		j, err := findArea(names, row.OtherArea, row.Place)
		if err != nil {
			return m, err
		}
		if other := cells[i][j]; other != nil {
			return m, finding.RepeatedRow.Invalidf("", "%v and %v both have the covariance of %s with %s.\nRemove one of them.", other.Place, row.Place, row.Area, row.OtherArea)
		}
		cells[i][j] = row
	}
	for i, row := range cells {
		if row[i] == nil {
			return m, finding.MissingRow.Invalidf("", "covariance has no variance for the area %s.\nAdd a row with %[1]s as both area and other_area.", names[i])
		}
		m.logMeans[i] = row[i].LogMean
		for j, cell := range row {
			switch {
			case cell != nil && cell.LogMean != row[i].LogMean:
				return m, finding.InconsistentRows.Invalidf("", "The log_mean of %s is %g at %v, but %g at %v.\nGive the same log_mean in each of its rows.",
					names[i], row[i].LogMean, row[i].Place, cell.LogMean, cell.Place)
			case cell != nil:
				m.covariance[i][j] = cell.Covariance
			case cells[j][i] != nil:
				m.covariance[i][j] = cells[j][i].Covariance
			}
		}
	}
	return m, checkLinks(names, func(i, j int) bool { return cells[i][j] != nil || cells[j][i] != nil })
}

// checkLinks distinguishes a missing row from independence. If two areas both have
// a covariance with a third, their own covariance must be given too.
func checkLinks(names []string, linked func(i, j int) bool) error {
	for i := range names {
		for j := range i {
			for k := range names {
				if !linked(i, j) && linked(i, k) && linked(k, j) {
					return finding.MissingRow.Invalidf("",
						"%s and %s both have a covariance with %s, but none with each other.\nAdd it, even if it is 0.", names[j], names[i], names[k])
				}
			}
		}
	}
	return nil
}

// yearClasses indexes rows by area and year.
func yearClasses(a *Args, rows []Recruits) ([]map[int]Recruits, error) {
	names := a.areaNames()
	byArea := make([]map[int]Recruits, len(names))
	for _, row := range rows {
		i, err := findArea(names, row.Area, row.Place)
		if err != nil {
			return nil, err
		}
		if other, ok := byArea[i][row.Year]; ok {
			return nil, finding.RepeatedRow.Invalidf("", "%v and %v both have the recruits of %s in %d.\nRemove one of them.", other.Place, row.Place, row.Area, row.Year)
		}
		if byArea[i] == nil {
			byArea[i] = map[int]Recruits{}
		}
		byArea[i][row.Year] = row
	}
	return byArea, nil
}

// estimateCovariance gives the sample moments of the history's logs.
func estimateCovariance(a *Args) (moments, error) {
	m := newMoments(len(a.Areas))
	history, err := yearClasses(a, a.Recruitment.History)
	if err != nil {
		return m, err
	}
	scope := wholeStock
	if a.Recruitment.IndependentRegions {
		scope = regionScope
	}
	for _, u := range a.units() {
		if u.scope != scope {
			continue
		}
		logs, err := logHistory(a, history, u.areas)
		if err != nil {
			return m, err
		}
		for _, i := range u.areas {
			m.logMeans[i] = stat.Mean(logs[i], nil)
			for _, j := range u.areas {
				m.covariance[i][j] = stat.Covariance(logs[i], logs[j], nil)
			}
		}
	}
	return m, nil
}

// logHistory is the logs by area and year, for areas that must have the same years.
func logHistory(a *Args, history []map[int]Recruits, areas []int) (map[int][]float64, error) {
	all := map[int]Recruits{}
	for _, i := range areas {
		maps.Copy(all, history[i])
	}
	years := slices.Sorted(maps.Keys(all))
	if len(years) <= len(areas) {
		return nil, codes.TooFew.Invalidf("", "history has %s for %s, including %s. A covariance matrix needs more years than areas.\n"+
			"Add years, merge areas, or give covariance in place of history.",
			words.Count(len(years), "year"), words.Count(len(areas), "area"), a.Areas[areas[0]].Name)
	}
	logs := map[int][]float64{}
	for _, i := range areas {
		for _, year := range years {
			row, ok := history[i][year]
			switch {
			case !ok:
				return nil, finding.MissingRow.Invalidf("", "%s has no recruits for %d in history, although %s has.\n"+
					"Keep only the common years, or set independent_regions if the years differ by region.", a.Areas[i].Name, year, all[year].Area)
			case row.Number == 0:
				return nil, finding.BadCell.Invalidf("",
					"%v has zero recruits, which is impossible for lognormal recruitment.\nMerge the area with another, or use a small number.", row.Place)
			}
			logs[i] = append(logs[i], math.Log(row.Number))
		}
	}
	return logs, nil
}

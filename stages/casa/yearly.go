package casa

import (
	"cmp"
	"slices"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/pipeline"
)

// byYear gives each of the model's years its row of a table, or nil. It reports a year with two rows.
func byYear[Row any](m *model, argument string, rows []Row, key func(*Row) (int, pipeline.Place)) []*Row {
	found := make([]*Row, m.years())
	seen := map[int]pipeline.Place{}
	for i := range rows {
		year, place := key(&rows[i])
		if first, twice := seen[year]; twice {
			m.invalid(finding.RepeatedRow, argument, "%d is at %v and again at %v.\nGive one row a year: choose one region with where, or add rows up with sum_by.", year, first, place)
			return slices.Repeat([]*Row{&rows[i]}, m.years()) // so that no year is also reported as missing
		}
		seen[year] = place
		if y, ok := m.yearIndex(year); ok {
			found[y] = &rows[i]
		}
	}
	return found
}

// missingYears lists the calendar years that have no row.
func missingYears[Row any](m *model, rows []*Row) []int {
	var missing []int
	for y, row := range rows {
		if row == nil {
			missing = append(missing, m.args.FirstYear+y)
		}
	}
	return missing
}

// periods finds the blocks that apply to some year of the model, in order, and
// each year's index among them. Both are nil if the blocks are wrong.
func periods[Block any](m *model, argument string, blocks []Block, from func(Block) int) (used []Block, ofYear []int) {
	blocks = slices.SortedFunc(slices.Values(blocks), func(a, b Block) int { return cmp.Compare(from(a), from(b)) })
	if len(blocks) == 0 || from(blocks[0]) > m.args.FirstYear {
		m.invalid(finding.MissingArgument, argument, "No %s block covers %d.\nAdd one with from = %[2]d.", argument, m.args.FirstYear)
		return nil, nil
	}
	for i, b := range blocks {
		until := m.args.LastYear
		if i+1 < len(blocks) {
			if from(blocks[i+1]) == from(b) {
				m.invalid(finding.ConflictingArguments, argument, "Two %s blocks have from = %d.\nRemove one.", argument, from(b))
				return nil, nil
			}
			until = min(until, from(blocks[i+1])-1)
		}
		years := until - max(from(b), m.args.FirstYear) + 1
		if years <= 0 {
			m.note("The %s period from %d applies to no year of the model.", argument, from(b))
			continue
		}
		ofYear = append(ofYear, slices.Repeat([]int{len(used)}, years)...)
		used = append(used, b)
	}
	return used, ofYear
}

// or is an optional argument's value, or the fallback.
func or[T any](value *T, fallback T) T {
	if value != nil {
		return *value
	}
	return fallback
}

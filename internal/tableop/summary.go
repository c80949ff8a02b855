package tableop

import (
	"math"
	"slices"
	"sync"

	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/pipeline"
)

// Grouping parts a table's rows by some columns, in order of first appearance. Without keys there is one group.
type Grouping struct {
	Keys   []pipeline.Column // a row for each group
	Groups [][]int
}

// GroupBy refuses labels that differ only in case or space.
func GroupBy(t *pipeline.Table, by []string) (*Grouping, error) {
	if len(by) == 0 {
		return &Grouping{Groups: [][]int{sequence(t.Len())}}, nil
	}
	keys, err := find(t, by)
	if err != nil {
		return nil, err
	}
	g := &Grouping{Groups: Groups(keys, t.Len())}
	for i := range keys {
		if err := schema.DistinctLabels(&keys[i]); err != nil {
			return nil, err
		}
		g.Keys = append(g.Keys, keys[i].Take(g.firsts()))
	}
	return g, nil
}

func (g *Grouping) firsts() []int {
	firsts := make([]int, len(g.Groups))
	for i, rows := range g.Groups {
		firsts[i] = rows[0]
	}
	return firsts
}

// Of gives the group of each of n rows.
func (g *Grouping) Of(n int) []int {
	of := make([]int, n)
	for i, rows := range g.Groups {
		for _, row := range rows {
			of[row] = i
		}
	}
	return of
}

// Summaries are the functions from the numbers of a group, and their weights, to one. A NaN stands for null.
var Summaries = map[string]func(x, w []float64) float64{
	"sum":  func(x, _ []float64) float64 { return sum(x) },
	"mean": func(x, _ []float64) float64 { return sum(x) / float64(len(x)) },
	"min":  func(x, _ []float64) float64 { return slices.Min(x) },
	"max":  func(x, _ []float64) float64 { return slices.Max(x) },
	"median": func(x, _ []float64) float64 {
		slices.Sort(x)
		return (x[(len(x)-1)/2] + x[len(x)/2]) / 2
	},
	"sd": func(x, _ []float64) float64 { // with n − 1
		mean := sum(x) / float64(len(x))
		for i := range x {
			x[i] = (x[i] - mean) * (x[i] - mean)
		}
		return math.Sqrt(sum(x) / float64(len(x)-1))
	},
	"weighted_mean": func(x, w []float64) float64 {
		for i := range x {
			x[i] *= w[i]
		}
		return sum(x) / sum(w)
	},
}

func sum(x []float64) (total float64) {
	for _, one := range x {
		total += one
	}
	return total
}

// Summarise applies one of the [Summaries] to each group. A null in a group, or no row, gives a null.
func (g *Grouping) Summarise(r Rows, name string, operands ...*Vector) (out *Vector, err error) {
	if v := operands[0]; (name == "min" || name == "max") && r.holdsTimes(v) {
		return g.extremeTime(r, v, name == "max")
	}
	for i := range operands {
		if operands[i], err = r.Numbers(operands[i]); err != nil {
			return nil, err
		}
	}
	numbers, null := make([]float64, len(g.Groups)), make([]bool, len(g.Groups))
	var values [2][]float64
	for i, rows := range g.Groups {
		if null[i] = hasNull(r, rows, operands...); null[i] {
			continue
		}
		for k, v := range operands {
			values[k] = values[k][:0]
			for _, row := range rows {
				if values[k] = append(values[k], v.Number(v.At(row))); k == 1 && v.Number(v.At(row)) < 0 {
					return nil, pipeline.Invalidf("", "Negative weight", "%s is %s.", r.Cell(v, row), v.Text(v.At(row)))
				}
			}
		}
		numbers[i] = Summaries[name](values[0], values[1])
		null[i] = math.IsNaN(numbers[i])
	}
	return g.traced(pipeline.NumberColumn("", numbers, null).Described(operands[0].Unit, ""), operands...), nil
}

func hasNull(r Rows, rows []int, operands ...*Vector) bool {
	return len(rows) == 0 || slices.ContainsFunc(rows, func(row int) bool { return !r.Wanted(row, operands...) })
}

func (g *Grouping) extremeTime(r Rows, v *Vector, latest bool) (*Vector, error) {
	picked := slices.Repeat([]int{-1}, len(g.Groups))
	for i, rows := range g.Groups {
		var best schema.Moment
		if hasNull(r, rows, v) {
			continue
		}
		for _, row := range rows {
			m, err := r.moment(v, row, false)
			if err != nil {
				return nil, err
			} else if picked[i] < 0 || m.After(best.Time) == latest {
				picked[i], best = v.At(row), m
			}
		}
	}
	return g.traced(v.Take(picked), v), nil
}

// Count counts each group's rows where a condition holds or, with distinct, its different values.
func (g *Grouping) Count(r Rows, v *Vector, distinct bool) (*Vector, error) {
	err := schema.DistinctLabels(&v.Column)
	if !distinct {
		err = r.Truths(v)
	}
	counts, null := make([]float64, len(g.Groups)), make([]bool, len(g.Groups))
	for i, rows := range g.Groups {
		seen := map[string]bool{}
		null[i] = len(rows) > 0 && hasNull(r, rows, v)
		for _, row := range rows {
			if distinct {
				seen[v.Text(v.At(row))] = true
				counts[i] = float64(len(seen))
			} else if v.is(row, true) {
				counts[i]++
			}
		}
	}
	return g.traced(pipeline.NumberColumn("", counts, null), v), err
}

// maxTraced is how many cells of one table a summary's origins list. The language names the whole table for fewer.
const maxTraced = 128

// traced gives a summary the origins of its group's cells; of the empty ones alone if it is null.
func (g *Grouping) traced(c pipeline.Column, operands ...*Vector) *Vector {
	var found sync.Map
	return &Vector{Column: c.Traced(func(i int) []pipeline.Cell {
		known, _ := found.LoadOrStore(i, sync.OnceValue(func() (cells []pipeline.Cell) {
			seen, count := map[pipeline.Cell]bool{}, map[string]int{}
			for _, row := range g.Groups[i] {
				for _, v := range operands {
					if c.IsNull(i) && !v.IsNull(v.At(row)) {
						continue
					}
					for _, cell := range v.Origins(v.At(row)) {
						if count[cell.Table] < maxTraced && !seen[cell] {
							cells, seen[cell] = append(cells, cell), true
							count[cell.Table]++
						}
					}
				}
			}
			return slices.Clip(cells)
		}))
		cells, _ := known.(func() []pipeline.Cell)
		return cells()
	})}
}

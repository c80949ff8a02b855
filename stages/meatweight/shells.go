package meatweight

import (
	"errors"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/codes"
)

// shells are the rows that every candidate is fitted to, in order of station.
type shells struct {
	table            *pipeline.Table
	heights, weights []float64
	stations         []station // nil if no candidate has random effects
	names            []string  // of the stations
}

type measurement struct {
	Height *float64 `col:"height" unit:"mm" above:"0" doc:"Shell height."`
	Weight *float64 `col:"weight" unit:"g" min:"0" doc:"Meat weight."`
}

// Count is how many rows met one fate.
type Count struct {
	Fate string `col:"fate" doc:"used, missing_weight, missing_height, below_min_height or zero_weight; a row counts under the first reason that applies."`
	Rows int    `col:"rows" doc:"Number of rows."`
}

// The rows of the result counts.
const (
	fateUsed = iota
	fateMissingWeight
	fateMissingHeight
	fateBelowMinHeight
	fateZeroWeight
)

// selectShells leaves out the rows that no model can use, and counts them.
func (a *Args) selectShells() (*shells, []Count, error) {
	rows, err := schema.Rows[measurement](a.Shells)
	if err := errors.Join(err, checkDepthUnit(a.Shells)); err != nil {
		return nil, nil, err
	}
	counts := []Count{
		fateUsed:           {Fate: "used"},
		fateMissingWeight:  {Fate: "missing_weight"},
		fateMissingHeight:  {Fate: "missing_height"},
		fateBelowMinHeight: {Fate: "below_min_height"},
		fateZeroWeight:     {Fate: "zero_weight"},
	}
	var used []int
	for i, r := range rows {
		switch {
		case r.Weight == nil:
			counts[fateMissingWeight].Rows++
		case r.Height == nil:
			counts[fateMissingHeight].Rows++
		case *r.Height < a.MinHeight:
			counts[fateBelowMinHeight].Rows++
		case *r.Weight == 0:
			counts[fateZeroWeight].Rows++
		default:
			counts[fateUsed].Rows++
			used = append(used, i)
		}
	}
	if used == nil {
		return nil, nil, finding.NoRows.Invalidf("", "None of the %d rows has a weight above zero and a height of at least %g mm.\n"+
			"Check min_size, and that the heights are in mm.", len(rows), a.MinHeight)
	}

	data := &shells{}
	if slices.ContainsFunc(a.Candidates, func(c Candidate) bool { return c.Random != "none" }) {
		used, err = data.groupByStation(a.Shells, used, a.Station)
		if err != nil {
			return nil, nil, err
		}
	}
	data.table = a.Shells.Take(used)
	for _, i := range used {
		data.heights = append(data.heights, *rows[i].Height)
		data.weights = append(data.weights, *rows[i].Weight)
	}
	if floats.Min(data.heights) == floats.Max(data.heights) {
		return nil, nil, codes.NotDetermined.Invalidf("", "Every shell used is %g mm, so weight cannot be related to height.\nAdd shells of other heights.", data.heights[0])
	}
	return data, counts, nil
}

// stationKeys joins the station columns' labels in each used row, with a zero byte between them.
func stationKeys(t *pipeline.Table, used []int, columns []string) ([]string, error) {
	keys := make([]string, len(used))
	for j, name := range columns {
		c, err := schema.Find(t, name)
		if err != nil {
			return nil, err
		}
		usedCells, err := pipeline.NewTable(c.Take(used))
		if err != nil {
			return nil, err
		}
		labels, err := schema.Labels(usedCells, name)
		if err != nil {
			return nil, err
		}
		for i, label := range labels {
			if j > 0 {
				label = keys[i] + "\x00" + label
			}
			keys[i] = label
		}
	}
	return keys, nil
}

// groupByStation sets the stations and their names. It returns the used rows in
// order of station, with the stations in order of first appearance.
func (data *shells) groupByStation(t *pipeline.Table, used []int, columns []string) ([]int, error) {
	keys, err := stationKeys(t, used, columns)
	if err != nil {
		return nil, err
	}
	var distinct []string
	members := map[string][]int{}
	for i, key := range keys {
		if members[key] == nil {
			distinct = append(distinct, key)
		}
		members[key] = append(members[key], used[i])
	}
	if len(members) < 2 || len(members) == len(used) {
		return nil, codes.TooFew.Invalidf("station", "The %d shells come from %s. Random effects need several stations, and several shells at some of them.\n"+
			"Check station, or set random = \"none\".", len(used), words.Count(len(members), "station"))
	}
	ordered := make([]int, 0, len(used))
	for _, key := range distinct {
		from := len(ordered)
		ordered = append(ordered, members[key]...)
		data.stations = append(data.stations, station{from: from, to: len(ordered)})
		data.names = append(data.names, strings.ReplaceAll(key, "\x00", " "))
	}
	return ordered, nil
}

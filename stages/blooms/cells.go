package blooms

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/stages/internal/capacity"
)

// cell is the readings of one place.
type cell struct {
	name     string
	lon, lat *float64
	years    []int                       // every year of the whole table
	means    map[moment]map[string]*mean // by period and sensor
}

// moment is a period of a year, from 0.
type moment struct{ year, period int }

// mean is a running mean. Its value is NaN until something is added.
type mean struct{ sum, count float64 }

func (m *mean) add(x float64) {
	m.sum += x
	m.count++
}

func (m *mean) value() float64 { return m.sum / m.count }

// readCells averages the readings by cell, period and sensor.
func (a *Args) readCells() ([]*cell, error) {
	if len(a.Chlorophyll) == 0 {
		return nil, finding.NoRows.Invalidf("chlorophyll", "The table of chlorophyll has no rows.\nCheck the filters that lead to it.")
	}
	first := a.Chlorophyll[0]
	named, years := map[string]*cell{}, map[int]bool{}
	lons, lats := map[string]*mean{}, map[string]*mean{}
	for _, r := range a.Chlorophyll {
		if !hasSameColumns(r, first) {
			return nil, finding.BadCell.Invalidf("chlorophyll", "%v and %v differ in whether they have a cell, a sensor, or both lon and lat.\n"+
				"Give each for all readings or for none.", first.Place, r.Place)
		}
		r = a.gridded(r)
		c := named[r.Cell]
		if c == nil {
			c = &cell{name: r.Cell, means: map[moment]map[string]*mean{}}
			named[r.Cell] = c
			lons[r.Cell], lats[r.Cell] = &mean{}, &mean{}
		}
		years[r.Year] = true
		if r.Lon != nil {
			lons[r.Cell].add(*r.Lon)
			lats[r.Cell].add(*r.Lat)
		}
		if r.Chlorophyll != nil {
			c.add(moment{r.Year, (r.Day - 1) / a.Period}, r.Sensor, *r.Chlorophyll)
		}
	}
	cells := slices.SortedFunc(maps.Values(named), func(a, b *cell) int { return cmp.Compare(a.name, b.name) })
	const perPeriod = 100 // bytes, with its row in a table
	if err := capacity.Product("chlorophyll", perPeriod, "Use a larger cell_degrees or period.",
		capacity.Of(len(cells), "cells"), capacity.Of(len(years), "years"), capacity.Of(a.periodsInYear(), "periods")); err != nil {
		return nil, err
	}
	for _, c := range cells {
		c.years = slices.Sorted(maps.Keys(years))
		if first.Lon != nil {
			c.lon, c.lat = new(roundDegrees(lons[c.name].value())), new(roundDegrees(lats[c.name].value()))
		}
	}
	return cells, nil
}

// hasSameColumns reports whether a reading has a cell, a sensor and a position just
// where the first reading does. A position needs both lon and lat.
func hasSameColumns(r, first Reading) bool {
	hasPosition := first.Lon != nil
	return (r.Cell == "") == (first.Cell == "") &&
		(r.Sensor == "") == (first.Sensor == "") &&
		(r.Lon != nil) == hasPosition &&
		(r.Lat != nil) == hasPosition
}

func roundDegrees(x float64) float64 { return math.Round(x*1e6) / 1e6 }

// gridded gives a reading without a cell the name and centre of the one it falls in.
func (a *Args) gridded(r Reading) Reading {
	centre := func(x float64) *float64 {
		const slack = 1e-9 // of a cell, so that rounding cannot put an edge in the cell below
		return new(roundDegrees((math.Floor(x/a.CellDegrees+slack) + 0.5) * a.CellDegrees))
	}
	switch {
	case r.Cell != "":
	case r.Lon == nil:
		r.Cell = "all"
	default:
		r.Lon, r.Lat = centre(*r.Lon), centre(*r.Lat)
		r.Cell = fmt.Sprintf("%g, %g", *r.Lon, *r.Lat)
	}
	return r
}

func (c *cell) add(when moment, sensor string, chlorophyll float64) {
	if c.means[when] == nil {
		c.means[when] = map[string]*mean{}
	}
	if c.means[when][sensor] == nil {
		c.means[when][sensor] = &mean{}
	}
	c.means[when][sensor].add(chlorophyll)
}

// calibrate returns the factor that brings each sensor to the reference's level.
func (a *Args) calibrate(cells []*cell, out *Result) (map[string]float64, error) {
	seen := map[string]bool{}
	for _, r := range a.Chlorophyll {
		seen[r.Sensor] = true
	}
	sensors := slices.Sorted(maps.Keys(seen))
	reference := a.ReferenceSensor
	if len(sensors) == 1 && reference == "" {
		reference = sensors[0]
	}
	if !seen[reference] {
		code := finding.NoMatch
		if reference == "" {
			code = finding.MissingArgument
		}
		return nil, code.Invalidf("reference_sensor", "The readings come from the sensors %q, and none of them is the reference.%s\n"+
			"Set reference_sensor to the one whose level the others should have.", sensors, words.Suggest(reference, sensors))
	}
	for _, name := range slices.Sorted(maps.Keys(a.SensorFactors)) {
		if !seen[name] || name == reference {
			return nil, finding.NoMatch.Invalidf("sensor_factors", "%q is the reference, or is not among the sensors %q.\n"+
				"Correct the name, or remove it from sensor_factors.", name, sensors)
		}
	}

	factors := map[string]float64{reference: 1}
	for _, name := range slices.DeleteFunc(sensors, func(name string) bool { return name == reference }) {
		own, ofReference := a.overlap(cells, name, reference)
		factor, given := a.SensorFactors[name]
		if !given {
			if own.sum == 0 || ofReference.sum == 0 {
				return nil, finding.MissingArgument.Invalidf("sensor_factors", "%q and %q never saw chlorophyll in the same cell and period.\n"+
					"Give the factor for %q in sensor_factors.", name, reference, name)
			}
			factor = ofReference.sum / own.sum
		}
		factors[name] = factor
		out.Sensors = append(out.Sensors, Sensor{Sensor: name, Factor: factor, Overlap: int(own.count)})
	}
	return factors, nil
}

// overlap adds up two sensors over the cells and periods that both saw.
func (a *Args) overlap(cells []*cell, sensor, reference string) (own, ofReference mean) {
	for _, c := range cells {
		for _, year := range c.years {
			for period := range a.periodsInYear() {
				if m := c.means[moment{year, period}]; m[sensor] != nil && m[reference] != nil {
					own.add(m[sensor].value())
					ofReference.add(m[reference].value())
				}
			}
		}
	}
	return own, ofReference
}

package blooms

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/pecten-engine/pecten/internal/words"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/capacity"
)

// cell is the readings of one place.
type cell struct {
	name     string
	lon, lat *float64
	years    []int // every year of the whole table
	means    map[moment]map[string]*mean
}

// moment is a period of a year, from 0.
type moment struct{ year, period int }

type mean struct{ sum, count float64 }

func (m *mean) add(x float64)  { m.sum, m.count = m.sum+x, m.count+1 }
func (m *mean) value() float64 { return m.sum / m.count }

// readCells averages the readings by cell, period and sensor.
func (a *Args) readCells() ([]*cell, error) {
	if len(a.Chlorophyll) == 0 {
		return nil, pipeline.Invalidf("chlorophyll", "No readings", "The table has no rows. Check the filter that made it.")
	}
	first := a.Chlorophyll[0]
	named, years := map[string]*cell{}, map[int]bool{}
	lons, lats := map[string]*mean{}, map[string]*mean{}
	for _, r := range a.Chlorophyll {
		if (r.Cell == "") != (first.Cell == "") || (r.Sensor == "") != (first.Sensor == "") || (r.Lon == nil) != (first.Lon == nil) || (r.Lat == nil) != (first.Lon == nil) {
			return nil, pipeline.Invalidf("chlorophyll", "Reading lacks a value",
				"%v and %v differ in whether they have a cell, a sensor, or both lon and lat. Give each for all readings or for none.", first.Place, r.Place)
		}
		r = a.gridded(r)
		c := named[r.Cell]
		if c == nil {
			c = &cell{name: r.Cell, means: map[moment]map[string]*mean{}}
			named[r.Cell], lons[r.Cell], lats[r.Cell] = c, &mean{}, &mean{}
		}
		if years[r.Year] = true; r.Lon != nil {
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
		if c.years = slices.Sorted(maps.Keys(years)); first.Lon != nil {
			c.lon, c.lat = new(roundDegrees(lons[c.name].value())), new(roundDegrees(lats[c.name].value()))
		}
	}
	return cells, nil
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
	sensors, reference := slices.Sorted(maps.Keys(seen)), a.ReferenceSensor
	if len(sensors) == 1 && reference == "" {
		reference = sensors[0]
	}
	if !seen[reference] {
		return nil, pipeline.Invalidf("reference_sensor", "No reference sensor", "The readings come from the sensors %q. Set reference_sensor to the one whose level the rest should have.%s",
			sensors, words.Suggest(reference, sensors))
	}
	for _, name := range slices.Sorted(maps.Keys(a.SensorFactors)) {
		if !seen[name] || name == reference {
			return nil, pipeline.Invalidf("sensor_factors", "Factor has no sensor", "%q is the reference, or is not among the sensors %q.", name, sensors)
		}
	}

	factors := map[string]float64{reference: 1}
	for _, name := range slices.DeleteFunc(sensors, func(name string) bool { return name == reference }) {
		ours, theirs := a.overlap(cells, name, reference)
		factor, given := a.SensorFactors[name]
		if !given {
			if ours.sum == 0 || theirs.sum == 0 {
				return nil, pipeline.Invalidf("sensor_factors", "Sensors do not overlap", "%q and %q never saw chlorophyll in the same cell and period. Give the factor for %q.", name, reference, name)
			}
			factor = theirs.sum / ours.sum
		}
		factors[name], out.Sensors = factor, append(out.Sensors, Sensor{name, factor, int(ours.count)})
	}
	return factors, nil
}

// overlap adds up two sensors over the cells and periods that both saw.
func (a *Args) overlap(cells []*cell, sensor, reference string) (ours, theirs mean) {
	for _, c := range cells {
		for _, year := range c.years {
			for period := range a.periodsInYear() {
				if m := c.means[moment{year, period}]; m[sensor] != nil && m[reference] != nil {
					ours.add(m[sensor].value())
					theirs.add(m[reference].value())
				}
			}
		}
	}
	return ours, theirs
}

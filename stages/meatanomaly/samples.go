package meatanomaly

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/pecten-engine/pecten/internal/finding"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/pipeline"
	"github.com/pecten-engine/pecten/stages/internal/badrows"
	"github.com/pecten-engine/pecten/stages/internal/codes"
	"github.com/pecten-engine/pecten/stages/meatweight"
)

// The fates of a sample.
const (
	used          = "used"
	missingVolume = "missing_volume"
	tooManyShells = "too_many_shells"
	tooDeep       = "too_deep"
)

// cylinder is a row of the argument samples: meats whose volume was measured in a graduated cylinder.
type cylinder struct {
	Sample string   `col:"sample" doc:"Identifies the sample."`
	Month  int      `col:"month" min:"1" max:"12" doc:"Month."`
	Volume *float64 `col:"volume" unit:"ml" above:"0" doc:"Volume of the meats."`
	Meats  *int     `col:"meats,optional" like:"meats,count" min:"1" doc:"Meats in that volume."`
	Place  pipeline.Place
}

// compare finds each sample's mean meat weight in two ways: as observed from its
// volume, and as predicted from its shells' heights.
func (a *Args) compare(model meatweight.Model) ([]Sample, error) {
	cylinders, err := schema.Rows[cylinder](a.Samples)
	if err != nil {
		return nil, pipeline.At("samples", err)
	}
	sampleOf, shells, err := a.match(cylinders)
	if err != nil {
		return nil, err
	}
	isTooDeep := make([]bool, len(cylinders))
	if a.LimitDepth && model.HasDepths() {
		isTooDeep, err = model.TooDeep(a.Samples)
		if err != nil {
			return nil, pipeline.At("samples", err)
		}
	}
	samples := make([]Sample, len(cylinders))
	for i, c := range cylinders {
		s := &samples[i]
		*s = Sample{Sample: c.Sample, Month: c.Month, Shells: shells[i], Fate: used}
		if c.Meats == nil {
			if a.Samples.Column("meats") != nil && c.Volume != nil {
				return nil, finding.BadCell.Invalidf("samples", "%v, column \"meats\" is empty, but a value is needed.\n"+
					"Give the number of meats in every sample that has a volume.", c.Place)
			}
			c.Meats = &a.Meats
		}
		switch {
		case c.Volume == nil:
			s.Fate = missingVolume
		case s.Shells > *cmp.Or(a.MaxShells, c.Meats):
			s.Fate = tooManyShells
		case isTooDeep[i]:
			s.Fate = tooDeep
		default:
			s.Observed = new(*c.Volume * a.Density / float64(*c.Meats))
			s.Predicted = new(0.0) // predict adds each size bin to it
		}
	}
	if err := a.predict(model, samples, sampleOf); err != nil {
		return nil, pipeline.At("samples", err)
	}
	return samples, nil
}

// match finds the sample of each row of heights, and counts each sample's shells.
func (a *Args) match(cylinders []cylinder) (sampleOf, shells []int, err error) {
	index := map[string]int{}
	var repeated, unmatched, overlaps, empty []string
	for i, c := range cylinders {
		if first, ok := index[c.Sample]; ok {
			repeated = append(repeated, fmt.Sprintf("%s at %v and %v", c.Sample, cylinders[first].Place, c.Place))
			continue
		}
		index[c.Sample] = i
	}
	shells = make([]int, len(cylinders))
	bins := make([][]Height, len(cylinders))
	for _, h := range a.Heights {
		i, ok := index[h.Sample]
		if !ok {
			unmatched = append(unmatched, fmt.Sprintf("%s at %v", h.Sample, h.Place))
			continue
		}
		overlapsThisBin := func(other Height) bool { return other.Lower < h.Upper && h.Lower < other.Upper }
		if h.Upper <= h.Lower || slices.ContainsFunc(bins[i], overlapsThisBin) {
			overlaps = append(overlaps, h.Place.String())
		}
		sampleOf = append(sampleOf, i)
		bins[i] = append(bins[i], h)
		shells[i] += h.Count
	}
	for i, c := range cylinders {
		if shells[i] == 0 && index[c.Sample] == i && c.Volume != nil {
			empty = append(empty, fmt.Sprintf("%s at %v", c.Sample, c.Place))
		}
	}
	return sampleOf, shells, errors.Join(
		badrows.Error(finding.RepeatedRow, "samples", "These samples have two rows: %s.\nGive each sample a label of its own.", repeated),
		badrows.Error(finding.MissingRow, "heights", "These samples are in heights, but not in samples: %s.\nCorrect the labels, or filter both tables alike.", unmatched),
		badrows.Error(codes.WrongBins, "heights", "A bin has no width, or overlaps another of its sample, at %s.\nCorrect the edges.", overlaps),
		badrows.Error(finding.MissingRow, "samples", "No shell was measured for %s.\nAdd the heights, or remove the samples.", empty))
}

// predict fills in the used samples' predicted weights and anomalies. Each shell
// has the height of the middle of its bin.
func (a *Args) predict(model meatweight.Model, samples []Sample, sampleOf []int) error {
	var rows []int
	var heights, counts []float64
	for j, h := range a.Heights {
		if samples[sampleOf[j]].Fate == used {
			rows = append(rows, sampleOf[j])
			heights = append(heights, (h.Lower+h.Upper)/2)
			counts = append(counts, float64(h.Count))
		}
	}
	if rows == nil {
		return finding.NoRows.Invalidf("", "None of the %d samples can be used. Each has no volume, has too many shells, or is deeper than the survey.\n"+
			"Check meats, max_shells and limit_depth.", len(samples))
	}
	// The model gets a row for each bin, with the covariates of its sample.
	// Only the columns that it reads count as used, so the copy is made without the watcher.
	columns := a.Samples.Watched(nil).Take(rows).Columns()
	columns = slices.DeleteFunc(columns, func(c pipeline.Column) bool { return c.Name == "height" })
	shells, err := pipeline.NewTable(append(columns, pipeline.NumberColumn("height", heights, nil))...)
	if err != nil {
		return err
	}
	weights, err := model.Predict(shells.Watched(a.Samples.Watcher()))
	if err != nil {
		return err
	}
	for j, i := range rows {
		*samples[i].Predicted += weights[j] * counts[j] / float64(samples[i].Shells)
	}
	for i, s := range samples {
		if s.Fate == used {
			samples[i].Anomaly = new(*s.Observed / *s.Predicted - 1)
		}
	}
	return nil
}

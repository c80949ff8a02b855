package schema_test

import (
	"reflect"
	"testing"

	"github.com/pecten-engine/pecten/internal/dev/stagetest"
	"github.com/pecten-engine/pecten/internal/schema"
	"github.com/pecten-engine/pecten/pipeline"
)

type discarded struct {
	Year     int      `col:"year"`
	Discards *float64 `col:"discards,optional"`
	Ratio    *float64 `col:"discard_ratio,optional"`
}

type sized struct {
	Size   float64 `col:"size"`
	Counts float64 `col:"counts"`
}

type fishery struct {
	Landings []struct {
		Year     int     `col:"year"`
		Landings float64 `col:"landings"`
	} `arg:"landings"`
	Discards []discarded `arg:"discards,optional"`
	Sizes    []sized     `arg:"sizes,optional"`
	CV       float64     `arg:"cv" default:"0.05"`
	Effort   *series     `block:"effort"`
}

func TestColumnsMeantForAnOmittedArgument(t *testing.T) {
	for _, c := range []struct {
		columns, cells string
		block          fishery
		written, want  string
	}{
		{columns: "discards", cells: "2", want: "table.unused-column[discards]"},
		{columns: "discards", cells: "2", written: "discards", want: "the argument discards, which is not set"}, // as null
		{columns: "discards", cells: "2", written: "discards", block: fishery{Discards: []discarded{{}}}},
		{columns: "discards", cells: "0"},
		{columns: "discards", cells: "some"},
		{columns: "discard_ratio", cells: "0.2", want: "the argument discards"},
		{columns: "dead_discards_t", cells: "2", want: "the argument discards"},
		{columns: "counts", cells: "2"}, // sizes would need size too
		{columns: "size,counts", cells: "40,2", want: "the argument sizes"},
		{columns: "size,counts_millions", cells: "0,2"},
		{columns: "effort", cells: "2", want: "effort as a block"},
		{columns: "cv", cells: "0.2", want: "cv as an argument"},
		{columns: "cv", cells: "0.2", written: "cv"},
		{columns: "index,cv", cells: "5,0.2"},
		{columns: "index,landings_cv", cells: "5,0.2", want: "cv as an argument"},
	} {
		var remarks pipeline.Remarks
		table := stagetest.CSV(t, "year,landings,"+c.columns+"\n2001,9,"+c.cells+"\n")
		block := reflect.ValueOf(c.block)
		schema.ReportOmitted(&remarks, &schema.Fields(block.Type())[0], table, block, func(name string) bool { return name == c.written })
		stagetest.WantWarning(t, remarks, c.want)
	}
}

func TestARawTablesColumnMeantForAnOmittedArgument(t *testing.T) {
	tows := stagetest.CSV(t, "area_cv\n0.2\n")
	if keys, _ := said(t, outsideKind(nil), outsideArgs{Tows: tows}); keys != "table.unused-column[area_cv]" {
		t.Errorf("without area_cv, got %q", keys)
	}
	if keys, _ := said(t, outsideKind(nil), outsideArgs{Tows: tows, AreaCV: map[string]float64{"GB": 0.2}}); keys != "" {
		t.Errorf("with area_cv, got %q", keys)
	}
}

package finding

import (
	"slices"
	"testing"

	"github.com/pecten-engine/pecten/pipeline"
)

func TestTheMostExactKeyGivesTheReason(t *testing.T) {
	var remarks pipeline.Remarks
	for _, year := range []string{"1999", "2000", "2001"} {
		remarks.Report(pipeline.Finding{Code: "a.b", Subject: year, Text: year, Alias: "old[" + year + "]", Flag: year == "2001"})
	}
	for _, c := range []struct {
		reasons         Reasons
		want            []string
		warnings, flags int
	}{
		{Reasons{"a.b[1999]": "x"}, []string{"x", "", ""}, 1, 1},
		{Reasons{"a.b": "all", "a.b[2000]": "x"}, []string{"all", "x", "all"}, 0, 0},
		{Reasons{"old[2001]": " x "}, []string{"", "", "x"}, 2, 0},
		{Reasons{"a": "x", "a.b[199]": "x", "old": "x"}, []string{"", "", ""}, 2, 1},
	} {
		applied := c.reasons.Apply(remarks)
		var got []string
		for _, f := range applied.Findings {
			got = append(got, f.Accepted)
		}
		if !slices.Equal(got, c.want) || len(applied.Warnings) != c.warnings || len(applied.Flags) != c.flags {
			t.Errorf("%v gives %+v", c.reasons, applied)
		}
	}
}

func TestRemarksOfAnEarlierReleaseGetTheGeneralCodes(t *testing.T) {
	got := In(pipeline.Remarks{Warnings: []string{"w"}, Flags: []string{"f"}})
	want := []pipeline.Finding{{Code: "stage.flag", Text: "f", Flag: true}, {Code: "stage.warning", Text: "w"}}
	if !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
